/* The plain tier: substitution that knows no exponents. It solves a strip of columns in workspace,
 * checks it, and only then writes B. A column that fails keeps its input, for the careful tier.
 *
 * Whether a column passes, and its bits if it does, follow from T and that column alone. */
#ifndef BLATRS_PLAIN_H
#define BLATRS_PLAIN_H

#include "base/exponent.h"
#include "base/pivot.h"
#include "host/memory.h"
#include "factors/indefinite/block.h"
#include "verdict/survey.h"

enum { LONG_STRIP = 129 }; /* from here on underflow is flushed, and the limits are narrower */

struct plain_factor {
    const struct triangle *t;
    struct shared_survey *survey; /* made only for a solution with zeros or NaN in it */
    real least_pivot, largest_pivot;
    real least, most;     /* the limits of x */
    struct pivot *pivots; /* of a complex T */
    /* Whether each part of a complex x is held to them, and not just the larger. It must be
     * wherever the lesser could be lost although plain substitution keeps it: by flushing, or
     * before a factor that the caller would have applied sooner. */
    bool by_parts;

    /* For long strips. The first that comes to a block of rows prepares it for the rest. */
    int64_t prepared_rows;
    int32_t *first_column; /* for each block: those before it are zero */
    real *packed;          /* each block's columns side by side, or null if T is read in place */
};

/* See gathered.h. */
struct gathered_factors {
    const struct triangle *given; /* null unless they are indefinite */
    real *room, *divisors;
    struct triangle t[2];
    struct shared_survey surveys[2];
};

struct plain_system {
    struct plain_factor factor[MOST_FACTORS];
    int factors;
    struct interchanges interchanges;
    enum goal goal;
    real *strip[2]; /* each factor reads one and writes the other */
    struct gathered_factors gathered;
};

/* Solves for the columns of B, strip by strip, and sets `solved` for each. If that is null it stops
 * at the first strip in which any fails. It also stops once a survey has shown that T is singular
 * or not finite, and with such a T no column passes. Returns how far it came. */
typedef int64_t strips_solver(struct plain_system *s, const struct block *b, int64_t columns,
                              int64_t *solved);
ONE_FOR_EACH_SET(strips_solver, solve_strips)

/* one_column.c: returns whether it has solved. It needs no workspace of the system's, but the
 * underflow flag must be down. */
typedef bool column_solver(struct plain_system *s, const struct block *b);
ONE_FOR_EACH_SET(column_solver, solve_one_column)

/* indefinite.c: the same with the two triangles of symmetric indefinite factors, for all of some
 * columns or for none. It leaves the flag down. The order of its sums follows from the columns of
 * the whole call, which has at most MOST_FEW_COLUMNS. */
typedef bool indefinite_solver(const struct triangle *t, const struct block *b, int64_t columns,
                               int64_t columns_of_call);
ONE_FOR_EACH_SET(indefinite_solver, solve_indefinite_columns)

/* What that takes from the stack: the divisors, and 1, 2 or 4 columns. */
INLINE size_t bytes_by_pivots(int64_t order, int64_t columns_of_call)
{
    const int64_t width = columns_of_call > 2 ? MOST_FEW_COLUMNS : columns_of_call;
    return (size_t)(order * (1 + width * PARTS)) * sizeof(real);
}

/* In place and with no check, for a contiguous column. It divides by each pivot as soon as it has
 * eliminated with it, which matters only for interchanges that reach back. It returns false if
 * a quotient has underflowed, which need not raise the flag. */
typedef bool literal_solver(const struct triangle *t, const struct block *b);
ONE_FOR_EACH_SET(literal_solver, solve_indefinite_literally)

/* tiny.c: solves for all the columns or for none, and returns which. */
enum { TINY_ORDER = 4, TINY_COLUMNS = 4 / PARTS };
typedef bool tiny_solver(const struct triangle *t, int factors,
                         const struct interchanges *interchanges, const struct block *b,
                         int64_t columns);
ONE_FOR_EACH_SET(tiny_solver, solve_tiny)

/* band.c: the same for bands, in workspace that the caller lends. */
struct plain_band {
    const struct panel_kernels *kernels;
    struct block rows;
    const struct extremes *extremes;
    real *smallest, *smallest_nonzero; /* for each column: of its parts, over all the factors */
};

void TYPED(solve_band_plainly)(struct plain_system *system, const struct plain_band *s,
                               struct block b, int64_t columns, int64_t *solved);

/* The reals in a packed triangle, for any height of block. */
INLINE int64_t packed_reals(int64_t order)
{
    return (order + MOST_BLOCK_ROWS) * (order + MOST_BLOCK_ROWS) / 2 * PARTS;
}

/* A bound on the workspace of a system that does not pack. */
INLINE size_t plain_bytes(const struct triangle *t, int64_t strip_columns)
{
    const size_t for_a_row = 2 * (size_t)strip_columns * PARTS * sizeof(scalar) +
                             MOST_FACTORS * (sizeof(struct pivot) + sizeof(int32_t));
    const size_t gathered = t->symmetry ? (size_t)(padded_rows(t->order) + 1) * sizeof(scalar) : 0;
    return (size_t)t->order * (for_a_row + gathered) + 8 * (size_t)CACHE_LINE;
}

INLINE void lay_out_plain(struct plain_system *s, struct arena *arena, int64_t strip_columns,
                          bool packs)
{
    const int64_t order = s->factor[0].t->order;
    for (int i = 0; i < 2; i++)
        s->strip[i] = take(arena, order * strip_columns * PARTS, sizeof(scalar));
    s->gathered.given = s->factor[0].t->symmetry ? s->factor[0].t : NULL;
    if (s->gathered.given) {
        s->gathered.room = take(arena, padded_rows(order) * order, sizeof(scalar));
        s->gathered.divisors = take(arena, order, sizeof(real));
    }
    for (struct plain_factor *f = s->factor; f < s->factor + s->factors; f++) {
        f->pivots = take(arena, PARTS == 2 ? order : 0, sizeof *f->pivots);
        f->prepared_rows = 0;
        f->first_column = take(arena, order, sizeof *f->first_column);
        f->packed = packs && !f->t->symmetry && has_contiguous_columns(f->t->entries)
                        ? take(arena, packed_reals(order), sizeof(real))
                        : NULL;
    }
}

#endif
