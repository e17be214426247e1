/* The MEX file for MATLAB and Octave. bwreorder.m documents it.
 * An error does not return, and the host then frees what mxMalloc gave. */
#include <bwreorder.h>
#include <ctype.h>
#include <math.h>
#include <mex.h>
#include <signal.h>
#include <string.h>

#define BAD_MATRIX "bwreorder:badMatrix"
#define BAD_OPTIONS "bwreorder:badOptions"
#define FAILED "bwreorder:failed"
/* Above this, a double no longer holds every whole number. */
#define MOST_SEED 9007199254740992.0

/* Each list is in the order of its constants in bwreorder.h. */
static const char *const EFFORTS[] = {"least", "default", "fast", "high", NULL};
static const char *const OBJECTIVES[] = {"bandwidth", "profile", NULL};
static const char *const STARTS[] = {"auto", "rcm", "cm", "gps", "sloan", "input", "random", NULL};
static const char *const REFINEMENTS[] = {"auto", "none", "anneal", "dueck-jeffs", "evolve", NULL};
static const char *const METHODS[] = {"off", "auto", "interval", "partition-tree", "partition-subset", NULL};

/* `function(argument)`, computed by the host. */
static mxArray *call(const char *function, const mxArray *argument) {
    mxArray *result, *arguments[] = {(mxArray *)argument};
    mexCallMATLAB(1, &result, 1, arguments, function);
    return result;
}

/* In lower case, or NULL if the value is no line of text. */
static char *text_of(const mxArray *value) {
    if (mxIsClass(value, "string")) value = call("char", value);
    if (!mxIsChar(value) || mxGetM(value) != 1) return NULL;
    char *text = mxArrayToString(value);
    for (char *letter = text; letter && *letter; letter++) *letter = (char)tolower((unsigned char)*letter);
    return text;
}

static int32_t choice(const char *name, const mxArray *value, const char *const *names) {
    const char *text = text_of(value);
    char list[128] = "";
    for (int32_t index = 0; names[index]; index++) {
        if (text && !strcmp(text, names[index])) return index;
        strcat(strcat(list, index ? ", " : ""), names[index]);
    }
    mexErrMsgIdAndTxt(BAD_OPTIONS, "'%s' must be one of %s", name, list);
    return 0;
}

static int holds_numbers(const mxArray *value) { return mxIsNumeric(value) || mxIsLogical(value); }

/* NaN if the value is not one real number. */
static double scalar(const mxArray *value) {
    if (!holds_numbers(value) || mxIsComplex(value) || mxGetNumberOfElements(value) != 1) return NAN;
    return mxGetScalar(mxIsSparse(value) ? call("full", value) : value);
}

static int64_t whole(const char *name, const mxArray *value, double least, double most) {
    double number = scalar(value);
    if (!(number >= least && number <= most && number == floor(number)))
        mexErrMsgIdAndTxt(BAD_OPTIONS, "'%s' must be a whole number from %.0f to %.0f", name, least, most);
    return (int64_t)number;
}

static int32_t count(const char *name, const mxArray *value) { return (int32_t)whole(name, value, 1, INT32_MAX); }

static int32_t flag(const char *name, const mxArray *value) {
    double number = scalar(value);
    if (number != 0 && number != 1) mexErrMsgIdAndTxt(BAD_OPTIONS, "'%s' must be true or false", name);
    return number == 1;
}

static double seconds(const char *name, const mxArray *value) {
    double number = scalar(value);
    if (!(number > 0 && isfinite(number)))
        mexErrMsgIdAndTxt(BAD_OPTIONS, "'%s' must be a positive number of seconds", name);
    return number;
}

static int32_t border(const char *name, const mxArray *value) {
    if (mxIsLogical(value)) return flag(name, value) ? BWREORDER_BORDER_ANY : 0;
    return (int32_t)whole(name, value, 0, INT32_MAX);
}

static void set_option(bwreorder_options *options, const char *name, const mxArray *value) {
    if (!strcmp(name, "effort")) options->effort = BWREORDER_EFFORT_LEAST + choice(name, value, EFFORTS);
    else if (!strcmp(name, "solves")) options->solves = count(name, value);
    else if (!strcmp(name, "time_limit")) options->time_limit = seconds(name, value);
    else if (!strcmp(name, "objective")) options->objective = choice(name, value, OBJECTIVES);
    else if (!strcmp(name, "border")) options->border = border(name, value);
    else if (!strcmp(name, "separate")) options->separate = flag(name, value);
    else if (!strcmp(name, "symmetric")) options->symmetric = flag(name, value);
    else if (!strcmp(name, "block")) options->block = count(name, value);
    else if (!strcmp(name, "exact")) options->exact = text_of(value) ? choice(name, value, METHODS) : flag(name, value);
    else if (!strcmp(name, "start")) options->start = choice(name, value, STARTS);
    else if (!strcmp(name, "refine")) options->refine = choice(name, value, REFINEMENTS);
    else if (!strcmp(name, "seed")) options->seed = (uint64_t)whole(name, value, 0, MOST_SEED);
    else if (!strcmp(name, "threads")) options->threads = count(name, value);
    else mexErrMsgIdAndTxt(BAD_OPTIONS, "there is no option '%.100s'; see help bwreorder", name);
}

static bwreorder_options options_of(int length, const mxArray *pairs[]) {
    bwreorder_options options = {0};
    for (int at = 0; at < length; at += 2) {
        const char *name = text_of(pairs[at]);
        if (!name) mexErrMsgIdAndTxt(BAD_OPTIONS, "argument %d must be the name of an option", at + 2);
        if (at + 1 == length) mexErrMsgIdAndTxt(BAD_OPTIONS, "'%.100s' has no value", name);
        set_option(&options, name, pairs[at + 1]);
    }
    return options;
}

