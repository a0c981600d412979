#include "drivers/condest/factored.h"
#include "solve/route.h"

enum { SUMS = 1024 }; /* of columns, at once */

/* A norm needs fewer digits than the search does, so single precision can sum in its own. */
static double sum_of_run(struct run run, struct scaling scaling)
{
    if (PARTS == 1 && SINGLE && scaling.first == 1)
        return (double)chosen_kernels()->sum_of_magnitudes(run.count, run.lowest_address);
    return sum_of_moduli(run.count, run.lowest_address, scaling);
}

/* Adds up the `count` columns from `first`, of a T whose rows are contiguous. `sums` is in memory
 * order, like each row. */
static void add_rows(const struct triangle *t, int64_t first, int64_t count, struct scaling scaling,
                     double *sums)
{
    const bool reversed = t->entries.row_step < 0;
    for (int64_t row = first + 1; row < smaller(t->order, first + count + t->band); row++) {
        const int64_t start = larger(first, row - t->band), end = smaller(first + count, row);
        const real *run = const_entry(t->entries, row, reversed ? end - 1 : start);
        double *to = sums + (reversed ? first + count - end : start - first);
#pragma omp simd
        for (int64_t i = 0; i < end - start; i++)
            to[i] += scaled_modulus(run + i * PARTS, scaling);
    }
}

struct column_sums {
    struct triangle t;
    struct scaling scaling;
    _Atomic int64_t largest; /* its bits, which are ordered as the sums are */
};

static void sum_columns(void *context, int64_t first_piece, int64_t end_piece, int thread)
{
    struct column_sums *c = context;
    const struct triangle *t = &c->t;
    const struct scaling scaling = c->scaling;
    const bool by_columns = has_contiguous_columns(t->entries), reversed = t->entries.row_step < 0;
    const int64_t end = smaller(t->order, end_piece * PASS_COLUMNS);
    const real one[PARTS] = {1};
    double sums[SUMS], norm = 0;
    (void)thread;
    for (int64_t first = first_piece * PASS_COLUMNS; first < end; first += SUMS) {
        const int64_t count = smaller(SUMS, end - first);
        memset(sums, 0, (size_t)count * sizeof *sums);
        for (int64_t j = first; j < first + count; j++)
            sums[reversed ? first + count - 1 - j : j - first] =
                scaled_modulus(t->unit ? one : const_entry(t->entries, j, j), scaling) +
                (by_columns ? sum_of_run(off_diagonal_run(t, j), scaling) : 0);
        if (!by_columns)
            add_rows(t, first, count, scaling, sums);
        for (int64_t j = 0; j < count; j++)
            norm = sums[j] > norm ? sums[j] : norm;
    }
    raise_to(&c->largest, (int64_t)bits_of(norm));
}

static double scaled_norm(const struct triangle *t, int64_t exponent, const struct caller *caller)
{
    struct column_sums c = {*t, scaling_by(exponent), 0};
    blatrs_run_copied_loop(threads_for_a_pass(t, caller),
                           (struct loop){sum_columns, &c, divide_up(t->order, PASS_COLUMNS)},
                           sizeof c, caller);
    return double_of((uint64_t)c.largest);
}

struct wide_real TYPED(triangle_norm)(const struct triangle *t, const struct caller *caller)
{
    const double plain = scaled_norm(t, 0, caller);
    if (plain > 0x1p-400 && plain < 0x1p400)
        return wide_real_of(plain, 0);

    /* With the largest entry brought to 1, no square or sum overflows. */
    real largest = chosen_kernels()->range(t).largest;
    for (int64_t j = 0; j < t->order; j++)
        largest = real_max(largest, t->unit ? 1 : size_of(const_entry(t->entries, j, j)));
    const int64_t peak = magnitude((double)largest);
    return wide_real_of(scaled_norm(t, -peak, caller), (double)peak);
}
