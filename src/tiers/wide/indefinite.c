/* Symmetric indefinite factors, by blocks of columns of L as the sweep takes them. */
#include "host/memory.h"
#include "factors/indefinite/block.h"
#include "factors/indefinite/wide_pivots.h"
#include "tiers/wide/wide.h"

/* Row i of L is row origin + step i of the column. */
struct directed_column {
    const struct wide_column *column;
    int64_t origin, step;
};

static inline struct wide_complex load_directed(void *context, int64_t row)
{
    const struct directed_column *d = context;
    return wide_row(d->column, d->origin + d->step * row);
}

static inline void store_directed(void *context, int64_t first, int64_t count,
                                  const struct wide_complex *x)
{
    const struct directed_column *d = context;
    for (int64_t i = 0; i < count; i++)
        set_wide_row(d->column, d->origin + d->step * (first + i), x[i]);
}

static inline void interchange_directed(void *context, int64_t one, int64_t other)
{
    const struct directed_column *d = context;
    interchange_wide_rows(d->column, d->origin + d->step * one, d->origin + d->step * other);
}

INLINE struct wide_rows directed_rows(struct directed_column *d)
{
    return (struct wide_rows){load_directed, store_directed, interchange_directed, d};
}

void TYPED(wide_solve_by_pivots)(const struct triangle *t, const struct wide_column *column,
                                 bool follows_ieee)
{
    struct directed_column d = {column, is_first_factor(t) ? 0 : t->order - 1,
                                is_first_factor(t) ? 1 : -1};
    solve_by_wide_pivots(t, directed_rows(&d), follows_ieee);
}

/* Some columns, while a block of L is applied to them. */
struct wide_group {
    const struct wide_column *whole;
    int64_t count;
    struct wide_column own[WIDE_GROUP], later[WIDE_GROUP], far[WIDE_GROUP];
    real far_values[WIDE_GROUP][WIDE_ROWS * PARTS];
    double far_exponents[WIDE_GROUP][WIDE_ROWS * PARTS];
};

static struct wide_column wide_rows_from(const struct wide_column *column, int64_t row)
{
    return (struct wide_column){block_from(column->x, row, 0), column->exponents + row * PARTS};
}

static void interchange_in_group(const struct wide_group *g, const struct block_of_l *b)
{
    for (int64_t c = 0; c < g->count; c++)
        for (int64_t i = 0; i < b->count; i++)
            interchange_wide_rows(&g->whole[c], b->first + i, b->other_rows[i]);
}

/* While they are away, zeros hold their places. */
static void move_far_wide_rows(const struct wide_group *g, const struct block_of_l *b, bool away)
{
    for (int64_t c = 0; c < g->count; c++) {
        for (int64_t i = 0; i < b->far_count; i++) {
            if (away)
                set_wide_row(&g->far[c], i, wide_row(&g->whole[c], b->far_rows[i]));
            set_wide_row(&g->whole[c], b->far_rows[i],
                         away ? as_complex(wide_real_of(0, 0)) : wide_row(&g->far[c], i));
        }
    }
}

static void apply_wide_block(const struct wide_system *system, const struct block_of_l *b,
                             struct wide_group *g)
{
    const struct triangle *t = system->t;
    const struct wide_system diagonal = {&b->diagonal, system->largest};
    const int64_t end = b->first + b->count;
    if (is_first_factor(t)) {
        interchange_in_group(g, b);
        TYPED(wide_solve)(&diagonal, g->own, g->count);
        move_far_wide_rows(g, b, true);
        TYPED(wide_subtract)(system, b->beside, b->far_count, b->count, g->own, g->far, g->count);
        TYPED(wide_subtract)
        (system, const_block_from(t->entries, smaller(end, t->order - 1), b->first), t->order - end,
         b->count, g->own, g->later, g->count);
        move_far_wide_rows(g, b, false);
    } else {
        move_far_wide_rows(g, b, true);
        TYPED(wide_subtract)
        (system, const_block_from(t->entries, b->first, 0), b->count, b->first, g->whole, g->own,
         g->count);
        TYPED(wide_subtract)(system, b->beside, b->count, b->far_count, g->far, g->own, g->count);
        move_far_wide_rows(g, b, false);
        TYPED(wide_solve)(&diagonal, g->own, g->count);
        interchange_in_group(g, b);
    }
}

static NOINLINE void solve_by_wide_blocks(const struct wide_system *system,
                                          const struct wide_column *columns, int64_t count)
{
    const struct triangle *t = system->t;
    const struct indefinite f = indefinite_of(t);
    real *room = ON_STACK((size_t)(gathered_rows(WIDE_ROWS) * WIDE_ROWS) * sizeof(scalar));
    struct wide_group g = {columns, count};
    struct block_of_l b;
    for (int64_t c = 0; c < count; c++) {
        g.far[c] = (struct wide_column){{g.far_values[c], PARTS, PARTS}, g.far_exponents[c]};
        if (!is_first_factor(t))
            divide_by_wide_d(
                &f, directed_rows(&(struct directed_column){&columns[c], t->order - 1, -1}), false);
    }
    for (int64_t first = 0; first < t->order; first += b.count) {
        TYPED(gather_block)(&b, t, first, WIDE_ROWS, room);
        for (int64_t c = 0; c < count; c++) {
            g.own[c] = wide_rows_from(&columns[c], first);
            g.later[c] = wide_rows_from(&columns[c], smaller(first + b.count, t->order - 1));
        }
        apply_wide_block(system, &b, &g);
    }
}

void TYPED(wide_solve_indefinite)(const struct wide_system *system, struct wide_column *columns,
                                  int64_t count)
{
    const struct triangle *t = system->t;
    const bool by_blocks = t->order > WIDE_ROWS && count > 0;
    if (by_blocks)
        solve_by_wide_blocks(system, columns, count);
    for (int64_t c = 0; c < count; c++) {
        if (!by_blocks)
            TYPED(wide_solve_by_pivots)(t, &columns[c], false);
        note_largest_row(&columns[c], t->order);
    }
}
