/* Unguarded substitution in which a vector holds the same entry of several systems. A *row* of
 * workspace is `vectors` of those. The sums are those of the plain tier. A lane's smallest size
 * takes in numerators and divisors, and its total is NaN if a pivot is not finite. */
#ifndef BLATRS_BATCH_SUBSTITUTE_H
#define BLATRS_BATCH_SUBSTITUTE_H

#include "drivers/batch/batch.h"
#include "kernels/quotient.h"
#include "kernels/transpose.h"
#include "verdict/lanes.h"

enum { GROUP_VECTORS = 4 };

/* Systems that lie `stride` apart. Each vector has `systems` of them, and repeats the last. */
struct lanes {
    int64_t systems;
    ptrdiff_t stride;
};

INLINE struct block rows_at(const int vectors, real *at)
{
    return (struct block){at, (ptrdiff_t)vectors * LANES, PARTS};
}

/* `count` neighbouring entries of each system become that many rows. */
INLINE void load_run(const int vectors, real *to, const real *from, int64_t count, struct lanes l)
{
    if (count >= PIECE_ENTRIES) {
        columns_to_vectors(vectors, NULL, count, l.systems, rows_at(vectors, to),
                           (struct const_block){from, PARTS, l.stride});
        return;
    }
    for (int64_t i = 0; i < count; i++) {
        UNROLLED
        for (ptrdiff_t v = 0; v < vectors; v++)
            vec_store(to + (i * vectors + v) * LANES,
                      vec_load_entries(from + i * PARTS + v * VECTOR_ENTRIES * l.stride, l.stride,
                                       l.systems));
    }
}

INLINE void store_run(const int vectors, struct block systems, real *from, int64_t count,
                      struct lanes l)
{
    if (count >= PIECE_ENTRIES)
        vectors_to_columns(vectors, false, count, l.systems, systems,
                           as_const(rows_at(vectors, from)));
    else
        copy_entries(count, vectors * l.systems, systems, as_const(rows_at(vectors, from)));
}

/* A stretch of a later group's memory, and how much of it to ask for with each line of T. */
struct stream {
    const real *base;
    ptrdiff_t next, share;
};

/* Of B, and of A unless that is better fetched by its triangles, a system at a time. */
struct lookahead_of_group {
    struct stream streams[2];
    const struct batch *batch;
    int64_t next_system, end_system, systems_for_a_line;
};

INLINE void fetch_ahead(struct lookahead_of_group *ahead)
{
    for (struct stream *s = ahead->streams; s < ahead->streams + 2; s++)
        for (const ptrdiff_t end = s->next + s->share; s->next < end; s->next += LINE_REALS)
            prefetch(s->base, s->next);
    for (int64_t i = 0; i < ahead->systems_for_a_line && ahead->next_system < ahead->end_system;
         i++)
        fetch_system(ahead->batch, ahead->next_system++);
}

INLINE vec real_parts(vec v)
{
    return vec_if_less(vec_splat(0), vec_pairs(1, 0), v, vec_swap_pairs(v));
}

INLINE vec imaginary_parts(vec v)
{
    return vec_if_less(vec_splat(0), vec_pairs(1, 0), vec_swap_pairs(v), v);
}

/* r - a x. With `signs` a may stand for its conjugate. */
INLINE vec less_lane_products(vec r, vec a, vec x, vec signs)
{
    if (PARTS == 1)
        return vec_multiply_subtract(a, x, r);
    return vec_multiply_subtract(imaginary_parts(a), vec_rotate(x, signs),
                                 vec_multiply_subtract(real_parts(a), x, r));
}

/* As base/pivot.h makes one. */
INLINE struct vector_pivot lane_pivots(vec d, bool conjugate, struct lane_sizes *seen)
{
    struct vector_pivot pivot = {d, d, d};
    if (PARTS == 2) {
        const vec re = real_parts(d), one = vec_splat(1), minus = vec_splat(-1);
        const vec im = vec_times_signs(imaginary_parts(d), conjugate ? minus : one);
        const vec re_size = vec_abs(re), im_size = vec_abs(im);
        const vec greater = vec_if_less(re_size, im_size, im, re),
                  lesser = vec_if_less(re_size, im_size, re, im);
        const vec ratio = vec_divide(lesser, greater);
        pivot = (struct vector_pivot){
            vec_if_less(re_size, im_size, ratio, one),
            vec_if_less(re_size, im_size, minus, vec_times_signs(ratio, minus)),
            vec_add(greater, vec_multiply(lesser, ratio))};
        seen->smallest = vec_min(seen->smallest, vec_abs(pivot.divisor));
    }
    seen->total = vec_add(seen->total, vec_multiply(pivot.divisor, vec_splat(0)));
    return pivot;
}

INLINE vec lane_quotients(bool unit, vec r, struct vector_pivot pivot, struct lane_sizes *seen)
{
    if (!unit) {
        r = turned(PARTS == 2, r, pivot);
        seen->smallest = vec_min(seen->smallest, vec_abs(r));
        r = vec_divide(r, pivot.divisor);
    }
    seen->total = vec_add(seen->total, vec_abs(r));
    seen->smallest = vec_min(seen->smallest, vec_abs(r));
    return r;
}

