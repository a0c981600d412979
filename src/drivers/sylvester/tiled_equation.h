/* An equation while it is being solved. */
#ifndef BLATRS_TILED_EQUATION_H
#define BLATRS_TILED_EQUATION_H

#include "drivers/sylvester/sylvester.h"
#include "tiers/sweep/doubt.h"
#include "verdict/survey.h"

/* Where an antidiagonal has fewer tiles than there are threads, several share a tile's updates. */
enum { MOST_ROW_PARTS = 4 };

struct tiled_equation {
    const struct sylvester *s;
    struct pivot_limits limits;
    int64_t tile, tile_rows, tile_columns;
    bool uses_gemm, may_flush;
    real *x; /* 2^exponent times the solved tiles: a panel of `width` for each column of them */
    int64_t width, exponent;
    real *scratch; /* for each thread */
    int64_t scratch_reals;
    real *block_norms; /* for BLOCKED_TRSYL: one for each row of L, and then of M */

    int64_t antidiagonal, row_parts;
    struct tile_outcome *outcomes; /* of its tiles, from the leftmost */
    int64_t largest_x;             /* the magnitude of the true value */
    int64_t smallest;              /* as in an outcome, and with C */
    int64_t least_factor;  /* the magnitude of the least by which a step can multiply a number */
    bool overflowed_first; /* X, before anything could have underflowed */
    bool lacks_memory;     /* for a native solve, which then leaves C alone */

    /* For the probe, which has an error in place of C. */
    int64_t *exponents; /* that the sweep had before each antidiagonal, and at the end */
    bool is_probe;

    bool singular, raised, is_too_large; /* the last if even LAPACK's callers get a scale */
};

INLINE void forget_outcomes(struct tiled_equation *e)
{
    e->largest_x = MAGNITUDE_OF_ZERO;

    e->overflowed_first = false;
    e->singular = e->raised = e->is_too_large = false;
}

INLINE void include_outcome(struct tiled_equation *e, const struct tile_outcome *o)
{
    e->exponent = smaller(e->exponent, o->exponent);
    e->largest_x = larger(e->largest_x, magnitude((double)o->largest) - o->exponent);
    const struct scaling back = scaling_by(larger(0, -o->exponent));
    e->is_too_large |= !(o->largest * back.first * back.second <= REAL_MAX);
    e->smallest = smaller(e->smallest, o->smallest);
    e->singular |= o->singular;
    e->raised |= o->raised;
}

/* LAPACK's callers mostly ignore the scale, so for them it is 1 whenever it can be. */
INLINE int64_t exponent_of_answer(const struct tiled_equation *e)
{
    return e->s->routine == NATIVE_SYLVESTER || e->is_too_large
               ? final_exponent(SOLUTION, e->largest_x)
               : 0;
}

INLINE struct rows span_of(const struct triangle *t, int64_t tile, int64_t index)
{
    return (struct rows){cut_at(t, index * tile), cut_at(t, (index + 1) * tile)};
}

/* Its rows run as those of L do. */
INLINE struct block panel_of(const struct tiled_equation *e, int64_t column)
{
    const int64_t order = e->s->l.order, row = e->width * PARTS;
    return in_direction_of(&e->s->l, (struct block){e->x + column * order * row, row, PARTS},
                           order);
}

enum { FEW_ENTRIES = 36 }; /* for which a kernel is not worth calling */

/* Its sizes are those of the finite entries. */
INLINE struct range range_of_entries(int64_t rows, int64_t columns, struct const_block a)
{
    if (rows * columns > FEW_ENTRIES) {
        const struct range all = chosen_kernels()->block_range(rows, columns, a);
        if (all.finite)
            return all;
    }
    struct range range = {REAL_MAX, 0, true};
    for (int64_t j = 0; j < columns; j++)
        for (int64_t i = 0; i < rows; i++)
            include_entry(&range, const_entry(a, i, j));
    return range;
}

/* Takes note of its least entry, and returns the largest. */
INLINE real measure_tile(struct tile_outcome *o, int64_t rows, int64_t columns, struct block x)
{
    const struct range range = range_of_entries(rows, columns, as_const(x));
    o->smallest = smaller(o->smallest, magnitude((double)range.smallest_nonzero) - o->exponent);
    return range.largest;
}

/* The verdict's third ground, with a survey as its witness. The CPU's flag will not do, since
 * compilers let the scalar code of a pivot compute what it then does not use. */
INLINE bool rules_out_underflow(const struct tiled_equation *e, int64_t smallest, int64_t exponent)
{
    return smallest + exponent + e->least_factor >= SAFE_MAGNITUDE;
}

/* A tile of X in its panel, and its place in C. */
struct tile_of_x {
    struct rows rows, columns;
    int64_t height, width;
    struct block x, c;
};

INLINE struct tile_of_x rows_of_x(const struct tiled_equation *e, struct rows rows, int64_t j)
{
    const struct rows columns = span_of(&e->s->m, e->tile, j);
    return (struct tile_of_x){rows,
                              columns,
                              rows.end - rows.first,
                              columns.end - columns.first,
                              block_from(panel_of(e, j), rows.first, 0),
                              block_from(e->s->c, rows.first, columns.first)};
}

/* antidiagonals.c: the first starts at the equation's exponent, and leaves C alone. The second
 * overwrites C with X. */
void TYPED(sweep_antidiagonals)(struct tiled_equation *e, struct helpers *helpers, int thread);
void TYPED(store_equation)(struct tiled_equation *e, struct helpers *helpers, int thread);

/* wide_equation.c: as a sweep, but with X at the exponent of the answer. Returns false, and changes
 * nothing, if it has no memory. */
bool TYPED(solve_equation_widely)(struct tiled_equation *e);
/* Single precision first tries this, with a promoted struct sylvester: see solve/in_double.h. */
int DOUBLE_TYPED(solve_promoted_equation)(void *equation);

/* tiers.c: overwrites C with X, unless a pivot is zero or it lacks memory. */
owner_task TYPED(solve_through_tiers);

/* in_place.c: the same for LAPACK's routines, slowly, with no workspace. */
void TYPED(solve_equation_in_place)(struct tiled_equation *e);

#endif
