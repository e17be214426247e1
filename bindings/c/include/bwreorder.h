/* bwreorder: reorders a sparse matrix to a narrow band, and solves with it. Link with -lbwreorder_c.
 *
 * Every function may be called from several threads at once. None keeps a pointer to an array, and none
 * unwinds into its caller. No field or length of a struct will change, the reserved ones included: what is new comes
 * through new values of the fields, or new functions. */
#ifndef BWREORDER_H
#define BWREORDER_H

#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* What a call returns. bwreorder_last_error() has the details of a failure. */
enum {
    BWREORDER_OK = 0,
    BWREORDER_BAD_MATRIX = 1,  /* a size, a pointer or an index is wrong */
    BWREORDER_BAD_OPTIONS = 2, /* an option is out of range, or contradicts another */
    BWREORDER_FAILED = 3,      /* there is not memory enough, the solver was interrupted, or the library has a bug */
    BWREORDER_DOUBTFUL = 4,    /* bwreorder_solve has written a solution, but it may be wrong */
    BWREORDER_UNSOLVABLE = 5   /* the matrix is not finite or has a zero pivot, or there is plainly no solution */
};

enum { BWREORDER_EFFORT_LEAST = -1, BWREORDER_EFFORT_DEFAULT, BWREORDER_EFFORT_FAST, BWREORDER_EFFORT_HIGH };
enum { BWREORDER_BORDER_ANY = -1 };
enum { BWREORDER_OBJECTIVE_BANDWIDTH, BWREORDER_OBJECTIVE_PROFILE };
enum {
    BWREORDER_START_AUTO, BWREORDER_START_RCM, BWREORDER_START_CM, BWREORDER_START_GPS,
    BWREORDER_START_SLOAN, BWREORDER_START_INPUT, BWREORDER_START_RANDOM
};
enum {
    BWREORDER_REFINE_AUTO, BWREORDER_REFINE_NONE, BWREORDER_REFINE_ANNEAL,
    BWREORDER_REFINE_DUECK_JEFFS, BWREORDER_REFINE_EVOLVE
};
enum {
    BWREORDER_EXACT_OFF, BWREORDER_EXACT_AUTO, BWREORDER_EXACT_INTERVAL,
    BWREORDER_EXACT_PARTITION_TREE, BWREORDER_EXACT_PARTITION_SUBSET
};

/* Zero is the default of every field, so start from `bwreorder_options options = {0};`. */
typedef struct {
    double time_limit; /* seconds to search instead of `effort`; 0 for none */
    uint64_t seed;
    int32_t effort;
    int32_t start;
    int32_t refine;
    int32_t exact;
    int32_t objective;
    int32_t separate;  /* not 0: rows and columns get their own permutations */
    int32_t block;     /* keep this many consecutive rows together; 0 for 1 */
    int32_t threads;   /* 0 for all cores */
    int32_t symmetric; /* not 0: each entry also stands for its mirror */
    int32_t solves;    /* instead of `effort`, search while that pays over this many factorisations; 0 for none */
    int32_t border;    /* move at most this many rows to the end if that is less work, or BWREORDER_BORDER_ANY; 0 for none */
    int32_t reserved[13];
} bwreorder_options;

typedef struct {
    int64_t bandwidth; /* max |i - j| */
    int64_t lower;     /* LAPACK's kl */
    int64_t upper;     /* LAPACK's ku */
    int64_t band_rows; /* LAPACK's ldab, 2 kl + ku + 1 */
    int64_t profile;
    int64_t max_wavefront;
    double rms_wavefront;
} bwreorder_metrics;

/* The last `rows` rows and columns may be full. The widths are those of the block before them. */
typedef struct {
    int64_t rows;
    int64_t bandwidth;
    int64_t lower;
    int64_t upper;
} bwreorder_border;

typedef struct {
    bwreorder_metrics before;
    bwreorder_metrics after;
    int64_t lower_bound; /* proven; -1 with `separate` */
    int64_t optimal;     /* 1 if the bandwidth equals the lower bound, else 0 */
    int64_t components;
    double seconds;
    bwreorder_border border; /* all 0 unless the option is set; `after` is still the whole matrix */
    int64_t reserved[4];
} bwreorder_report;

/* Reorders the n by n matrix whose row i has the columns
 * columns[row_starts[i] - base] up to, but not including, columns[row_starts[i + 1] - base].
 *
 * base      0 or 1: what row_starts, columns and the permutations count from
 * options   NULL for the defaults
 * perm      n elements; receives the old index of each new row, so the result is A(perm, perm)
 * col_perm  n elements or NULL; receives the same for the columns; needed with `separate`
 * report    NULL if it is not wanted, which spares the time for the lower bound; needed with `border`
 *
 * On failure nothing is written. */
