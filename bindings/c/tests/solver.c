/* The solver's calls: complex values, each operation, the band array, and each code. */
#include <assert.h>
#include <bwreorder.h>
#include <complex.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

static const int32_t STARTS[] = {1, 2, 4}, COLUMNS[] = {1, 1, 2};

/* The lower triangle is | 2    |, and the solution is (1, i).
 *                       | i  4 | */
static void solves(int32_t mirror, int32_t operation, double complex first, double complex second) {
    const double complex values[] = {2, I, 4};
    const bwreorder_solver_options options = {.is_complex = 1, .mirror = mirror};
    double complex x[] = {first, second};
    bwreorder_factors *factors;
    bwreorder_solution_report report;
    assert(!bwreorder_factor(2, STARTS, COLUMNS, values, 1, &options, NULL, &factors));
    assert(!bwreorder_solve(factors, operation, 1, x, x, &report));
    assert(cabs(x[0] - 1) < 1e-15 && cabs(x[1] - I) < 1e-15 && report.backward_error < 1e-15 && report.rcond > 0.1);
    assert(bwreorder_forward_error(&report) > 0 && bwreorder_forward_error(&report) < 1e-15);
    bwreorder_free(factors);
}

static void a_definite_matrix_has_its_determinant_and_another_is_refused(void) {
    const bwreorder_solver_options options = {.mirror = BWREORDER_MIRROR_SYMMETRIC, .method = BWREORDER_DEFINITE};
    bwreorder_factors *factors;
    double sign, logarithm;
    assert(!bwreorder_factor(2, STARTS, COLUMNS, (double[]){2, 1, 4}, 1, &options, NULL, &factors));
    assert(!bwreorder_determinant(factors, &sign, &logarithm) && sign == 1 && fabs(logarithm - log(7)) < 1e-14);
    assert(bwreorder_refactor(factors, STARTS, COLUMNS, (double[]){2, 3, 4}) == BWREORDER_UNSOLVABLE);
    assert(strstr(bwreorder_last_error(), "not positive definite"));
    bwreorder_free(factors);
}

static void the_strong_couplings_come_together(void) {
    /* The lower triangle of a full matrix, whose strong couplings are 1 - 3 - 2. */
    const int32_t starts[] = {1, 1, 2, 4}, columns[] = {1, 1, 2};
    const bwreorder_options options = {.symmetric = 1};
    bwreorder_weights sum = {.two_sum = 1}, band = {.ignore_below = 1};
    bwreorder_report report;
    int32_t perm[3];
    assert(!bwreorder_csr_values(3, starts, columns, (double[]){0.25, -5, 4}, 1, &options, &sum, perm, NULL));
    assert(perm[1] == 3 && sum.two_sum_before == 48.5 && sum.two_sum_after == 20 && sum.two_sum_lower_bound < 20);
    assert(!bwreorder_csr_values(3, starts, columns, (double[]){0.25, -5, 4}, 1, &options, &band, perm, &report));
    assert(report.after.bandwidth == 1 && band.full_bandwidth == 2 && band.ignored_entries == 2);
    assert(bwreorder_csr_values(3, starts, columns, (double[]){1, NAN, 4}, 1, NULL, &sum, perm, NULL));
    assert(strstr(bwreorder_last_error(), "row 3 and column 1"));
}

static int says(const char *words) { return strstr(bwreorder_last_error(), words) != NULL; }

