/* Unguarded substitution for one right-hand side. */
#ifndef BLATRS_ONE_COLUMN_H
#define BLATRS_ONE_COLUMN_H

#include "base/pivot.h"
#include "kernels/stream_update.h"

struct column_extremes {
    real largest, total, smallest, smallest_nonzero;
};

/* r -= a x */
INLINE void subtract_product(real *r, const real *a, const real *x, bool conjugate)
{
    UNROLLED
    for (int part = 0; part < PARTS; part++)
        r[part] = multiply_add(-a[0], x[part], r[part]);
    if (PARTS == 2) {
        const real im = conjugate ? -a[PARTS - 1] : a[PARTS - 1];
        r[0] = multiply_add(im, x[PARTS - 1], r[0]);
        r[PARTS - 1] = multiply_add(-im, x[0], r[PARTS - 1]);
    }
}

/* Turns the numerator of row i into its quotient. Unless it `records`, it keeps only the total and
 * the smallest entry, in which leading zeros then count. */
INLINE void divide_row(const bool records, const struct triangle *t, int64_t i, real *x,
                       const real *perturbation, struct column_extremes *seen)
{
    real r[PARTS];
    copy_entry(r, x);
    if (!t->unit) {
        const real divisor =
            turn_numerator(r, pivot_of(const_entry(t->entries, i, i), t->conjugate));
        for (int part = 0; part < PARTS; part++)
            x[part] = r[part] / divisor;
    }
    for (int part = 0; part < PARTS && perturbation; part++)
        x[part] *= perturbation[i];
    seen->total += records ? sum_of_parts(r) + sum_of_parts(x) : sum_of_parts(x);
    if (!records) {
        seen->smallest = real_min(seen->smallest, real_min(size_of(x), size_of(r)));
        return;
    }
    seen->largest = real_max(seen->largest, size_of(x));
    for (int part = 0; part < PARTS; part++) {
        const real size = real_min(real_abs(x[part]), real_abs(r[part]));
        if (seen->total > 0)
            seen->smallest = real_min(seen->smallest, size);
        if (r[part] != 0)
            seen->smallest_nonzero = real_min(seen->smallest_nonzero, size);
    }
}

/* The chain of divisions sets the pace. It stays in scalar registers: a block of rows is solved,
 * and then eliminated from the next block. Vectors do the rest in its shadow. */
enum { CHAIN_ROWS = 4 };
/* Two complex blocks do not fit in 16 registers, so there vectors take the next block too. */
enum { LOOKAHEAD_ROWS = PARTS == 1 || BLOCK_ROWS > 4 ? CHAIN_ROWS : 0 };

/* A band that is read where it lies has no zeros beyond it. Vectors then stop short of its edge,
 * and leave a corner to scalars. It must be wide enough to hold two blocks. */
enum { CORNER = CHAIN_ROWS - 1, LEAST_CHAINED_BAND = CHAIN_ROWS + CORNER };

struct chain {
    real row[CHAIN_ROWS][PARTS];
};

/* Turns the numerators of the block's rows from `skipped` on into quotients. */
INLINE void solve_chain(const bool records, const struct triangle *t, int64_t first, int skipped,
                        struct chain *r, struct block x, const real *perturbation,
                        struct column_extremes *seen)
{
    UNROLLED
    for (int j = 0; j < CHAIN_ROWS; j++) {
        if (j < skipped)
            continue;
        divide_row(records, t, first + j, r->row[j], perturbation, seen);
        copy_entry(entry(x, first + j, 0), r->row[j]);
        UNROLLED
        for (int i = j + 1; i < CHAIN_ROWS; i++)
            subtract_product(r->row[i], const_entry(t->entries, first + i, first + j), r->row[j],
                             t->conjugate);
    }
}

INLINE struct chain load_chain(struct block x, int64_t first, int skipped)
{
    struct chain r = {{{0}}};
    UNROLLED
    for (int i = 0; i < CHAIN_ROWS; i++)
        if (i >= skipped)
            copy_entry(r.row[i], entry(x, first + i, 0));
    return r;
}

INLINE void eliminate_chain(const struct triangle *t, int64_t first, int skipped,
                            const struct chain *solved, struct chain *next)
{
    UNROLLED
    for (int j = 0; j < CHAIN_ROWS; j++) {
        if (j < skipped)
            continue;
        UNROLLED
        for (int i = 0; i < CHAIN_ROWS; i++)
            subtract_product(next->row[i],
                             const_entry(t->entries, first + CHAIN_ROWS + i, first + j),
                             solved->row[j], t->conjugate);
    }
}

/* c -= column[0] x[0] - ..., for `count` reals from place i. The terms go one by one, as in the
 * plain tier's strips, so that a batch may solve a column in either. x[j][1] is i x[j][0]. */