/* A sparse matrix whose columns are the rows of `matrix`: the host stores by columns, and the library reads rows. */
static const mxArray *transposed(const mxArray *matrix) {
    if (!holds_numbers(matrix) || mxGetNumberOfDimensions(matrix) != 2 || mxGetM(matrix) != mxGetN(matrix))
        mexErrMsgIdAndTxt(BAD_MATRIX, "A must be a square matrix of numbers");
    if (mxIsSparse(matrix)) return call("transpose", matrix);
    mxArray *is_entry, *operands[] = {(mxArray *)matrix, mxCreateDoubleScalar(0)};
    mexCallMATLAB(1, &is_entry, 2, operands, "ne");
    return call("transpose", call("sparse", is_entry));
}

/* One more than is needed, as mxMalloc may refuse 0 bytes. */
static int64_t *new_indices(size_t length) { return mxMalloc((length + 1) * sizeof(int64_t)); }

static const int64_t *widened(const mwIndex *indices, size_t length) {
    if (sizeof *indices == sizeof(int64_t)) return (const int64_t *)indices;
    int64_t *wide = new_indices(length);
    for (size_t at = 0; at < length; at++) wide[at] = (int64_t)indices[at];
    return wide;
}

/* A row that counts from 1, as symrcm gives. */
static mxArray *permutation_of(const int64_t *order, size_t n) {
    mxArray *row = mxCreateDoubleMatrix(n > 0, n, mxREAL);
    double *old = mxGetData(row);
    for (size_t at = 0; at < n; at++) old[at] = (double)order[at] + 1;
    return row;
}

static mxArray *new_struct(void) { return mxCreateStructMatrix(1, 1, 0, NULL); }

static mxArray *nothing(void) { return mxCreateDoubleMatrix(0, 0, mxREAL); }

static void put(mxArray *record, const char *name, mxArray *value) {
    mxSetFieldByNumber(record, 0, mxAddField(record, name), value);
}

#define PUT_NUMBER(record, source, field) put(record, #field, mxCreateDoubleScalar((double)(source)->field))

static mxArray *metrics_of(const bwreorder_metrics *metrics) {
    mxArray *record = new_struct();
    PUT_NUMBER(record, metrics, bandwidth);
    PUT_NUMBER(record, metrics, lower);
    PUT_NUMBER(record, metrics, upper);
    PUT_NUMBER(record, metrics, band_rows);
    PUT_NUMBER(record, metrics, profile);
    PUT_NUMBER(record, metrics, max_wavefront);
    PUT_NUMBER(record, metrics, rms_wavefront);
    return record;
}

static mxArray *border_of(const bwreorder_border *border) {
    mxArray *record = new_struct();
    PUT_NUMBER(record, border, rows);
    PUT_NUMBER(record, border, bandwidth);
    PUT_NUMBER(record, border, lower);
    PUT_NUMBER(record, border, upper);
    return record;
}

static mxArray *report_of(const bwreorder_report *report, mxArray *col_perm, int has_border) {
    mxArray *record = new_struct();
    put(record, "before", metrics_of(&report->before));
    put(record, "after", metrics_of(&report->after));
    put(record, "lower_bound", report->lower_bound < 0 ? nothing() : mxCreateDoubleScalar((double)report->lower_bound));
    put(record, "optimal", mxCreateLogicalScalar(report->optimal != 0));
    PUT_NUMBER(record, report, components);
    PUT_NUMBER(record, report, seconds);
    put(record, "col_perm", col_perm);
    put(record, "border", has_border ? border_of(&report->border) : nothing());
    return record;
}

static const char *identifier_of(int32_t status) {
    return status == BWREORDER_BAD_MATRIX ? BAD_MATRIX : status == BWREORDER_BAD_OPTIONS ? BAD_OPTIONS : FAILED;
}

#ifdef HAVE_OCTAVE
/* Octave's handler counts Ctrl-C here, and Octave acts on that once the call has returned. */
extern volatile sig_atomic_t octave_interrupt_state;

static int32_t is_interrupted(void *unused) {
    (void)unused;
    return octave_interrupt_state > 0;
}
#else
/* MATLAB has no documented way to ask. */
static int32_t (*const is_interrupted)(void *) = NULL;
#endif

void mexFunction(int result_count, mxArray *results[], int argument_count, const mxArray *arguments[]) {
    if (argument_count < 1 || result_count > 2)
        mexErrMsgIdAndTxt("bwreorder:usage", "use [p, report] = bwreorder(A, name, value, ...)");
    const bwreorder_options options = options_of(argument_count - 1, arguments + 1);
    bwreorder_report room, *report = result_count == 2 ? &room : NULL;
    if (!report && (options.separate || options.border))
        mexErrMsgIdAndTxt(BAD_OPTIONS, "with 'separate' or 'border', p is not the whole answer; ask for [p, report]");

    const mxArray *rows = transposed(arguments[0]);
    const size_t n = mxGetN(rows);
    const int64_t *starts = widened(mxGetJc(rows), n + 1), *columns = widened(mxGetIr(rows), (size_t)starts[n]);
    int64_t *perm = new_indices(n), *col_perm = report ? new_indices(n) : NULL;
    bwreorder_set_interrupt(is_interrupted, NULL);
    const int32_t status = bwreorder_csr64((int64_t)n, starts, columns, 0, &options, perm, col_perm, report);
    if (status != BWREORDER_OK) mexErrMsgIdAndTxt(identifier_of(status), "%s", bwreorder_last_error());
    results[0] = permutation_of(perm, n);
    if (report) results[1] = report_of(report, permutation_of(col_perm, n), options.border != 0);
}
