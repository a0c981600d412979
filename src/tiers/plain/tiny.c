/* A few columns of a tiny system, in scalars: moving them into vectors would take longer than
 * solving. Compiled for each instruction set.
 *
 * It makes the same sums as the rest of the plain tier, and passes only what that would pass. So no
 * bit depends on whether it has been used. */
#include "kernels/one_column.h"
#include "tiers/plain/plain.h"

/* Pivots are measured along with the quotients, and both held to exponents in this range. */
enum { TINY_RANGE = SINGLE ? 40 : 400 };
_Static_assert(-2 * TINY_RANGE >= SAFE_MAGNITUDE, "every numerator must be safe");

INLINE void note_size(struct answer_sizes *seen, const real *value)
{
    seen->largest += sum_of_parts(value);
    seen->smallest = real_min(seen->smallest, size_of(value));
}

INLINE void substitute_tiny(const int order, const struct triangle *t, real x[TINY_ORDER][PARTS],
                            struct answer_sizes *seen)
{
    UNROLLED
    for (int j = 0; j < order; j++) {
        if (!t->unit) {
            const real *pivot = const_entry(t->entries, j, j);
            note_size(seen, pivot);
            if (PARTS == 1)
                x[j][0] /= pivot[0];
            else
                divide_entry(x[j], pivot, t->conjugate);
        }
        note_size(seen, x[j]);
        UNROLLED
        for (int i = j + 1; i < order; i++)
            subtract_product(x[i], const_entry(t->entries, i, j), x[j], t->conjugate);
    }
}

INLINE void copy_tiny_column(const int order, struct block to, struct block from)
{
    UNROLLED
    for (int i = 0; i < order; i++)
        for (int part = 0; part < PARTS; part++)
            entry(to, i, 0)[part] = entry(from, i, 0)[part];
}

INLINE bool solve_of_order(const int order, const struct triangle *first,
                           const struct triangle *second, const struct interchanges *interchanges,
                           struct block b, int64_t columns)
{
    real solutions[TINY_COLUMNS][TINY_ORDER][PARTS], x[TINY_ORDER][PARTS];
    const struct block registers = {x[0], PARTS, PARTS};
    struct answer_sizes seen = {0, REAL_MAX};
    b = in_direction_of(first, b, order);
    for (int64_t c = 0; c < columns; c++) {
        const struct block forwards = {solutions[c][0], PARTS, PARTS};
        copy_tiny_column(order, forwards, block_from(b, 0, c));
        interchange_rows(*interchanges, false, forwards, order, 1);
        for (const struct triangle *t = first; t; t = t == first ? second : NULL) {
            copy_tiny_column(order, registers, in_direction_of(t, forwards, order));
            substitute_tiny(order, t, x, &seen);
            copy_tiny_column(order, in_direction_of(t, forwards, order), registers);
        }
        interchange_rows(*interchanges, true, forwards, order, 1);
    }
    const struct limits limits = {power_of_two(-TINY_RANGE), power_of_two(TINY_RANGE), NO_WITNESS};
    if (!answer_stands(&limits, seen))
        return false;
    for (int64_t c = 0; c < columns; c++) {
        UNROLLED
        for (int i = 0; i < order; i++)
            for (int part = 0; part < PARTS; part++)
                entry(b, i, c)[part] = solutions[c][i][part] + 0;
    }
    return true;
}

bool FOR_THIS_SET(solve_tiny)(const struct triangle *first, const struct triangle *second,
                              const struct interchanges *interchanges, const struct block *b,
                              int64_t columns)
{
    _Static_assert(TINY_ORDER == 4, "each order has its case");
    const int64_t order = first->order;
    return order == 4   ? solve_of_order(4, first, second, interchanges, *b, columns)
           : order == 3 ? solve_of_order(3, first, second, interchanges, *b, columns)
           : order == 2 ? solve_of_order(2, first, second, interchanges, *b, columns)
                        : solve_of_order(1, first, second, interchanges, *b, columns);
}
