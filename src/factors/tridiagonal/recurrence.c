/* Unguarded substitution with tridiagonal factors. A lone column takes the same vector operations
 * as a strip, and so has the same bits. Compiled for each instruction set. */
#include "factors/tridiagonal/tridiagonal.h"
#include "kernels/quotient.h"
#include "kernels/register_block.h"
#include "tiers/sweep/doubt.h"

#if !SINGLE

/* In place of a count of vectors. The probe is a lone column with an error in every row. */
enum { LONE = 0, PROBE = -1 };

struct pass {
    vec largest[STRIP_VECTORS], flaws[STRIP_VECTORS];
    struct recurrence factor;
    int64_t order;
    const real *b;
    ptrdiff_t b_step;
    real *x;
    bool has_floats, has_sound_pivots;
};

INLINE real real_at(const struct pass *p, const void *array, int64_t i)
{
    return p->has_floats ? (real)((const float *)array)[i] : ((const real *)array)[i];
}

/* r - a[j] x */
INLINE vec less_term(const struct pass *p, vec r, const void *a, int64_t j, vec x)
{
    r = vec_multiply_subtract(vec_splat(real_at(p, a, j * PARTS)), x, r);
    return PARTS == 1
               ? r
               : vec_multiply_subtract(vec_splat(real_at(p, a, j * PARTS + PARTS - 1)),
                                       vec_rotate(x, rotation_signs(p->factor.conjugate)), r);
}

INLINE struct pivot pivot_in_row(struct pass *p, const bool is_complex, int64_t i)
{
    const void *d = p->factor.entries.pivots;
    struct pivot pivot = {1, 0, real_at(p, d, is_complex ? 2 * i : i)};
    if (is_complex) {
        const real im = real_at(p, d, 2 * i + 1);
        pivot = pivot_of_parts(pivot.divisor, p->factor.conjugate ? -im : im);
    }
    p->has_sound_pivots &= real_abs(pivot.divisor) <= REAL_MAX;
    return pivot;
}

INLINE vec random_errors(const bool backwards, int64_t i, real weight)
{
    const int64_t counter = 6 * i + 3 * (int64_t)backwards;
    return vec_multiply(vec_pairs(random_error(counter), random_error(counter + PARTS - 1)),
                        vec_splat(weight * power_of_two(PROBE_EXPONENT)));
}

/* The first factor raises its row of B. An error in a quotient equals one in the numerator that is
 * `pivot` times as large. */
INLINE vec take_row(const int vectors, const bool backwards, const struct pass *p, int64_t i,
                    ptrdiff_t v, real pivot)
{
    if (vectors == PROBE && !backwards)
        return random_errors(backwards, i, real_max(1, real_abs(pivot)));
    const real *row =
        backwards ? p->x + i * (vectors > 0 ? vectors * LANES : PARTS) : p->b + i * p->b_step;
    const vec r = vectors > 0 ? vec_load(row + v * LANES) : vec_pairs(row[0], row[PARTS - 1]);
    if (vectors == PROBE)
        return vec_add(r, random_errors(backwards, i, real_max(1, real_abs(pivot))));
    return backwards ? r : vec_multiply(r, vec_splat(power_of_two(RECURRENCE_EXPONENT)));
}

INLINE vec perturbed(const int vectors, const bool backwards, int64_t i, vec x)
{
    return vectors != PROBE
               ? x
               : vec_multiply(x, vec_splat(1 + random_error(6 * i + 3 * (int64_t)backwards + 2) *
                                                   PERTURBATION));
}

INLINE void give_row(const int vectors, const bool backwards, struct pass *p, int64_t i,
                     ptrdiff_t v, vec x)
{
    if (vectors > 0) {
        vec_store(p->x + (i * vectors + v) * LANES, x);
    } else {
        p->x[i * PARTS + PARTS - 1] = x[PARTS - 1];
        p->x[i * PARTS] = x[0];
    }
    if (backwards) {
        p->largest[v] = vec_max(p->largest[v], vec_abs(x));
        p->flaws[v] = vec_multiply_add(x, vec_splat(0), p->flaws[v]);
    }
}

#define EACH_VECTOR \
    UNROLLED        \
    for (ptrdiff_t v = 0; v < (vectors > 0 ? vectors : 1); v++)

