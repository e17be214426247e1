/* The MEX file for block-tridiagonal partitions. bwreorder_blocks.m documents it. */
#include "arguments.h"

/* In the order of their constants in bwreorder.h. */
static const char *const ROLES[] = {"couple", "first", "last", NULL};

/* One more than is needed, as mxMalloc may refuse 0 bytes. */
static int32_t *new_indices(size_t length) { return mxMalloc((length + 1) * sizeof(int32_t)); }

static const int32_t *narrowed(const mwIndex *indices, size_t length) {
    int32_t *narrow = new_indices(length);
    for (size_t at = 0; at < length; at++) narrow[at] = (int32_t)indices[at];
    return narrow;
}

static mxArray *row_of(const int32_t *numbers, size_t length, int offset) {
    mxArray *row = mxCreateDoubleMatrix(length > 0, length, mxREAL);
    double *values = mxGetData(row);
    for (size_t at = 0; at < length; at++) values[at] = (double)numbers[at] + offset;
    return row;
}

/* -1 if the option is no list of rows. */
static int32_t role_of(const char *name) {
    for (int32_t role = 0; ROLES[role]; role++)
        if (!strcmp(name, ROLES[role])) return role;
    return -1;
}

/* Writes the rows of `list`, counted from 0. */
static void read_rows(const char *name, const mxArray *list, size_t n, int32_t *rows) {
    if (!mxIsNumeric(list) || mxIsComplex(list)) mexErrMsgIdAndTxt(BAD_OPTIONS, "'%s' must be a vector of row numbers", name);
    const double *numbers = mxGetData(call("double", call("full", list)));
    for (size_t at = 0; at < mxGetNumberOfElements(list); at++) {
        if (!(numbers[at] >= 1 && numbers[at] <= (double)n && numbers[at] == floor(numbers[at])))
            mexErrMsgIdAndTxt(BAD_OPTIONS, "'%s' has %g, but the rows are 1 to %.0f", name, numbers[at], (double)n);
        rows[at] = (int32_t)numbers[at] - 1;
    }
}

/* Takes the lists of rows as leads, and the other pairs as options. */
static bwreorder_leads read_pairs(int length, const mxArray *pairs[], size_t n, bwreorder_options *options) {
    int32_t count = 0, *roles = new_indices((size_t)length), *starts = new_indices((size_t)length), *rows = new_indices(0);
    starts[0] = 0;
    for (int at = 0; at < length; at += 2) {
        const char *name = name_at(length, pairs, at);
        roles[count] = role_of(name);
        if (roles[count] < 0) {
            set_option(options, name, pairs[at + 1]);
            continue;
        }
        const size_t end = (size_t)starts[count] + mxGetNumberOfElements(pairs[at + 1]);
        if (end > INT32_MAX) mexErrMsgIdAndTxt(BAD_OPTIONS, "the lists have 2^31 rows or more");
        rows = mxRealloc(rows, (end + 1) * sizeof *rows);
        read_rows(name, pairs[at + 1], n, rows + starts[count]);
        starts[++count] = (int32_t)end;
    }
    return (bwreorder_leads){count, roles, starts, rows};
}

void mexFunction(int result_count, mxArray *results[], int argument_count, const mxArray *arguments[]) {
    if (argument_count < 1 || result_count < 2 || result_count > 3)
        mexErrMsgIdAndTxt("bwreorder:usage", "use [p, sizes, report] = bwreorder_blocks(A, name, value, ...)");
    const mxArray *rows = transposed(arguments[0]);
    const size_t n = mxGetN(rows), entries = (size_t)mxGetJc(rows)[n];
    if (n > INT32_MAX || entries > INT32_MAX) mexErrMsgIdAndTxt(BAD_MATRIX, "A must have under 2^31 rows and entries");
    bwreorder_options options = {0};
    const bwreorder_leads leads = read_pairs(argument_count - 1, arguments + 1, n, &options);

    int32_t *perm = new_indices(n), *sizes = new_indices(n);
    bwreorder_partition found;
    bwreorder_set_interrupt(is_interrupted, NULL);
    const int32_t status = bwreorder_blocks((int32_t)n, narrowed(mxGetJc(rows), n + 1), narrowed(mxGetIr(rows), entries), 0,
                                            &options, &leads, perm, sizes, &found);
    if (status != BWREORDER_OK) mexErrMsgIdAndTxt(identifier_of(status), "%s", bwreorder_last_error());
    results[0] = row_of(perm, n, 1);
    results[1] = row_of(sizes, (size_t)found.blocks, 0);
    if (result_count == 3) {
        results[2] = new_struct();
        PUT_NUMBER(results[2], &found, work);
        PUT_NUMBER(results[2], &found, work_before);
    }
}
