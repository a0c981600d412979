/* Solves with the L of a band LU. Its interchanges make it no triangle, so the sweep cannot take
 * it. An estimate needs only what is near the largest entry, so a column that grows is scaled
 * whole. */
#include "condest/factored.h"

enum {
    GROUP = 8,              /* columns that share a pass over L */
    SUM_BITS = 42,          /* room for all the terms that a row can gather */
    DROP = MAX_EXPONENT / 2 /* how far below the limit a column is brought */
};

/* Scaling soon turns old rows to zero, and passes over them no more: that keeps the time linear. */
struct guarded_column {
    real *x;
    int64_t *exponent;
    int64_t first, end; /* the rows outside these were zero at the latest scaling */
    int64_t scaled_at;
};

bool TYPED(are_band_pivots)(struct integers pivots, int64_t order, int64_t band)
{
    bool legal = pivots.at || order == 0;
    for (int64_t i = 0; i < order && legal; i++) {
        const int64_t pivot = integer_at(pivots, i);
        legal = pivot > i && pivot <= order && pivot - 1 - i <= band;
    }
    return legal;
}

static void scale_rows(real *x, int64_t first, int64_t end, int64_t k)
{
    const struct scaling scaling = scaling_by(k);
#pragma omp simd
    for (int64_t i = first * PARTS; i < end * PARTS; i++)
        x[i] = x[i] * scaling.first * scaling.second;
}

static NOINLINE void bring_down(struct guarded_column *c, const struct band_lower *l, int64_t row,
                                int64_t limit)
{
    const int64_t k = limit - DROP - magnitude((double)size_of(c->x + row * PARTS));
    const int64_t touched_end =
        larger(row, c->scaled_at) + smaller(l->band, l->multipliers.order) + 1;
    c->first = smaller(c->first, smaller(row, c->scaled_at));
    c->end = larger(c->end, smaller(touched_end, l->multipliers.order));
    c->scaled_at = row;
    *c->exponent += k;
    scale_rows(c->x, c->first, c->end, k);
    while (c->first < row && size_of(c->x + c->first * PARTS) == 0)
        c->first++;
    while (c->end > row + 1 && size_of(c->x + (c->end - 1) * PARTS) == 0)
        c->end--;
}

INLINE void interchange(real *x, int64_t one, int64_t other)
{
    real kept[PARTS];
    copy_entry(kept, x + one * PARTS);
    copy_entry(x + one * PARTS, x + other * PARTS);
    copy_entry(x + other * PARTS, kept);
}

/* x[1:] -= l x[0] */
INLINE void eliminate(real *restrict x, const real *restrict l, int64_t count)
{
    const real re = x[0], im = x[PARTS - 1];
#pragma omp simd
    for (int64_t i = 0; i < count * PARTS; i += PARTS) {
        if (PARTS == 2)
            x[i + 3] -= l[i] * im + l[i + 1] * re;
        x[i + PARTS] -= PARTS == 2 ? l[i] * re - l[i + 1] * im : l[i] * re;
    }
}

/* x[0] -= l^H x[1:] */
INLINE void gather(real *restrict x, const real *restrict l, int64_t count)
{
    real re = 0, im = 0;
    for (int64_t i = 0; i < count * PARTS; i += PARTS) {
        re += PARTS == 2 ? l[i] * x[i + 2] + l[i + 1] * x[i + 3] : l[i] * x[i + 1];
        if (PARTS == 2)
            im += l[i] * x[i + 3] - l[i + 1] * x[i + 2];
    }
    x[PARTS - 1] -= im;
    x[0] -= re;
}

INLINE void solve_group(const bool adjoint, const struct band_lower *l, int64_t limit,
                        struct guarded_column *columns, int64_t count)
{
    const int64_t order = l->multipliers.order;
    const real most = power_of_two(limit);
    for (int64_t turn = 0; turn < order; turn++) {
        const int64_t row = adjoint ? order - 1 - turn : turn,
                      pivot = integer_at(l->pivots, row) - 1;
        const struct run below = off_diagonal_run(&l->multipliers, row);
        for (struct guarded_column *c = columns; c < columns + count; c++) {
            real *x = c->x + row * PARTS;
            if (adjoint)
                gather(x, below.lowest_address, below.count);
            else if (pivot != row)
                interchange(c->x, row, pivot);
            if (size_of(x) > most)
                bring_down(c, l, row, limit);
            if (!adjoint)
                eliminate(x, below.lowest_address, below.count);
            else if (pivot != row)
                interchange(c->x, row, pivot);
        }
    }
}

static void normalise(const struct guarded_column *c, int64_t order)
{
    real peak = 0;
#pragma omp simd reduction(max : peak) simdlen(8)
    for (int64_t i = 0; i < order * PARTS; i++)
        peak = real_max(peak, real_abs(c->x[i]));
    const int64_t k = peak == 0 ? 0 : -magnitude((double)peak);
    scale_rows(c->x, 0, order, k);
    *c->exponent += k;
}

void TYPED(solve_band_lower)(const struct band_lower *l, real largest, bool adjoint,
                             const struct probes *probes)
{
    const int64_t order = probes->order;
    const int64_t limit = MAX_EXPONENT - SUM_BITS - larger(0, magnitude((double)largest));
    set_flushing(FLUSHES && !SINGLE && limit > DROP);
    for (int64_t first = 0; first < probes->count; first += GROUP) {
        struct guarded_column columns[GROUP];
        const int64_t count = smaller(GROUP, probes->count - first);
        for (int64_t j = 0; j < count; j++)
            columns[j] = (struct guarded_column){probes->x + (first + j) * order * PARTS,
                                                 probes->exponent + first + j, 0, order, 0};
        if (adjoint)
            solve_group(true, l, limit, columns, count);
        else
            solve_group(false, l, limit, columns, count);
        for (int64_t j = 0; j < count && adjoint; j++)
            normalise(&columns[j], order);
    }
    set_flushing(false);
}
