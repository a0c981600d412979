/* A strip from B, through each factor, and back. Compiled for each instruction set. */
#include "tiers/plain/blocks.h"
#include "tiers/plain/substitute.h"
#include "tiers/plain/thin.h"
#include "tiers/plain/transfer.h"

enum { SHORT_STRIP = 32, ROWS_BETWEEN_CHECKS = 64 };

/* A bit for each column of a strip. */
typedef uint64_t column_set;

INLINE column_set all_of(int64_t columns)
{
    return (UINT64_C(1) << columns) - 1;
}

/* The columns that fail. If `end` is not the last row, those that are already sure to. */
static NOINLINE column_set failures(const struct plain_factor *f, struct strip_columns *measured,
                                    int64_t columns, int64_t end)
{
    measure_columns(f, measured, divide_up(columns, VECTOR_ENTRIES), end);
    column_set failed = 0;
    bool has_finite_column = false;
    for (int64_t c = 0; c < columns; c++) {
        const struct answer_sizes sizes = sizes_of_column(measured, c);
        has_finite_column |= sizes.largest <= REAL_MAX;
        const bool fails = end < f->t->order ? is_sure_to_fail(&f->limits, sizes)
                                             : !answer_stands(&f->limits, sizes);
        failed |= (column_set)fails << c;
    }
    /* If T is to blame, the other strips need not try. */
    if (!has_finite_column)
        (void)survey_once(f->survey, f->t);
    return failed;
}

static NOINLINE bool has_regular_triangle(const struct plain_factor *f)
{
    return is_regular(survey_once(f->survey, f->t), false);
}

INLINE int64_t leading_zero_rows(const int vectors, struct const_block b, int64_t order)
{
    int64_t row = 0;
    for (; row < order; row++) {
        vec bits = vec_splat(0);
        UNROLLED
        for (ptrdiff_t v = 0; v < vectors; v++)
            bits = vec_or(bits, vec_load(const_entry(b, row, 0) + v * LANES));
        if (!vec_is_zero(bits))
            break;
    }
    return row;
}

/* X = inv(T) B for a short strip. Returns the columns that fail. */
INLINE column_set substitute_short(const int vectors, const struct plain_factor *f,
                                   struct const_block b, struct block x, int64_t columns)
{
    const struct const_block a = f->t->entries;
    const int64_t order = f->t->order, edge = order % BLOCK_ROWS;
    struct lane_sizes seen = {vec_splat(0), vec_splat(REAL_MAX)};
    if (edge > 0)
        solve_block(vectors, true, f, a, a, 0, edge, 0, b, x, &seen);
    for (int64_t row = edge; row < order; row += BLOCK_ROWS)
        solve_block(vectors, true, f, const_block_from(a, row, 0), const_block_from(a, row, row),
                    row, BLOCK_ROWS, 0, b, x, &seen);
    if (all_lanes_stand(&f->limits, seen))
        return 0;
    struct strip_columns measured;
    start_measuring(&measured, b, as_const(x), 0);
    return failures(f, &measured, columns, order);
}

/* The same, but skipping zeros, and giving up as soon as every column has failed. */
INLINE column_set substitute_long(const int vectors, struct plain_factor *f, struct const_block b,
                                  struct block x, int64_t columns)
{
    const struct const_block a = f->t->entries;
    const int64_t order = f->t->order, edge = rows_of_first_block(order);
    const int64_t zeros = leading_zero_rows(vectors, b, order);
    const int64_t start = zeros < edge ? 0 : zeros - (zeros - edge) % BLOCK_ROWS;
    /* A NaN would not show in the part of T that is skipped. */
    if (start > 0 && !has_regular_triangle(f))
        return all_of(columns);
    struct lane_sizes seen = {vec_splat(0), vec_splat(REAL_MAX)};
    struct strip_columns measured;
    start_measuring(&measured, b, as_const(x), start);
    for (int64_t row = 0; row < start; row++)
        memset(entry(x, row, 0), 0, (size_t)vectors * sizeof(vec));
    if (start == 0)
        solve_block(vectors, false, f, a, a, 0, edge, 0, b, x, &seen);
    for (int64_t row = larger(start, edge); row < order;) {
        const int64_t end = smaller(order, row + ROWS_BETWEEN_CHECKS);
        if (f->prepared_rows < end)
            prepare_blocks(f, end);
        for (; row < end; row += BLOCK_ROWS)
            solve_block(vectors, false, f, left_of_block(a, f->packed, row),
                        const_block_from(a, row, row), row, BLOCK_ROWS,
                        larger(start, f->first_column[row]), b, x, &seen);
        if (end < order && !all_lanes_stand(&f->limits, seen) &&
            failures(f, &measured, columns, end) == all_of(columns))
            return all_of(columns);
    }
    return all_lanes_stand(&f->limits, seen) ? 0 : failures(f, &measured, columns, order);
}

