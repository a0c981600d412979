/* A strip from B, through each factor, and back. Compiled for each instruction set. */
#include "host/float_state.h"
#include "kernels/transpose.h"
#include "plain/blocks.h"
#include "plain/measure.h"
#include "plain/substitute.h"

enum { ROWS_BETWEEN_CHECKS = 64 };

/* A bit for each column of a strip. */
typedef uint64_t column_set;

INLINE column_set all_of(int64_t columns)
{
    return (UINT64_C(1) << columns) - 1;
}

/* One factor's part in a strip. */
struct pass {
    struct plain_factor *factor;
    struct plain_limits limits;
    enum goal goal;
    struct const_block b;
    struct block x;
    int64_t vectors, columns;
    int64_t start; /* the rows before it are zero */
};

/* The columns that fail, or before the last row those that are sure to. */
static NOINLINE column_set failures(const struct pass *p, struct strip_columns *measured,
                                    int64_t end)
{
    measure_columns(measured, p->vectors, p->b, as_const(p->x), p->start, end);
    column_set failed = 0;
    for (int64_t c = 0; c < p->columns; c++) {
        const struct column_sizes sizes = sizes_of_column(measured, c);
        const bool fails = end < p->factor->t->order
                               ? has_failed(sizes, p->limits, p->goal)
                               : !passes(p->factor, sizes, p->limits, p->goal);
        failed |= (column_set)fails << c;
    }
    return failed;
}

