/* The header against the library: every field, both index types, both bases, and each error. */
#include <assert.h>
#include <bwreorder.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

/* The path 2 - 4 - 1 - 3, with each entry on one side of the diagonal only. */
static const int32_t STARTS[] = {1, 2, 3, 3, 4}, COLUMNS[] = {3, 4, 1};

static void refused(int32_t code, const char *words, int32_t n, const int32_t *starts, int32_t base, bwreorder_options options) {
    int32_t perm[4] = {0};
    assert(bwreorder_csr(n, starts, COLUMNS, base, &options, perm, NULL, NULL) == code);
    assert(strstr(bwreorder_last_error(), words) && perm[0] == 0);
}

/* The host may unload the library after a call, so none of its threads may be left. */
static void threads_end_with_the_call(void) {
    enum { N = 100000 };
    static int32_t starts[N + 1], columns[N], perm[N];
    for (int32_t row = 0; row < N; row++) starts[row + 1] = row + 1, columns[row] = row / 3;
    bwreorder_options options = {.effort = BWREORDER_EFFORT_FAST, .threads = 4};
    assert(!bwreorder_csr(N, starts, columns, 0, &options, perm, NULL, NULL));
    FILE *status = fopen("/proc/self/status", "r");
    int threads = 1;
    for (char line[256]; status && fgets(line, sizeof line, status);) sscanf(line, "Threads: %d", &threads);
    assert(threads == 1 && (!status || !fclose(status)));
}

/* A path, whose vertices are all tied to row 0. */
static void a_hub_becomes_the_border(void) {
    enum { N = 200 };
    int32_t starts[N + 1] = {0, 0}, columns[2 * N], perm[N];
    for (int32_t row = 1; row < N; row++) starts[row + 1] = 2 * row, columns[2 * row - 2] = 0, columns[2 * row - 1] = row - 1;
    bwreorder_options options = {.border = BWREORDER_BORDER_ANY, .symmetric = 1};
    bwreorder_report report;
    assert(!bwreorder_csr(N, starts, columns, 0, &options, perm, NULL, &report) && sizeof report == 208);
    assert(perm[N - 1] == 0 && report.border.rows == 1 && report.border.bandwidth == 1 && report.border.upper == 1);
    assert(bwreorder_csr(N, starts, columns, 0, &options, perm, NULL, NULL) == BWREORDER_BAD_OPTIONS);
}

/* One element of four million nodes couples 10^13 pairs. */
static void pairs_that_cannot_fit_are_refused(void) {
    enum { N = 4000000 };
    static int32_t nodes[N], perm[N];
    for (int32_t node = 0; node < N; node++) nodes[node] = node;
    assert(bwreorder_elements(N, 1, (int32_t[]){0, N}, nodes, 0, NULL, perm, NULL) == BWREORDER_FAILED);
    assert(strstr(bwreorder_last_error(), "GB of memory"));
}

static int32_t at_the_third_asking(void *askings) { return ++*(int *)askings == 3; }

/* Nothing else would end the search on this irregular graph within the hour. */
static void check_interrupt(void) {
    enum { N = 400 };
    int32_t starts[N + 1], columns[2 * N], perm[N];
    for (int32_t row = 0; row <= N; row++) starts[row] = 2 * row;
    for (int32_t at = 0; at < 2 * N; at++) columns[at] = (int32_t)((at * at * 31L + at * 7) % 1009 % N);
    int askings = 0;
    bwreorder_report report;
    bwreorder_set_interrupt(at_the_third_asking, &askings);
    assert(!bwreorder_csr(N, starts, columns, 0, &(bwreorder_options){.time_limit = 3600}, perm, NULL, &report));
    assert(askings == 3 && report.after.bandwidth < report.before.bandwidth);
    bwreorder_set_interrupt(NULL, NULL);
}

/* The path 0 - 1 - 2 - 3, with row 1 first and row 3 last: row 0 joins row 1 or row 2. */
static void check_blocks(void) {
    const int32_t starts[] = {0, 1, 2, 3, 3}, columns[] = {1, 2, 3}, lead_starts[] = {0, 1, 2}, rows[] = {1, 3};
    int32_t roles[] = {BWREORDER_LEAD_FIRST, BWREORDER_LEAD_LAST}, perm[4], sizes[4];
    const bwreorder_leads leads = {2, roles, lead_starts, rows};
    bwreorder_partition found;
    assert(!bwreorder_blocks(4, starts, columns, 0, NULL, NULL, perm, sizes, &found) && found.blocks == 4 && found.work == 10);
    assert(!bwreorder_blocks(4, starts, columns, 0, NULL, &leads, perm, sizes, &found));
    assert(found.blocks == 3 && sizes[0] == 2 && perm[3] == 3 && found.work == 8 + 1 + 1 + 6 + 2);
    assert(bwreorder_blocks(3, starts, columns, 0, NULL, &leads, perm, sizes, &found) == BWREORDER_BAD_MATRIX);
    roles[1] = 3;
    assert(bwreorder_blocks(4, starts, columns, 0, NULL, &leads, perm, sizes, &found) == BWREORDER_BAD_OPTIONS);
}