int32_t bwreorder_csr(int32_t n, const int32_t *row_starts, const int32_t *columns, int32_t base,
                      const bwreorder_options *options, int32_t *perm, int32_t *col_perm,
                      bwreorder_report *report);

/* The same with 64-bit indices. */
int32_t bwreorder_csr64(int64_t n, const int64_t *row_starts, const int64_t *columns, int32_t base,
                        const bwreorder_options *options, int64_t *perm, int64_t *col_perm,
                        bwreorder_report *report);

/* How the values count. Start from {0}, and set the first three fields. The others receive figures. */
typedef struct {
    int32_t is_complex;  /* 0: each value is a double; else two, as in `double _Complex` */
    int32_t two_sum;     /* not 0: minimise the sum of w(i, j) (i - j)^2, where W = (|A| + |A|') / 2 */
    double ignore_below; /* entries of a smaller magnitude do not count; 0 for none */
    double two_sum_before, two_sum_after;
    double two_sum_lower_bound; /* NaN unless it is proven */
    int64_t ignored_entries;
    double ignored_share_of_norm; /* of the Frobenius norm */
    int64_t full_bandwidth;       /* of all entries in the new order; the report has that of those which count */
} bwreorder_weights;

/* As bwreorder_csr, with one of `values` for each of `columns`. Duplicates are summed, and a NaN or an infinity is
 * refused. With `symmetric`, store only one triangle. `separate` and `border` cannot be set. */
int32_t bwreorder_csr_values(int32_t n, const int32_t *row_starts, const int32_t *columns, const void *values,
                             int32_t base, const bwreorder_options *options, bwreorder_weights *weights,
                             int32_t *perm, bwreorder_report *report);

/* Renumbers the n nodes of a mesh, before assembly. The nodes of an element are all coupled, and element e has
 * nodes[element_starts[e] - base] up to, but not including, nodes[element_starts[e + 1] - base].
 * perm receives the old number of each new node. The other arguments are as above; `separate` cannot be set. */
int32_t bwreorder_elements(int32_t n, int32_t elements, const int32_t *element_starts, const int32_t *nodes,
                           int32_t base, const bwreorder_options *options, int32_t *perm, bwreorder_report *report);

/* The same with 64-bit indices. */
int32_t bwreorder_elements64(int64_t n, int64_t elements, const int64_t *element_starts, const int64_t *nodes,
                             int32_t base, const bwreorder_options *options, int64_t *perm, bwreorder_report *report);

/* A lead's rows are all coupled, and so lie in two neighbouring blocks; or they lie in the first block; or in the last. */
enum { BWREORDER_LEAD_COUPLE, BWREORDER_LEAD_FIRST, BWREORDER_LEAD_LAST };

/* Lead k has the role roles[k], and rows[starts[k] - base] up to, but not including, rows[starts[k + 1] - base]. */
typedef struct {
    int32_t count;
    const int32_t *roles;
    const int32_t *starts;
    const int32_t *rows;
} bwreorder_leads;

typedef struct {
    int64_t blocks;
    double work;        /* the sum of n[i]^3 + n[i] n[i+1] (n[i] + n[i+1]) over the blocks' sizes */
    double work_before; /* the same for the best cuts through the input's own order */
} bwreorder_partition;

/* Orders the matrix of bwreorder_csr, and cuts it into blocks that couple only to their neighbours, for the least work.
 *
 * options    NULL for the defaults; `objective`, `exact`, `separate` and `border` cannot be set
 * leads      NULL for none
 * sizes      n elements; the first partition->blocks of them receive the rows of each block */
int32_t bwreorder_blocks(int32_t n, const int32_t *row_starts, const int32_t *columns, int32_t base,
                         const bwreorder_options *options, const bwreorder_leads *leads, int32_t *perm,
                         int32_t *sizes, bwreorder_partition *partition);

/* What an entry off the diagonal also stands for, where only one triangle is stored. */
enum { BWREORDER_MIRROR_NONE, BWREORDER_MIRROR_SYMMETRIC, BWREORDER_MIRROR_HERMITIAN };
enum { BWREORDER_METHOD_AUTO, BWREORDER_METHOD_BAND, BWREORDER_METHOD_SPARSE };
/* Add this to a method for Cholesky, and for BWREORDER_UNSOLVABLE if the matrix is not positive definite. */
enum { BWREORDER_DEFINITE = 256 };
enum { BWREORDER_PLAIN, BWREORDER_TRANSPOSE, BWREORDER_ADJOINT };
enum { BWREORDER_STORAGE_GENERAL, BWREORDER_STORAGE_SYMMETRIC };