static void failures_have_codes_and_count_rows_from_the_base(void) {
    const bwreorder_solver_options symmetric = {.mirror = BWREORDER_MIRROR_SYMMETRIC};
    bwreorder_factors *factors;
    double x[] = {7, 7};
    assert(bwreorder_factor(2, STARTS, COLUMNS, (double[]){0, 0, 1}, 1, NULL, NULL, &factors) == BWREORDER_UNSOLVABLE);
    assert(!factors && says("row 1 "));
    assert(bwreorder_factor(2, STARTS, COLUMNS, NULL, 1, NULL, NULL, &factors) == BWREORDER_BAD_MATRIX);
    assert(bwreorder_factor(2, STARTS, COLUMNS, (double[]){1, 1, 1}, 1, NULL, (int32_t[]){1, 1}, &factors) == BWREORDER_BAD_MATRIX);
    assert(bwreorder_factor(2, STARTS, (int32_t[]){2, 1, 2}, (double[]){1, 1, 1}, 1, &symmetric, NULL, &factors) && says("one triangle"));

    assert(!bwreorder_factor(2, STARTS, COLUMNS, (double[]){1 + 2e-16, -1, 1 + 2e-16}, 1, &symmetric, NULL, &factors));
    assert(bwreorder_solve(factors, BWREORDER_PLAIN, 1, (double[]){1, -1}, x, NULL) == BWREORDER_DOUBTFUL);
    assert(says("singular") && fabs(x[0] - x[1] - 1) < 1e-9);
    assert(bwreorder_solve(factors, 3, 1, x, x, NULL) == BWREORDER_BAD_OPTIONS);
    assert(bwreorder_refactor(factors, STARTS, COLUMNS, (double[]){1, 0, NAN}) == BWREORDER_UNSOLVABLE && says("row 2 and column 2"));
    assert(bwreorder_solve(factors, BWREORDER_PLAIN, 1, x, x, NULL) == BWREORDER_UNSOLVABLE && says("no factors"));
    bwreorder_free(factors);
    bwreorder_free(NULL);
}

static void the_band_is_laid_out_as_lapack_wants_it(void) {
    const double values[] = {2, 3, 4};
    double ab[6];
    bwreorder_band_shape shape = {0};
    assert(!bwreorder_band(2, STARTS, COLUMNS, values, 1, NULL, NULL, NULL, &shape, NULL));
    assert(shape.lower == 1 && shape.upper == 0 && shape.rows == 3);
    assert(!bwreorder_band(2, STARTS, COLUMNS, values, 1, NULL, NULL, NULL, &shape, ab));
    assert(!memcmp(ab, (double[]){0, 2, 3, 0, 4, 0}, sizeof ab));

    const bwreorder_solver_options symmetric = {.mirror = BWREORDER_MIRROR_SYMMETRIC};
    shape = (bwreorder_band_shape){.storage = BWREORDER_STORAGE_SYMMETRIC, .rows = 2};
    assert(!bwreorder_band(2, STARTS, COLUMNS, values, 1, &symmetric, (int32_t[]){2, 1}, NULL, &shape, ab));
    assert(!memcmp(ab, (double[]){4, 3, 2, 0}, 4 * sizeof(double)));
    assert(bwreorder_band(2, STARTS, COLUMNS, values, 1, NULL, NULL, NULL, &shape, ab) && says("symmetric"));
    shape.rows = 1;
    assert(bwreorder_band(2, STARTS, COLUMNS, values, 1, &symmetric, NULL, NULL, &shape, ab) && says("needs 2 rows"));
}

int main(void) {
    solves(BWREORDER_MIRROR_NONE, BWREORDER_PLAIN, 2, 5 * I);
    solves(BWREORDER_MIRROR_NONE, BWREORDER_TRANSPOSE, 1, 4 * I);
    solves(BWREORDER_MIRROR_NONE, BWREORDER_ADJOINT, 3, 4 * I);
    solves(BWREORDER_MIRROR_SYMMETRIC, BWREORDER_PLAIN, 1, 5 * I);
    solves(BWREORDER_MIRROR_HERMITIAN, BWREORDER_PLAIN, 3, 5 * I);
    a_definite_matrix_has_its_determinant_and_another_is_refused();
    the_strong_couplings_come_together();
    failures_have_codes_and_count_rows_from_the_base();
    the_band_is_laid_out_as_lapack_wants_it();
    assert(sizeof(bwreorder_solver_options) == 64 && sizeof(bwreorder_solution_report) == 64);
    puts("the C solver holds");
}
