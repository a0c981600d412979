/* The two factors that ?gttrf or ?pttrf leaves. The first runs forwards and the second backwards.
 *
 * A row has two terms at most, so there is no update for a sweep to share or to guard. The plain
 * tier holds B so high that one attempt serves for solutions that decay, and it works in double in
 * every precision. What that cannot vouch for goes straight to the wide tier. */
#ifndef BLATRS_TRIDIAGONAL_H
#define BLATRS_TRIDIAGONAL_H

#include "factors/factor.h"
#include "kernels/kernels.h"

/* What a factor does in a row. */
enum recurrence_form {
    ELIMINATION,   /* L: one term, and perhaps an interchange */
    SUBSTITUTION,  /* U: two terms, and then the division */
    DIVISION_FIRST /* D L^H: the division, by a real pivot, and then one term */
};

/* Entry j of `near` joins rows j and j + 1, and entry j of `far` rows j and j + 2. Like the next
 * two structs, this has one layout in every precision. */
struct diagonals {
    enum recurrence_form form;
    const void *pivots, *near, *far;
};

struct recurrence {
    struct diagonals entries;
    struct integers interchanges; /* null for none */
    bool conjugate;
};

/* B is held at 2^this times its size. That leaves room for an x of up to 1e173, and for T to
 * amplify what underflows by 1e100. */
enum { RECURRENCE_EXPONENT = 448 };

struct recurrences {
    struct recurrence factor[MOST_FACTORS];
    int64_t order;
    bool has_floats;
};

INLINE bool interchanges_next(struct integers interchanges, int64_t row)
{
    return interchanges.at && integer_at(interchanges, row) != row + 1;
}

/* recurrence.c, in double alone. Rows of x are side by side: so many vectors, or one entry for
 * none. `largest` gets a real for each lane, which is NaN unless all of that lane is finite. It
 * returns false if a pivot is infinite or NaN, or is a complex one that cannot be divided by. */
typedef bool recurrence_solver(const struct recurrences *r, int vectors, const double *b,
                               ptrdiff_t b_step, double *x, double *largest);
/* The magnitude by which a probe, in room for a column, finds the factors to amplify an error. */
typedef int64_t recurrence_probe(const struct recurrences *r, double *room);

/* What the columns of one thread have found out about the factors. It starts as zeros. */
struct known_amplification {
    int64_t by_dominance, by_probe;
};

struct tridiagonal_solve {
    const struct factor *factors;
    enum goal goal;
    struct block b;
    int64_t columns;
    bool flushes;
    double *room;
    struct known_amplification *known;
    real *scale; /* these two are for the columns that are solved, and may be null */
    int64_t *exponent;
};

/* strips.c: solves for the columns of B and sets `solved` for each. If that is null, it stops at
 * the first strip in which any fails. The underflow flag must be clear. Returns how far it came. */
typedef int64_t tridiagonal_solver(const struct tridiagonal_solve *s, int64_t *solved);
ONE_FOR_EACH_SET(tridiagonal_solver, solve_tridiagonal)

/* The room that it needs, for a strip of that many columns and a spare column. */
INLINE size_t bytes_for_recurrences(int64_t order, int64_t columns)
{
    const struct kernels *kernels = chosen_kernels();
    const int64_t width =
        columns == 1 ? 1
        : SINGLE     ? kernels->strips.column_unit
                 : smaller(round_up(columns, kernels->strips.column_unit), kernels->strip_columns);
    return (size_t)(order * (width + 1) * PARTS) * sizeof(double);
}

#endif