/* The row that is carried along is the one that the next interchange may take. */
INLINE void eliminate_rows(const int vectors, const bool backwards, struct pass *p)
{
    const int64_t step = backwards ? -1 : 1, first = backwards ? p->order - 1 : 0,
                  last = p->order - 1 - first;
    const void *l = p->factor.entries.near;
    vec carried[STRIP_VECTORS];
    EACH_VECTOR carried[v] = take_row(vectors, backwards, p, first, v, 1);
    for (int64_t i = first; i != last; i += step) {
        const int64_t j = i - backwards;
        const bool interchanges = interchanges_next(p->factor.interchanges, j);
        EACH_VECTOR
        {
            const vec own = perturbed(vectors, backwards, i, carried[v]),
                      next = take_row(vectors, backwards, p, i + step, v, 1);
            if (!interchanges) {
                give_row(vectors, backwards, p, i, v, own);
                carried[v] = less_term(p, next, l, j, own);
            } else {
                give_row(vectors, backwards, p, i, v,
                         backwards ? less_term(p, next, l, j, own) : next);
                carried[v] = backwards ? own : less_term(p, own, l, j, next);
            }
        }
    }
    EACH_VECTOR give_row(vectors, backwards, p, last, v, carried[v]);
}

INLINE void substitute_rows(const int vectors, const bool backwards, const bool divides_first,
                            struct pass *p)
{
    const struct diagonals t = p->factor.entries;
    const bool is_complex = PARTS == 2 && !divides_first;
    vec last[STRIP_VECTORS], before[STRIP_VECTORS];
    EACH_VECTOR last[v] = before[v] = vec_splat(0);
    for (int64_t k = 0; k < p->order; k++) {
        const int64_t i = backwards ? p->order - 1 - k : k;
        const struct pivot pivot = pivot_in_row(p, is_complex, i);
        EACH_VECTOR
        {
            vec r = take_row(vectors, backwards, p, i, v, pivot.divisor);
            if (divides_first)
                r = vec_divide(r, vec_splat(pivot.divisor));
            else if (k > 1)
                r = less_term(p, r, t.far, backwards ? i : i - 2, before[v]);
            if (k > 0)
                r = less_term(p, r, t.near, backwards ? i : i - 1, last[v]);
            if (!divides_first)
                r = divide_by(is_complex, r, in_all_lanes(pivot));
            before[v] = last[v];
            last[v] = perturbed(vectors, backwards, i, r);
            give_row(vectors, backwards, p, i, v, last[v]);
        }
    }
}

INLINE bool solve_with_both(const int vectors, const struct recurrences *r, const real *b,
                            ptrdiff_t b_step, real *x, real *largest)
{
    struct pass p = {.factor = r->factor[0],
                     .order = r->order,
                     .b = b,
                     .b_step = b_step,
                     .has_floats = r->has_floats,
                     .has_sound_pivots = true};
    p.x = x;
    if (p.factor.entries.form == ELIMINATION)
        eliminate_rows(vectors, false, &p);
    else
        substitute_rows(vectors, false, false, &p);
    p.factor = r->factor[1];
    if (p.factor.entries.form == ELIMINATION)
        eliminate_rows(vectors, true, &p);
    else if (p.factor.entries.form == SUBSTITUTION)
        substitute_rows(vectors, true, false, &p);
    else
        substitute_rows(vectors, true, true, &p);
    EACH_VECTOR vec_store(largest + v * LANES, vec_add(p.largest[v], p.flaws[v]));
    return p.has_sound_pivots;
}

recurrence_solver FOR_THIS_SET(solve_recurrences);
recurrence_probe FOR_THIS_SET(probe_recurrences);

NOINLINE bool FOR_THIS_SET(solve_recurrences)(const struct recurrences *r, int vectors,
                                              const double *b, ptrdiff_t b_step, double *x,
                                              double *largest)
{
    return vectors == LONE
               ? solve_with_both(LONE, r, b, b_step, x, largest)
               : WITH_CONSTANT_VECTORS(solve_with_both, vectors, r, b, b_step, x, largest);
}

int64_t FOR_THIS_SET(probe_recurrences)(const struct recurrences *r, double *room)
{
    real largest[LANES];
    if (!solve_with_both(PROBE, r, NULL, 0, room, largest) || !is_finite(largest))
        return NO_MAGNITUDE;
    return larger(0, magnitude(size_of(largest)) - PROBE_EXPONENT) + margin_of_probe(r->order);
}

#endif
