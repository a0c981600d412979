/* The sizes of each column of a strip, which are needed only if it does not pass as a whole. */
#ifndef BLATRS_PLAIN_MEASURE_H
#define BLATRS_PLAIN_MEASURE_H

#include "kernels/quotient.h"
#include "tiers/plain/plain.h"

struct strip_columns {
    struct const_block b, x;
    int64_t start, end; /* of the rows that have been measured. Those before are zero. */
    real largest[STRIP_VECTORS * LANES], smallest[STRIP_VECTORS * LANES];
    real smallest_nonzero[STRIP_VECTORS * LANES], largest_b[STRIP_VECTORS * LANES];
};

/* The size of each entry, or of each part if the verdict is on those. */
INLINE vec exposed_size(const struct plain_factor *f, vec v)
{
    if (PARTS == 1)
        return vec_abs(v);
    return vec_if_less(vec_splat(0), vec_splat((real)f->by_parts), vec_abs(v), vec_size(v));
}

INLINE void start_measuring(struct strip_columns *m, struct const_block b, struct const_block x,
                            int64_t start)
{
    m->b = b;
    m->x = x;
    m->start = m->end = start;
}

static void measure_columns(const struct plain_factor *f, struct strip_columns *m, int64_t vectors,
                            int64_t end)
{
    const struct const_block b = m->b, x = m->x;
    const vec zero = vec_splat(0), none = vec_splat(REAL_MAX);
    const bool first = m->end == m->start;
    for (ptrdiff_t lane = 0; lane < vectors * LANES; lane += LANES) {
        vec largest = first ? zero : vec_load(m->largest + lane);
        vec largest_b = first ? zero : vec_load(m->largest_b + lane);
        vec smallest = first ? none : vec_load(m->smallest + lane);
        vec nonzero = first ? none : vec_load(m->smallest_nonzero + lane);
        vec poison = vec_multiply(largest, zero); /* stays 0 while all is finite */
        for (int64_t row = m->end; row < end; row++) {
            const vec solved = vec_load(const_entry(x, row, 0) + lane),
                      size = exposed_size(f, solved);
            const vec given = vec_load(const_entry(b, row, 0) + lane);
            poison = vec_or(poison, vec_multiply(solved, zero));
            largest = vec_max(largest, vec_size(solved));
            largest_b = vec_max(largest_b, vec_size(given));
            smallest = vec_min(smallest, vec_if_less(zero, largest_b, size, none));
            nonzero = min_unless_zero(min_unless_zero(nonzero, size), exposed_size(f, given));
        }
        vec_store(m->largest + lane,
                  vec_add(largest, PARTS == 2 ? vec_or(poison, vec_swap_pairs(poison)) : poison));
        vec_store(m->largest_b + lane, largest_b);
        vec_store(m->smallest + lane, least_of_pair(PARTS == 2, smallest));
        vec_store(m->smallest_nonzero + lane, least_of_pair(PARTS == 2, nonzero));
    }
    m->end = end;
}

INLINE struct answer_sizes sizes_of_column(const struct strip_columns *m, int64_t column)
{
    const ptrdiff_t lane = column * PARTS;
    return (struct answer_sizes){m->largest[lane], m->smallest[lane], m->smallest_nonzero[lane]};
}

#endif
