/* What the MEX files share: from the host's values to the library's, and back.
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
static inline mxArray *call(const char *function, const mxArray *argument) {
    mxArray *result, *arguments[] = {(mxArray *)argument};
    mexCallMATLAB(1, &result, 1, arguments, function);
    return result;
}

/* In lower case, or NULL if the value is no line of text. */
static inline char *text_of(const mxArray *value) {
    if (mxIsClass(value, "string")) value = call("char", value);
    if (!mxIsChar(value) || mxGetM(value) != 1) return NULL;
    char *text = mxArrayToString(value);
    for (char *letter = text; letter && *letter; letter++) *letter = (char)tolower((unsigned char)*letter);
    return text;
}

static inline int32_t choice(const char *name, const mxArray *value, const char *const *names) {
    const char *text = text_of(value);
    char list[128] = "";
    for (int32_t index = 0; names[index]; index++) {
        if (text && !strcmp(text, names[index])) return index;
        strcat(strcat(list, index ? ", " : ""), names[index]);
    }
    mexErrMsgIdAndTxt(BAD_OPTIONS, "'%s' must be one of %s", name, list);
    return 0;
}

static inline int holds_numbers(const mxArray *value) { return mxIsNumeric(value) || mxIsLogical(value); }

/* NaN if the value is not one real number. */
static inline double scalar(const mxArray *value) {
    if (!holds_numbers(value) || mxIsComplex(value) || mxGetNumberOfElements(value) != 1) return NAN;
    return mxGetScalar(mxIsSparse(value) ? call("full", value) : value);
}

static inline int64_t whole(const char *name, const mxArray *value, double least, double most) {
    double number = scalar(value);
    if (!(number >= least && number <= most && number == floor(number)))
        mexErrMsgIdAndTxt(BAD_OPTIONS, "'%s' must be a whole number from %.0f to %.0f", name, least, most);
    return (int64_t)number;
}

static inline int32_t count(const char *name, const mxArray *value) { return (int32_t)whole(name, value, 1, INT32_MAX); }

static inline int32_t flag(const char *name, const mxArray *value) {
    double number = scalar(value);
    if (number != 0 && number != 1) mexErrMsgIdAndTxt(BAD_OPTIONS, "'%s' must be true or false", name);
    return number == 1;
}

static inline double seconds(const char *name, const mxArray *value) {
    double number = scalar(value);
    if (!(number > 0 && isfinite(number)))
        mexErrMsgIdAndTxt(BAD_OPTIONS, "'%s' must be a positive number of seconds", name);
    return number;
}

static inline int32_t border(const char *name, const mxArray *value) {
    if (mxIsLogical(value)) return flag(name, value) ? BWREORDER_BORDER_ANY : 0;
    return (int32_t)whole(name, value, 0, INT32_MAX);
}

static inline void set_option(bwreorder_options *options, const char *name, const mxArray *value) {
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

/* The name of the option at an even place among `length` names and values. */
static inline const char *name_at(int length, const mxArray *pairs[], int at) {
    const char *name = text_of(pairs[at]);
    if (!name) mexErrMsgIdAndTxt(BAD_OPTIONS, "argument %d must be the name of an option", at + 2);
    if (at + 1 == length) mexErrMsgIdAndTxt(BAD_OPTIONS, "'%.100s' has no value", name);
    return name;
}

/* A sparse matrix whose columns are the rows of `matrix`: the host stores by columns, and the library reads rows. */
static inline const mxArray *transposed(const mxArray *matrix) {
    if (!holds_numbers(matrix) || mxGetNumberOfDimensions(matrix) != 2 || mxGetM(matrix) != mxGetN(matrix))
        mexErrMsgIdAndTxt(BAD_MATRIX, "A must be a square matrix of numbers");
    if (mxIsSparse(matrix)) return call("transpose", matrix);
    mxArray *is_entry, *operands[] = {(mxArray *)matrix, mxCreateDoubleScalar(0)};
    mexCallMATLAB(1, &is_entry, 2, operands, "ne");
    return call("transpose", call("sparse", is_entry));
}

static inline mxArray *new_struct(void) { return mxCreateStructMatrix(1, 1, 0, NULL); }

static inline mxArray *nothing(void) { return mxCreateDoubleMatrix(0, 0, mxREAL); }

static inline void put(mxArray *record, const char *name, mxArray *value) {
    mxSetFieldByNumber(record, 0, mxAddField(record, name), value);
}

#define PUT_NUMBER(record, source, field) put(record, #field, mxCreateDoubleScalar((double)(source)->field))

static inline const char *identifier_of(int32_t status) {
    return status == BWREORDER_BAD_MATRIX ? BAD_MATRIX : status == BWREORDER_BAD_OPTIONS ? BAD_OPTIONS : FAILED;
}

#if defined(HAVE_OCTAVE) && !defined(_WIN32)
#include <dlfcn.h>

/* Octave counts Ctrl-C in a variable, and acts on that once the call has returned. From Octave 10 on, a MEX file does
 * not link to the library that has the variable, so it is looked up in the running program. */
static inline int32_t is_interrupted(void *unused) {
    (void)unused;
    static volatile sig_atomic_t *count;
    if (!count) count = dlsym(dlopen(NULL, RTLD_LAZY), "octave_interrupt_state");
    return count && *count > 0;
}
#else
/* MATLAB has no documented way to ask, and neither has Octave on Windows. */
static int32_t (*const is_interrupted)(void *) = NULL;
#endif