INLINE void subtract_in_turn(real *c, const real *const column[CHAIN_ROWS], vec x[CHAIN_ROWS][2],
                             int64_t i, int64_t count)
{
    vec r = vec_load_up_to(c + i, count);
    UNROLLED
    for (int j = 0; j < CHAIN_ROWS; j++) {
        const vec run = vec_load_up_to(column[j] + i, count);
        UNROLLED
        for (int part = 0; part < PARTS; part++)
            r = vec_multiply_subtract(PARTS == 1  ? run
                                      : part == 0 ? vec_even_lanes(run)
                                                  : vec_odd_lanes(run),
                                      x[j][part], r);
    }
    vec_store_up_to(c + i, r, count);
}

/* x[later rows] -= T[later rows, block] x[block], where T's columns are contiguous. A skipped
 * column is read as the next one, times zero. */
INLINE void subtract_chain_below(const bool has_corner, const struct triangle *t, int64_t first,
                                 int skipped, const struct chain *solved, struct block x)
{
    UNROLLED
    for (int i = 1; i <= CORNER; i++) {
        const int64_t row = first + t->band + i;
        if (!has_corner || row >= t->order)
            break;
        real r[PARTS];
        copy_entry(r, entry(x, row, 0));
        UNROLLED
        for (int j = i; j < CHAIN_ROWS; j++)
            if (j >= skipped)
                subtract_product(r, const_entry(t->entries, row, first + j), solved->row[j],
                                 t->conjugate);
        copy_entry(entry(x, row, 0), r);
    }
    const int64_t start = first + CHAIN_ROWS + LOOKAHEAD_ROWS;
    const int64_t rows = smaller(t->order - start,
                                 t->band - LOOKAHEAD_ROWS - (has_corner ? CORNER : 0)),
                  count = rows * PARTS;
    if (rows <= 0)
        return;
    const int64_t lowest = x.row_step < 0 ? start + rows - 1 : start;
    const real *column[CHAIN_ROWS];
    vec factor[CHAIN_ROWS][2];
    UNROLLED
    for (int j = 0; j < CHAIN_ROWS; j++) {
        column[j] = const_entry(t->entries, lowest, first + larger(j, skipped));
        factor[j][0] = PARTS == 1 ? vec_splat(solved->row[j][0])
                                  : vec_pairs(solved->row[j][0], solved->row[j][PARTS - 1]);
        factor[j][1] = vec_rotate(factor[j][0], rotation_signs(t->conjugate));
    }
    real *c = entry(x, lowest, 0);
    /* Loads that straddle cache lines take twice as long. No sum depends on this cut. */
    int64_t i = count < 4 * (int64_t)LANES ? 0 : reals_to_boundary(column[CHAIN_ROWS - 1]);
    if (i > 0)
        subtract_in_turn(c, column, factor, 0, i);
    for (; count > LONG_RUN && i + LINE_REALS <= count; i += LINE_REALS) {
        prefetch_streams(CHAIN_ROWS, column[0], t->entries.column_step, i, count);
        UNROLLED
        for (int lane = 0; lane < LINE_REALS; lane += LANES)
            subtract_in_turn(c, column, factor, i + lane, LANES);
    }
    for (; i + LANES <= count; i += LANES)
        subtract_in_turn(c, column, factor, i, LANES);
    if (i < count)
        subtract_in_turn(c, column, factor, i, count - i);
}

INLINE void subtract_chain_of_products(struct chain *r, const real *a, ptrdiff_t row_step,
                                       const real *x, int64_t count, bool conjugate)
{
    ptrdiff_t offset[CHAIN_ROWS];
    UNROLLED
    for (int i = 0; i < CHAIN_ROWS; i++)
        offset[i] = i * row_step;
    subtract_dot_products(CHAIN_ROWS, r->row, a, offset, x, count, conjugate);
}

/* Apart, so that its loop does not compete with the chain for registers. */
static NOINLINE struct chain long_products(struct chain r, const real *a, ptrdiff_t row_step,
                                           const real *x, int64_t count, bool conjugate)
{
    subtract_chain_of_products(&r, a, row_step, x, count, conjugate);
    return r;
}