/* Where the factors are dominant, the columns that have failed are solved again with b raised.
 * Returns those that still fail. X moves to `room`, which holds two strips. */
static NOINLINE column_set solve_raised_strip(struct plain_system *s, const struct block *b,
                                              struct block *x, int64_t columns, column_set failed,
                                              real *room)
{
    const int64_t order = s->factor[0].t->order, row = round_up(columns * PARTS, LANES);
    const struct block raised = {room, row, PARTS}, kept = {room + order * row, row, PARTS};
    const vec zero = vec_splat(0), up = vec_splat(power_of_two(s->raising)),
              down = vec_splat(power_of_two(-s->raising));
    for (int64_t i = 0; i < order; i++)
        for (int64_t lane = 0; lane < row; lane += LANES)
            vec_store(entry(kept, i, 0) + lane,
                      failed == all_of(columns) ? zero : vec_load(entry(*x, i, 0) + lane));
    struct plain_system again = *s;
    again.raising = MAX_EXPONENT;
    again.streams = false;
    for (struct plain_factor *f = again.factor; f < again.factor + s->factors; f++)
        f->limits = raised_limits(s->raising);
    int64_t solved[STRIP_VECTORS * VECTOR_ENTRIES] = {0};
    load_any_strip(&raised, b, order, columns);
    for (real *at = room; at < kept.at; at += LANES)
        vec_store(at, vec_multiply(vec_load(at), up));
    (void)chosen_solve_strips()(&again, &raised, row / PARTS, solved);

    real had_failed[STRIP_VECTORS * LANES];
    column_set left = 0;
    for (int64_t lane = 0; lane < row; lane++) {
        /* Padding is stored over the column that it repeats. */
        had_failed[lane] = (real)(failed >> smaller(lane / PARTS, columns - 1) & 1);

        left |= failed & (column_set)!solved[lane / PARTS] << lane / PARTS;
    }
    for (int64_t i = 0; i < order; i++)
        for (int64_t lane = 0; lane < row; lane += LANES)
            vec_store(entry(raised, i, 0) + lane,
                      vec_if_less(zero, vec_load(had_failed + lane),
                                  vec_multiply(vec_load(entry(raised, i, 0) + lane), down),
                                  vec_load(entry(kept, i, 0) + lane)));
    *x = raised;
    return left;
}

static NOINLINE bool can_raise(struct plain_system *s)
{
    if (s->raising == 0)
        s->raising = TYPED(exponent_that_hides_losses)(s->factor[0].t,
                                                       s->factors > 1 ? s->factor[1].t : NULL);
    return s->raising < -MIN_EXPONENT;
}

/* The rows of B ascend in memory. */
static NOINLINE column_set store_failed_strip(struct plain_system *s, const struct block *b,
                                              const struct block *solved, int64_t columns,
                                              column_set failed, bool stores_some)
{
    const int64_t order = s->factor[0].t->order;
    const bool raises = can_raise(s);
    real *room = ON_STACK((size_t)(raises ? 2 * order * STRIP_VECTORS : 1) * sizeof(vec));
    struct block x = *solved;
    if (raises)
        failed = solve_raised_strip(s, b, &x, columns, failed, room);
    if (!failed)
        store_any_strip(b, &x, order, columns);
    for (int64_t c = 0; c < columns && failed && stores_some; c++)
        if (!(failed >> c & 1))
            copy_entries(order, 1, block_from(*b, 0, c), as_const(block_from(x, 0, c)));
    return failed;
}