/* If so, each column would pass alone. */
INLINE bool passes_whole(const struct pass *p, struct strip_sizes seen)
{
    return p->goal == SOLUTION && vec_is_at_most(seen.total, vec_splat(p->limits.most)) &&
           vec_is_at_most(vec_splat(p->limits.least), seen.smallest);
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

/* X = inv(T) B. Returns the columns that fail. */
INLINE column_set substitute(const int vectors, struct pass *p, bool covers)
{
    struct plain_factor *f = p->factor;
    const int64_t order = f->t->order;
    const bool prepares = f->packed || order >= LONG_STRIP;
    struct strip_sizes seen = {vec_splat(0), vec_splat(REAL_MAX)};
    struct strip_columns measured;
    measured.rows = 0;

    int64_t row = rows_of_first_block(order);
    p->start = covers || order <= 4 * BLOCK_ROWS ? 0 : leading_zero_rows(vectors, p->b, order);
    if (p->start < row) {
        p->start = 0;
        solve_block(vectors, f, f->t->entries, f->t->entries, 0, row, 0, p->b, p->x, &seen);
    } else {
        p->start = row += (p->start - row) / BLOCK_ROWS * BLOCK_ROWS;
        for (int64_t i = 0; i < row * vectors; i++)
            vec_store(entry(p->x, i / vectors, 0) + i % vectors * LANES, vec_splat(0));
    }
    while (row < order) {
        const int64_t end = order < LONG_STRIP ? order : smaller(order, row + ROWS_BETWEEN_CHECKS);
        if (prepares && f->prepared_rows < end)
            prepare_blocks(f, end);
        for (; row < end; row += BLOCK_ROWS)
            solve_block(vectors, f, left_of_block(f, row),
                        const_block_from(f->t->entries, row, row), row, BLOCK_ROWS,
                        prepares ? larger(p->start, f->first_column[row]) : p->start, p->b, p->x,
                        &seen);
        if (end < order && !passes_whole(p, seen) &&
            failures(p, &measured, end) == all_of(p->columns))
            return all_of(p->columns);
    }
    return passes_whole(p, seen) ? 0 : failures(p, &measured, order);
}

INLINE void load_strip(const int vectors, struct block to, struct const_block b, int64_t order,
                       int64_t columns)
{
    UNROLLED
    for (ptrdiff_t v = 0; v < vectors; v++) {
        const int64_t first = v * VECTOR_ENTRIES,
                      count = v + 1 < vectors ? VECTOR_ENTRIES : columns - first;
        if (b.column_step != PARTS)
            columns_to_vectors(false, order, count, block_from(to, 0, first),
                               const_block_from(b, 0, first));
        for (int64_t row = 0; row < order && b.column_step == PARTS; row++)
            vec_store(entry(to, row, first),
                      vec_load_up_to(const_entry(b, row, first), count * PARTS));
    }
}

INLINE void store_strip(const int vectors, struct block b, struct const_block x, int64_t order,
                        int64_t columns)
{
    const int64_t last = columns - (int64_t)(vectors - 1) * VECTOR_ENTRIES;
    UNROLLED
    for (ptrdiff_t v = 0; v < vectors; v++)
        if (b.column_step != PARTS)
            vectors_to_columns(order, v + 1 < vectors ? VECTOR_ENTRIES : last,
                               block_from(b, 0, v * VECTOR_ENTRIES),
                               const_block_from(x, 0, v * VECTOR_ENTRIES));
    for (int64_t row = 0; row < order && b.column_step == PARTS; row++) {
        UNROLLED
        for (ptrdiff_t v = 0; v < vectors; v++)
            vec_store_up_to(entry(b, row, 0) + v * LANES,
                            vec_add(vec_load(const_entry(x, row, 0) + v * LANES), vec_splat(0)),
                            v + 1 < vectors ? LANES : last * PARTS);
    }
}

/* The rows of B, and of the strips in workspace, run forwards in memory. */
INLINE column_set solve_strip(const int vectors, struct plain_system *s, struct pass *passes,
                              struct block b, int64_t columns, bool covers, bool stores_some)
{
    const int64_t order = s->factor[0].t->order;
    const ptrdiff_t row_step = (ptrdiff_t)vectors * LANES * PARTS;
    struct block x = b;
    if (b.column_step != PARTS || columns % VECTOR_ENTRIES != 0 || s->interchanges.rows.at) {
        x = (struct block){s->strip[1], row_step, PARTS};
        load_strip(vectors, x, as_const(b), order, columns);
        interchange_rows(s->interchanges, false, x, order, (int64_t)vectors * VECTOR_ENTRIES);
    }
    column_set failed = 0;
    for (int factor = 0; factor < s->factors && failed != all_of(columns); factor++) {
        struct pass *p = &passes[factor];
        const bool reversed = p->factor->t->entries.row_step < 0;
        p->b = as_const(reversed ? rows_reversed(x, order) : x);
        x = (struct block){s->strip[factor], row_step, PARTS};
        p->x = reversed ? rows_reversed(x, order) : x;
        p->vectors = vectors;
        p->columns = columns;
        failed |= substitute(vectors, p, covers);
    }
    interchange_rows(s->interchanges, true, x, order, (int64_t)vectors * VECTOR_ENTRIES);
    if (!failed)
        store_strip(vectors, b, as_const(x), order, columns);
    for (int64_t c = 0; c < columns && failed && stores_some; c++)
        if (!(failed >> c & 1))
            copy_entries(order, 1, block_from(b, 0, c), as_const(block_from(x, 0, c)));
    return failed;
}

int64_t FOR_THIS_SET(solve_strips)(struct plain_system *s, struct block b, int64_t columns,
                                   bool covers, int64_t *solved)
{
    const int64_t order = s->factor[0].t->order;
    struct pass passes[MOST_FACTORS];
    for (int factor = 0; factor < s->factors; factor++) {
        passes[factor].factor = &s->factor[factor];
        passes[factor].limits = limits_for(&s->factor[factor]);
        passes[factor].goal = s->goal;
    }
    b = b.row_step < 0 ? rows_reversed(b, order) : b;
    if (order >= LONG_STRIP)
        set_flushing(true);
    int64_t first = 0;
    for (int64_t count; first < columns; first += count) {
        const int64_t vectors = strip_vectors(columns - first + VECTOR_ENTRIES - 1);
        count = smaller(vectors * VECTOR_ENTRIES, columns - first);
        const column_set failed =
            WITH_CONSTANT_VECTORS(solve_strip, vectors, s, passes, block_from(b, 0, first), count,
                                  covers && first == 0, solved != NULL);
        if (failed && !solved)
            break;
        for (int64_t c = 0; solved && c < count; c++)
            solved[first + c] = !(failed >> c & 1);
    }
    if (order >= LONG_STRIP)
        set_flushing(false);
    return first;
}