/* Line j of each T, with its pivot unless that is 1. Returns where its place 0 would be. */
INLINE const real *load_line(const int vectors, const bool by_columns, const struct triangle *t,
                             int64_t j, real *room, struct lanes l)
{
    const int64_t first = by_columns ? j + t->unit : 0,
                  end = by_columns ? t->order : j + 1 - t->unit;
    const bool reversed = t->entries.row_step < 0;
    const int64_t lowest = reversed ? end - 1 : first, row = (int64_t)vectors * LANES;
    real *origin = reversed ? room + (t->order - 1) * row : room;
    if (first < end)
        load_run(vectors, origin + (reversed ? -lowest : lowest) * row,
                 by_columns ? const_entry(t->entries, lowest, j)
                            : const_entry(t->entries, j, lowest),
                 end - first, l);
    return origin;
}

/* Multiplies each lane's bound by how much its T can amplify. */
INLINE void bound_in_lanes(const int vectors, const struct triangle *t, struct lanes l, real *room,
                           vec bound[GROUP_VECTORS])
{
    const bool by_columns = has_contiguous_columns(t->entries);
    const ptrdiff_t step = (t->entries.row_step < 0 ? -1 : 1) * (ptrdiff_t)vectors * LANES;
    vec largest[GROUP_VECTORS], least[GROUP_VECTORS];
    for (int v = 0; v < vectors; v++) {
        largest[v] = vec_splat(0);
        least[v] = vec_splat(t->unit ? 1 : REAL_MAX);
    }
    for (int64_t j = 0; j < t->order; j++) {
        const real *line = load_line(vectors, by_columns, t, j, room, l);
        for (int64_t i = by_columns ? j + 1 : 0; i < (by_columns ? t->order : j); i++) {
            UNROLLED
            for (ptrdiff_t v = 0; v < vectors; v++)
                largest[v] = vec_max(largest[v], vec_size(vec_load(line + i * step + v * LANES)));
        }
        for (ptrdiff_t v = 0; v < vectors && !t->unit; v++)
            least[v] = vec_min(least[v], vec_size(vec_load(line + j * step + v * LANES)));
    }
    for (int v = 0; v < vectors; v++)
        bound[v] = vec_multiply(
            bound[v], bound_lane_amplification(t->order, vec_multiply(largest[v], vec_splat(PARTS)),
                                               least[v]));
}

/* X = inv(T) X. T is read once, a line at a time, through `room`. */
INLINE void substitute_in_lanes(const int vectors, const bool by_columns, const struct triangle *t,
                                struct lanes l, struct block x, int64_t columns, real *room,
                                struct lane_sizes seen[GROUP_VECTORS],
                                struct lookahead_of_group *ahead)
{
    const vec signs = rotation_signs(t->conjugate);
    const ptrdiff_t step = (t->entries.row_step < 0 ? -1 : 1) * (ptrdiff_t)vectors * LANES;
    for (int64_t j = 0; j < t->order; j++) {
        if (ahead)
            fetch_ahead(ahead);
        const real *line = load_line(vectors, by_columns, t, j, room, l);
        struct vector_pivot pivot[GROUP_VECTORS] = {{vec_splat(1)}};
        UNROLLED
        for (ptrdiff_t v = 0; v < vectors; v++)
            if (!t->unit)
                pivot[v] =
                    lane_pivots(vec_load(line + j * step + v * LANES), t->conjugate, &seen[v]);
        for (int64_t c = 0; c < columns; c++) {
            vec r[GROUP_VECTORS];
            UNROLLED
            for (ptrdiff_t v = 0; v < vectors; v++)
                r[v] = vec_load(entry(x, j, c) + v * LANES);
            for (int64_t k = 0; k < j && !by_columns; k++) {
                UNROLLED
                for (ptrdiff_t v = 0; v < vectors; v++)
                    r[v] = less_lane_products(r[v], vec_load(line + k * step + v * LANES),
                                              vec_load(entry(x, k, c) + v * LANES), signs);
            }
            UNROLLED
            for (ptrdiff_t v = 0; v < vectors; v++) {
                /* A subnormal that no operation has met would be flushed after its verdict. */
                if (j == 0 && t->unit)
                    r[v] = vec_add(r[v], vec_splat(0));
                r[v] = lane_quotients(t->unit, r[v], pivot[v], &seen[v]);

                vec_store(entry(x, j, c) + v * LANES, r[v]);
            }
            for (int64_t i = j + 1; i < t->order && by_columns; i++) {
                UNROLLED
                for (ptrdiff_t v = 0; v < vectors; v++) {
                    real *later = entry(x, i, c) + v * LANES;
                    vec_store(later, less_lane_products(vec_load(later),
                                                        vec_load(line + i * step + v * LANES), r[v],
                                                        signs));
                }
            }
        }
    }
}

#endif
