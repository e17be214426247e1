/* The MEX file for MATLAB and Octave. bwreorder.m documents it. */
#include "arguments.h"

static bwreorder_options options_of(int length, const mxArray *pairs[]) {
    bwreorder_options options = {0};
    for (int at = 0; at < length; at += 2) {
        const char *name = name_at(length, pairs, at);
        set_option(&options, name, pairs[at + 1]);
    }
    return options;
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
