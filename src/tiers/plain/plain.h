/* The plain tier: substitution that knows no exponents. It solves in workspace, asks for a verdict,
 * and only then writes B. A column that fails keeps its input, for the sweep.
 *
 * Whether a column passes, and its bits if it does, follow from T and that column alone. */
#ifndef BLATRS_PLAIN_H
#define BLATRS_PLAIN_H

#include "base/pivot.h"
#include "host/memory.h"
#include "verdict/verdict.h"

struct plain_factor {
    const struct triangle *t;
    struct shared_survey *survey; /* made only for a solution with zeros or NaN in it */
    bool by_parts;                /* whether the verdict is on each part of a complex x */
    struct limits limits;
    struct pivot *pivots;    /* of a complex T */
    real least_beside_zeros; /* for thin strips; 0 until some have failed */

    /* For long strips. The first that comes to a block of rows prepares it for the rest. */
    int64_t prepared_rows;
    int32_t *first_column; /* for each block: those before it are zero */
    real *packed;          /* each block's columns side by side, or null if T is read in place */
};

/* What a factorization does to a strip beside its triangles. It is called before the first and
 * after each, with the count of those that are done. The rows of x are in the order of B's. */
typedef void strip_step(const void *context, int done, int vectors, real *x, ptrdiff_t row_step);

struct plain_system {
    struct plain_factor factor[MOST_FACTORS];
    int factors;
    struct interchanges interchanges;

    /* For strips. */
    bool flushes, has_narrow_limits;
    int64_t raising;  /* of those that fail: the exponent, MAX_EXPONENT for none, or 0 at first */
    bool streams;     /* whether B is too large for the caches */
    real *strip[2];   /* each factor reads one and writes the other */
    strip_step *step; /* may be null */
    const void *context;
};

/* strips.c: solves for the columns of B, a strip at a time, and sets `solved` for each. If that is
 * null it stops at the first strip in which any fails. It also stops once a survey has shown that T
 * is singular or not finite, and with such a T no column passes. Returns how far it came. */
typedef int64_t strips_solver(struct plain_system *s, const struct block *b, int64_t columns,
                              int64_t *solved);
ONE_FOR_EACH_SET(strips_solver, solve_strips)

/* one_column.c: returns whether it has solved. The underflow flag must be clear. */
typedef bool column_solver(struct plain_system *s, const struct block *b);
ONE_FOR_EACH_SET(column_solver, solve_one_column)

/* tiny.c: solves for all the columns or for none, and returns which. `second` may be null. */
enum { TINY_ORDER = 4, TINY_COLUMNS = 4 / PARTS };
typedef bool tiny_solver(const struct triangle *first, const struct triangle *second,
                         const struct interchanges *interchanges, const struct block *b,
                         int64_t columns);
ONE_FOR_EACH_SET(tiny_solver, solve_tiny)

/* A bound on what lay_out_strips takes. */
INLINE size_t strips_bytes(int64_t order, int64_t strip_columns)
{
    const size_t for_a_row = 2 * (size_t)strip_columns * PARTS * sizeof(scalar) +
                             MOST_FACTORS * (sizeof(struct pivot) + sizeof(int32_t));
    return (size_t)order * for_a_row + 6 * (size_t)CACHE_LINE;
}

INLINE void lay_out_strips(struct plain_system *s, struct arena *arena, int64_t strip_columns)
{
    const int64_t order = s->factor[0].t->order;
    for (int i = 0; i < 2; i++)
        s->strip[i] = take(arena, order * strip_columns * PARTS, sizeof(scalar));
    s->step = NULL;
    for (struct plain_factor *f = s->factor; f < s->factor + s->factors; f++) {
        f->pivots = take(arena, PARTS == 2 ? order : 0, sizeof *f->pivots);
        f->prepared_rows = 0;
        f->least_beside_zeros = 0;
        f->first_column = take(arena, order, sizeof *f->first_column);
        f->packed = NULL;
    }
}

/* Strips that flush are long, and have narrower limits, so that a solution which will leave the
 * range is given up early. Flushing could also take the lesser part of a complex entry. */
INLINE void set_strip_limits(struct plain_factor *f, bool is_narrow, struct pivot_sizes pivots)
{
    struct limits limits = widest_limits(SURVEY_OF_T);
    if (is_narrow) {
        limits.least = SINGLE ? limits.least : power_of_two(-400);
        limits.most = power_of_two(SINGLE ? 64 : 400);
    }
    limits.t = f->t;
    limits.survey = f->survey;
    f->limits = allow_for_pivots(limits, pivots);
    f->by_parts |= is_narrow;
}

#endif
