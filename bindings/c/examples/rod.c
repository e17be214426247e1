/* Pulls at a rod of three springs, and again after they have softened. */
#include <bwreorder.h>
#include <stdio.h>

static int fail(void) {
    fprintf(stderr, "%s\n", bwreorder_last_error());
    return 1;
}

int main(void) {
    /* The lower triangle of the stiffness matrix. */
    const int32_t row_starts[] = {0, 1, 3, 5}, columns[] = {0, 0, 1, 1, 2};
    double stiffness[] = {8, -4, 8, -4, 4}, load[] = {0, 0, 4}, x[3];
    const bwreorder_solver_options options = {.mirror = BWREORDER_MIRROR_SYMMETRIC, .solves = 2};
    bwreorder_factors *factors;

    if (bwreorder_factor(3, row_starts, columns, stiffness, 0, &options, NULL, &factors)) return fail();
    if (bwreorder_solve(factors, BWREORDER_PLAIN, 1, load, x, NULL)) return fail();
    printf("the tip moves by %g\n", x[2]);

    for (int entry = 0; entry < 5; entry++) stiffness[entry] /= 2;
    if (bwreorder_refactor(factors, row_starts, columns, stiffness)) return fail();
    if (bwreorder_solve(factors, BWREORDER_PLAIN, 1, load, x, NULL)) return fail();
    printf("and then by %g\n", x[2]);

    bwreorder_free(factors);
    return !(x[2] > 5.999999 && x[2] < 6.000001);
}
