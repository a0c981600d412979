/* Symmetric indefinite factors in the plain tier. Each function takes the two of them. */
#ifndef BLATRS_INDEFINITE_PLAIN_H
#define BLATRS_INDEFINITE_PLAIN_H

#include "factors/indefinite/block.h"
#include "tiers/plain/plain.h"

/* by_pivots.c: solves for all of some columns or for none, and returns which. The underflow flag
 * must be clear, and is left so. The order of its sums follows from the columns of the whole call,
 * which has at most MOST_FEW_COLUMNS. */
typedef bool pivots_solver(const struct factor *factors, const struct block *b, int64_t columns,
                           int64_t columns_of_call);
ONE_FOR_EACH_SET(pivots_solver, solve_by_pivots)

/* What that takes from the stack: the divisors, and 1, 2 or 4 columns. */
INLINE size_t bytes_by_pivots(int64_t order, int64_t columns_of_call)
{
    const int64_t width = columns_of_call > 2 ? MOST_FEW_COLUMNS : columns_of_call;
    return (size_t)(order * (1 + width * PARTS)) * sizeof(real);
}

/* In place and with no verdict, for a contiguous column. It divides by each pivot as soon as it has
 * eliminated with it, which matters only for interchanges that reach back. It returns false if
 * a quotient has underflowed, which need not raise the flag. */
typedef bool literal_solver(const struct factor *factors, const struct block *b);
ONE_FOR_EACH_SET(literal_solver, solve_indefinite_literally)

/* With all its interchanges made in a copy, L is a true triangle, and the strips take it and its
 * transpose as they take any two. */
struct gathered_factors {
    struct indefinite given;
    struct triangle t[2];
    struct shared_survey surveys[2];
    real *divisors;
    bool flushes;
};

INLINE size_t gathered_bytes(int64_t order)
{
    return in_lines(1, sizeof(struct gathered_factors)) + in_lines(order, sizeof(real)) +
           in_lines(padded_rows(order) * order, sizeof(scalar));
}

/* strips.c: makes that copy in `room`, of gathered_bytes, and readies the strips for it. */
typedef void factor_gatherer(const struct factor *factors, struct plain_system *s, void *room);
ONE_FOR_EACH_SET(factor_gatherer, gather_for_strips)

#endif