/* next -= T[next block, earlier rows] x[those rows], where T's rows are contiguous. */
INLINE void subtract_earlier_rows(const bool has_corner, const struct triangle *t, int64_t first,
                                  struct block x, struct chain *next)
{
    const int64_t edge = first + CHAIN_ROWS - t->band;
    UNROLLED
    for (int j = 0; j < CORNER; j++) {
        UNROLLED
        for (int i = 0; i <= j; i++)
            if (has_corner && edge + j >= 0)
                subtract_product(next->row[i],
                                 const_entry(t->entries, first + CHAIN_ROWS + i, edge + j),
                                 entry(x, edge + j, 0), t->conjugate);
    }
    const int64_t start = larger(0, edge + (has_corner ? CORNER : 0));
    const int64_t end = first + CHAIN_ROWS - LOOKAHEAD_ROWS;
    if (start >= end)
        return;
    const int64_t lowest = x.row_step < 0 ? end - 1 : start;
    const int64_t count = (end - start) * PARTS;
    const real *a = const_entry(t->entries, first + CHAIN_ROWS, lowest),
               *solved = entry(x, lowest, 0);
    if (count <= 8 * (int64_t)LANES)
        subtract_chain_of_products(next, a, t->entries.row_step, solved, count, t->conjugate);
    else
        *next = long_products(*next, a, t->entries.row_step, solved, count, t->conjugate);
}

/* Short runs that are read side by side mislead the hardware. These lines come in while the
 * divisions wait for one another. */
INLINE void prefetch_band(const struct triangle *t, int64_t row)
{
    enum { AHEAD = 96 * LINE_REALS, MOST = 36 * LINE_REALS };
    const ptrdiff_t step = t->entries.row_step + t->entries.column_step, sign = step < 0 ? -1 : 1;
    for (ptrdiff_t i = 0; i < sign * step * CHAIN_ROWS && sign * step * CHAIN_ROWS <= MOST;
         i += LINE_REALS)
        prefetch(t->entries.at, row * step + sign * (AHEAD + i));
}

/* The first block is the short one: it starts above row 0, and skips the rows up to there. */
INLINE void substitute_in_direction(const bool records, const bool has_corner,
                                    const bool by_columns, const ptrdiff_t step, struct triangle t,
                                    struct block x, const real *perturbation,
                                    struct column_extremes *seen)
{
    x.row_step = *(by_columns ? &t.entries.row_step : &t.entries.column_step) = step;
    const bool looks_ahead = LOOKAHEAD_ROWS > 0;
    int skipped = (int)(-(uint64_t)t.order % CHAIN_ROWS);
    struct chain r = load_chain(x, -skipped, skipped);
    for (int64_t first = -skipped;; first += CHAIN_ROWS, skipped = 0) {
        const bool is_last = first + CHAIN_ROWS == t.order;
        struct chain next = r;
        /* Before the block is stored, or vectors of x would wait for its divisions. */
        if (looks_ahead && !by_columns && !is_last) {
            next = load_chain(x, first + CHAIN_ROWS, 0);
            subtract_earlier_rows(has_corner, &t, first, x, &next);
        }
        if (has_corner)
            prefetch_band(&t, first);
        solve_chain(records, &t, first, skipped, &r, x, perturbation, seen);
        if (is_last || !(seen->total <= REAL_MAX))
            return;
        if (looks_ahead && by_columns)
            next = load_chain(x, first + CHAIN_ROWS, 0);
        if (looks_ahead)
            eliminate_chain(&t, first, skipped, &r, &next);
        if (by_columns)
            subtract_chain_below(has_corner, &t, first, skipped, &r, x);
        if (!looks_ahead)
            next = load_chain(x, first + CHAIN_ROWS, 0);
        if (!looks_ahead && !by_columns)
            subtract_earlier_rows(has_corner, &t, first, x, &next);
        r = next;
    }
}

/* x = inv(T) x, with T read along its contiguous direction. It stops early if the sum of x
 * overflows. */
INLINE void substitute_blocks(const bool records, const bool has_corner, const struct triangle *t,
                              struct block x, const real *perturbation,
                              struct column_extremes *seen)
{
    if (t->entries.row_step == PARTS)
        substitute_in_direction(records, has_corner, true, PARTS, *t, x, perturbation, seen);
    else if (t->entries.row_step == -PARTS)
        substitute_in_direction(records, has_corner, true, -PARTS, *t, x, perturbation, seen);
    else if (t->entries.row_step > 0)
        substitute_in_direction(records, has_corner, false, PARTS, *t, x, perturbation, seen);
    else
        substitute_in_direction(records, has_corner, false, -PARTS, *t, x, perturbation, seen);
}

static void substitute_one_column(const struct substitution *s)
{
    const struct triangle t = *s->t;
    const int64_t lowest = s->x.row_step < 0 ? t.order - 1 : 0;
    struct column_extremes seen = {0, 0, REAL_MAX, REAL_MAX};
    copy_lines(1, t.order, entry(s->saved, lowest, 0), 0, entry(s->x, lowest, 0), 0);
    substitute_blocks(true, false, &t, s->x, s->perturbation, &seen);
    for (int part = 0; part < PARTS; part++) {
        s->extremes.largest[part] = seen.largest;
        s->extremes.total[part] = seen.total;
        s->extremes.smallest[part] = seen.smallest;
        s->extremes.smallest_nonzero[part] = seen.smallest_nonzero;
    }
}

#endif