/* Zero is the default of every field. */
typedef struct {
    int32_t is_complex; /* 0: the values, b and x are doubles; else each is two doubles, as in `double _Complex` */
    int32_t mirror;
    int32_t method;
    int32_t solves;     /* how many matrices of this pattern will be factored; the more, the longer the search */
    int32_t threads;    /* 0 for all cores; it changes no bit of a solution */
    int32_t unchecked;  /* not 0: a solution is whatever the factors give, without refinement or verdict */
    int32_t reserved[10];
} bwreorder_solver_options;

typedef struct {
    double backward_error; /* the largest of any equation; NaN if `unchecked` */
    double rcond;          /* of the scaled matrix; a rounding of A or b can change x by 2.2e-16 over this */
    int64_t reserved[6];
} bwreorder_solution_report;

typedef struct bwreorder_factors bwreorder_factors;

/* Scales, orders and factors the matrix of bwreorder_csr, which has one of `values` for each of `columns`.
 * The arrays are copied, and duplicates are summed. A message counts rows from `base`.
 *
 * options  NULL for the defaults
 * perm     NULL to search for an order; else n elements, the order to factor in
 * factors  receives a handle for bwreorder_free, or NULL on failure */
int32_t bwreorder_factor(int32_t n, const int32_t *row_starts, const int32_t *columns, const void *values, int32_t base,
                         const bwreorder_solver_options *options, const int32_t *perm, bwreorder_factors **factors);

/* Factors another matrix of the same size, in the same order if that still serves. No other call may use the handle
 * meanwhile. If the factorisation fails, the handle has no factors until one succeeds. */
int32_t bwreorder_refactor(bwreorder_factors *factors, const int32_t *row_starts, const int32_t *columns,
                           const void *values);

/* Solves with the matrix, its transpose or its adjoint, and refines and judges the solution.
 *
 * b, x    n by `sides` values, column by column; they may be the same array
 * report  NULL if it is not wanted, which spares the time for the estimate of the condition
 *
 * x is written only if the call returns BWREORDER_OK or BWREORDER_DOUBTFUL. */
int32_t bwreorder_solve(const bwreorder_factors *factors, int32_t operation, int32_t sides, const void *b, void *x,
                        bwreorder_solution_report *report);

/* From the report of a solution: an estimate of max|x - exact| / max|exact|. NaN if it was `unchecked`. */
double bwreorder_forward_error(const bwreorder_solution_report *report);

/* The determinant is sign * exp(logarithm). `sign` receives one value: 1 or -1, or a complex one of modulus 1. */
int32_t bwreorder_determinant(const bwreorder_factors *factors, void *sign, double *logarithm);

/* NULL is allowed. */
void bwreorder_free(bwreorder_factors *factors);

typedef struct {
    int32_t storage; /* general for dgbsv, or symmetric for dpbsv with UPLO = 'L' */
    int32_t lower;   /* receives kl, or kd */
    int32_t upper;   /* receives ku */
    int32_t rows;    /* ldab */
} bwreorder_band_shape;

/* Packs A(perm, col_perm) into LAPACK's band array, for a solver of your own. Call it with ab = NULL to have the least
 * shape->rows filled in, and then with an array of shape->rows by n values.
 *
 * options   only `is_complex` and `mirror` count
 * perm      NULL for the matrix's own order
 * col_perm  NULL if the columns follow the rows */
int32_t bwreorder_band(int32_t n, const int32_t *row_starts, const int32_t *columns, const void *values, int32_t base,
                       const bwreorder_solver_options *options, const int32_t *perm, const int32_t *col_perm,
                       bwreorder_band_shape *shape, void *ab);

/* From now on, this thread's calls ask should_stop(data) about 20 times a second, on this same thread. Once that is
 * not 0, the search ends, and the call succeeds with the best ordering so far; a call of the solver fails.
 * NULL ends the asking. */
void bwreorder_set_interrupt(int32_t (*should_stop)(void *data), void *data);

/* Why this thread's last call failed, or "" if it did not. Valid until the thread's next call. */
const char *bwreorder_last_error(void);

#ifdef __cplusplus
}
#endif

#endif