INLINE column_set solve_strip(const int vectors, const bool is_short, struct plain_system *s,
                              struct block b, int64_t columns, bool stores_some)
{
    const int64_t order = s->factor[0].t->order, lanes = (int64_t)vectors * VECTOR_ENTRIES;
    const ptrdiff_t row_step = (ptrdiff_t)vectors * LANES * PARTS;
    struct block x = b;
    if (b.column_step != PARTS || columns < lanes || s->interchanges.rows.at || s->step) {
        x = (struct block){s->strip[1], row_step, PARTS};
        load_strip(vectors, x, b, order, columns);
        interchange_rows(s->interchanges, false, x, order, lanes);
        if (s->step)
            s->step(s->context, 0, vectors, x.at, x.row_step);
    }
    column_set failed = 0;
    /* Each factor writes its rows in the order of solving, so that their step is a constant. */
    for (int factor = 0; factor < s->factors && failed != all_of(columns); factor++) {
        struct plain_factor *f = &s->factor[factor];
        const struct const_block from = as_const(in_direction_of(f->t, x, order));
        const struct block to = {s->strip[factor], row_step, PARTS};
        failed |= is_short ? substitute_short(vectors, f, from, to, columns)
                           : substitute_long(vectors, f, from, to, columns);
        x = in_direction_of(f->t, to, order);
        if (s->step && failed != all_of(columns))
            s->step(s->context, factor + 1, vectors, x.at, x.row_step);
    }
    interchange_rows(s->interchanges, true, x, order, lanes);
    if (failed)
        return store_failed_strip(s, &(struct block){b.at, b.row_step, b.column_step},
                                  &(struct block){x.at, x.row_step, x.column_step}, columns, failed,
                                  stores_some);
    store_strip(vectors, b, x, order, columns);
    return 0;
}

INLINE int64_t solve_each_strip(const bool is_short, struct plain_system *s, struct block b,
                                int64_t columns, int64_t *solved)
{
    const int64_t order = s->factor[0].t->order;
    const bool is_thin = is_short && !solved && order <= THIN_ORDER && s->factors == 1;
    int64_t first = 0;
    for (int64_t count; first < columns; first += count) {
        if (is_thin && columns - first > 4 * (int64_t)THIN_COLUMNS) {
            first += solve_thin(s->factor,
                                &(struct block){entry(b, 0, first), b.row_step, b.column_step},
                                columns - first);
            if (first == columns)
                break;
        }
        if (is_short && s->streams)
            prefetch_columns(block_from(b, 0, first), b.column_step == PARTS, order,
                             (int64_t)STRIP_VECTORS * VECTOR_ENTRIES);
        const int64_t vectors = strip_vectors(columns - first + VECTOR_ENTRIES - 1);
        count = smaller(vectors * VECTOR_ENTRIES, columns - first);
        const column_set failed = WITH_CONSTANT_VECTORS(
            solve_strip, vectors, is_short, s, block_from(b, 0, first), count, solved != NULL);
        if (failed && (!solved || is_known_irregular(s->factor[0].survey) ||
                       is_known_irregular(s->factor[s->factors - 1].survey)))
            break;
        for (int64_t c = 0; solved && c < count; c++)
            solved[first + c] = !(failed >> c & 1);
    }
    return first;
}

static NOINLINE int64_t solve_long_strips(struct plain_system *s, const struct block *b,
                                          int64_t columns, int64_t *solved)
{
    return solve_each_strip(false, s, *b, columns, solved);
}

int64_t FOR_THIS_SET(solve_strips)(struct plain_system *s, const struct block *given,
                                   int64_t columns, int64_t *solved)
{
    const int64_t order = s->factor[0].t->order;
    const struct block b = rows_ascending(*given, order);
    if (order <= SHORT_STRIP && !s->flushes)
        return solve_each_strip(true, s, b, columns, solved);
    if (s->flushes)
        set_flushing(true);
    const int64_t count =
        solve_long_strips(s, &(struct block){b.at, b.row_step, b.column_step}, columns, solved);
    if (s->flushes)
        set_flushing(false);
    return count;
}
