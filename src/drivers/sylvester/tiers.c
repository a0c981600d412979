/* An equation through the tiers: the sweep, and wide arithmetic if underflow may have harmed that.
 */
#include "drivers/sylvester/tiled_equation.h"

#include <stdlib.h>

/* The magnitude of what underflow may have done to the true X; NO_MAGNITUDE if there is no memory.
 * The probe is a second sweep, with an error for each loss that the first can have had. */
static int64_t bound_error(const struct tiled_equation *e, struct helpers *helpers, int thread)
{
    const int64_t m = e->s->l.order, n = e->s->m.order;
    const size_t lead = in_lines(1, sizeof *e);
    char *memory = blatrs_allocate(lead + in_lines(e->tile_columns * m * e->width, sizeof(scalar)));
    if (!memory)
        return NO_MAGNITUDE;
    struct tiled_equation *probe = memcpy(memory, e, sizeof *e);
    probe->x = (real *)(void *)(memory + lead);
    probe->is_probe = true;
    /* A tile's losses count at its last exponent. For an X that overflows that would count the
     * growth in each tile twice, so they count at its first, but no higher than one that fits could
     * be held. */
    for (int64_t i = 0; i < e->tile_rows + e->tile_columns - 1; i++)
        probe->exponents[i] = e->is_too_large ? smaller(0, e->exponents[i]) : e->exponents[i + 1];
    probe->exponent = probe->exponents[0];
    probe->may_flush = false;
    TYPED(sweep_antidiagonals)(probe, helpers, thread);
    const int64_t amplified = probe->largest_x - PROBE_EXPONENT;
    free(memory);
    /* Each entry may lose once for each of its terms, and the losses may all add up. */
    const int64_t losses = magnitude((double)(m + n) * sqrt((double)m * (double)n)) + 2;
    return MIN_EXPONENT + losses + PROBE_MARGIN + larger(amplified, -e->exponent);
}

/* The true magnitude of the least entry of X. Zeros count, and NaN does not. */
static int64_t least_entry(const struct tiled_equation *e)
{
    real least = REAL_MAX;
    for (int64_t tile = 0; tile < e->tile_columns; tile++) {
        const struct tile_of_x t = rows_of_x(e, (struct rows){0, e->s->l.order}, tile);
        for (int64_t i = 0; i < t.height; i++)
            for (int64_t j = 0; j < t.width; j++)
                least = real_min(size_of(entry(t.x, i, j)), least);
    }
    return magnitude((double)least) - e->exponent;
}

/* Of an X that is sure to overflow, only a small residual is promised. Otherwise an error must be
 * too small to store, or under a roundoff of every entry. Where that cannot be had, as X seems to
 * overflow or the range is that of single precision, it must be under a roundoff of the norm. An X
 * that fits must also lose no more than in substitution with no scaling. */
static bool sweep_stands(const struct tiled_equation *e, struct helpers *helpers, int thread)
{
    if (rules_out_underflow(e, e->smallest, e->exponent) || e->overflowed_first)
        return true;
    const int64_t exponent = exponent_of_answer(e);
    if (!e->is_too_large && e->exponent < 0)
        return false;
    const int64_t error = bound_error(e, helpers, thread);
    return error <= MIN_EXPONENT - DIGITS - exponent ||
           ((SINGLE || e->is_too_large) && error <= e->largest_x - DIGITS) ||
           error < least_entry(e) - DIGITS;
}

INLINE bool is_pivot_1x1(const struct triangle *t, int64_t i)
{
    return cut_at(t, i) == i && !starts_pivot_2x2(t, i);
}

/* Whether a pivot under 1, even once it is raised, is what is left of two eigenvalues whose
 * products with its unknown overflow. LAPACK always scales such an X, and its own tests go on to
 * form those products. */
static bool has_overflowing_terms(const struct tiled_equation *e)
{
    const struct triangle *l = &e->s->l, *m = &e->s->m;
    const struct scaling down = scaling_by(e->exponent);
    const real most = REAL_MAX * down.first * down.second;
    for (int64_t column = 0; column < e->tile_columns; column++) {
        const struct rows span = span_of(m, e->tile, column);
        for (int64_t k = 0; k < l->order * (span.end - span.first); k++) {
            const int64_t i = k % l->order, j = span.first + k / l->order;
            const real *of_l = const_entry(l->entries, i, i);
            const real x = size_of(entry(panel_of(e, column), i, j - span.first));
            real pivot[PARTS];
            add_eigenvalues(pivot, l, i, e->s->sign, m, j);
            if (size_of(of_l) * x > most && x <= REAL_MAX && sum_of_parts(pivot) < 1 &&
                is_pivot_1x1(l, i) && is_pivot_1x1(m, j))
                return true;
        }
    }
    return false;
}

void TYPED(solve_through_tiers)(void *job, struct helpers *helpers, int thread)
{
    struct tiled_equation *e = job;
    TYPED(sweep_antidiagonals)(e, helpers, thread);
    if (e->singular)
        return;
    if (!sweep_stands(e, helpers, thread) && !TYPED(solve_equation_widely)(e))
        e->lacks_memory = e->s->routine == NATIVE_SYLVESTER;
    e->is_too_large |= e->largest_x > e->limits.limit &&
                       e->limits.largest * REAL_LIMIT(EPSILON) < 1 && has_overflowing_terms(e);
    if (!e->lacks_memory && !e->singular)
        TYPED(store_equation)(e, helpers, thread);
}