int main(void) {
    pairs_that_cannot_fit_are_refused();
    a_hub_becomes_the_border();
    threads_end_with_the_call();
    int32_t perm[4], col_perm[4];
    bwreorder_report report;
    assert(bwreorder_csr(4, STARTS, COLUMNS, 1, NULL, perm, col_perm, &report) == BWREORDER_OK);
    assert(!memcmp(perm, (int32_t[]){2, 4, 1, 3}, sizeof perm) && !memcmp(perm, col_perm, sizeof perm));
    assert(report.before.bandwidth == 3 && report.before.lower == 3 && report.before.upper == 2);
    assert(report.before.band_rows == 9 && report.before.profile == 5 && report.before.max_wavefront == 3);
    assert(fabs(report.before.rms_wavefront - sqrt(23.0 / 4)) < 1e-12 && report.after.band_rows == 2);
    assert(report.lower_bound == 1 && report.optimal == 1 && report.components == 1 && report.seconds > 0);

    int64_t wide[4];
    assert(bwreorder_csr64(4, (int64_t[]){0, 1, 2, 2, 3}, (int64_t[]){2, 3, 0}, 0, NULL, wide, NULL, NULL) == BWREORDER_OK);
    assert(!memcmp(wide, (int64_t[]){1, 3, 0, 2}, sizeof wide));

    assert(!bwreorder_csr(4, STARTS, COLUMNS, 1, &(bwreorder_options){.symmetric = 1}, perm, NULL, &report));
    assert(report.after.band_rows == 4);
    assert(!bwreorder_csr(4, STARTS, COLUMNS, 1, &(bwreorder_options){.separate = 1}, perm, col_perm, &report));
    assert(report.after.band_rows == 1 && report.lower_bound == -1);
    bwreorder_options unmoved = {.start = BWREORDER_START_INPUT, .refine = BWREORDER_REFINE_NONE};
    assert(!bwreorder_csr(4, STARTS, COLUMNS, 1, &unmoved, perm, NULL, &report) && report.after.bandwidth == 3);
    unmoved.exact = BWREORDER_EXACT_INTERVAL;
    assert(!bwreorder_csr(4, STARTS, COLUMNS, 1, &unmoved, perm, NULL, &report) && report.after.bandwidth == 1);

    assert(!bwreorder_csr(4, STARTS, COLUMNS, 1, &(bwreorder_options){.solves = 1}, perm, NULL, &report));
    assert(report.after.bandwidth == 1 && sizeof(bwreorder_options) == 112);
    assert(!bwreorder_csr(4, STARTS, COLUMNS, 1, &(bwreorder_options){.effort = BWREORDER_EFFORT_LEAST}, perm, NULL, NULL));

    /* A triangle, and a line from one of its corners. */
    const int32_t element_starts[] = {1, 4, 6}, nodes[] = {1, 2, 4, 1, 3};
    assert(!bwreorder_elements(4, 2, element_starts, nodes, 1, NULL, perm, &report));
    assert(report.before.bandwidth == 3 && report.after.bandwidth == 2 && report.optimal);
    assert(bwreorder_elements(3, 2, element_starts, nodes, 1, NULL, perm, NULL) == BWREORDER_BAD_MATRIX);
    assert(strstr(bwreorder_last_error(), "node index 4"));
    assert(bwreorder_elements(4, 2, element_starts, nodes, 1, &(bwreorder_options){.separate = 1}, perm, NULL) == BWREORDER_BAD_OPTIONS);
    assert(sizeof unmoved.reserved == 13 * sizeof(int32_t) && sizeof report.reserved == 4 * sizeof(int64_t));

    const bwreorder_options defaults = {0};
    refused(BWREORDER_BAD_MATRIX, "n = -1", -1, STARTS, 1, defaults);
    refused(BWREORDER_BAD_MATRIX, "NULL", 4, NULL, 1, defaults);
    refused(BWREORDER_BAD_MATRIX, "begin at the base", 4, STARTS, 0, defaults);
    refused(BWREORDER_BAD_MATRIX, "column index 4", 3, STARTS, 1, defaults);
    refused(BWREORDER_BAD_MATRIX, "col_perm", 4, STARTS, 1, (bwreorder_options){.separate = 1});
    refused(BWREORDER_BAD_MATRIX, "blocks of 3", 4, STARTS, 1, (bwreorder_options){.block = 3});
    refused(BWREORDER_BAD_OPTIONS, "effort", 4, STARTS, 1, (bwreorder_options){.effort = 3});
    refused(BWREORDER_BAD_OPTIONS, "solves", 4, STARTS, 1, (bwreorder_options){.solves = -1});
    refused(BWREORDER_BAD_OPTIONS, "objective", 4, STARTS, 1, (bwreorder_options){.objective = 2});
    refused(BWREORDER_BAD_OPTIONS, "threads", 4, STARTS, 1, (bwreorder_options){.threads = -1});
    refused(BWREORDER_BAD_OPTIONS, "time_limit", 4, STARTS, 1, (bwreorder_options){.time_limit = NAN});
    refused(BWREORDER_BAD_OPTIONS, "reserved", 4, STARTS, 1, (bwreorder_options){.reserved = {[12] = 1}});
    assert(!bwreorder_csr(0, STARTS, NULL, 1, NULL, NULL, NULL, NULL) && !*bwreorder_last_error());
    check_blocks();
    check_interrupt();
    puts("the C interface holds");
}
