/* Tiles of the listed columns, in wide arithmetic. */
#include "drivers/grid/sweep.h"
#include "tiers/wide/wide.h"

static struct wide_column own_column(const struct grid_panel *g, int64_t place, int64_t first)
{
    return (struct wide_column){block_from(g->panel->rows, first, g->listed[place]),
                                own_exponents(g, place, first)};
}

void TYPED(add_wide_sums)(const struct grid_panel *g, int64_t first, int64_t rows,
                          const struct message *sums)
{
    for (int64_t place = 0; place < g->listed_count; place++) {
        const struct wide_column to = own_column(g, place, first);
        const struct wide_column from = {block_from(sums->rows, 0, g->listed[place]),
                                         sums->exponents + place * rows * PARTS};
        for (int64_t i = 0; i < rows; i++)
            set_wide_row(&to, i, wide_sum(wide_row(&to, i), wide_row(&from, i)));
    }
}

void TYPED(solve_wide_tile)(const struct grid_panel *g, int64_t first, const struct triangle *t)
{
    for (int64_t start = 0; start < g->listed_count; start += WIDE_GROUP) {
        const int64_t count = smaller(WIDE_GROUP, g->listed_count - start);
        struct wide_column x[WIDE_GROUP];
        for (int64_t i = 0; i < count; i++)
            x[i] = own_column(g, start + i, first);
        TYPED(wide_solve)(&(struct wide_system){t, g->largest}, x, count);
        for (int64_t i = 0; i < count; i++) {
            int64_t *largest = &g->panel->state.largest_x[g->listed[start + i]];
            *largest = larger(*largest, x[i].seen.largest_x);
        }
    }
}

void TYPED(update_wide_rows)(const struct grid_panel *g, struct const_block a, int64_t first,
                             int64_t rows)
{
    for (int64_t start = 0; start < g->listed_count; start += WIDE_GROUP) {
        const int64_t count = smaller(WIDE_GROUP, g->listed_count - start);
        struct wide_column x[WIDE_GROUP], sums[WIDE_GROUP];
        for (int64_t i = 0, place = start; i < count; i++, place++) {
            x[i] = (struct wide_column){block_from(g->x[g->turn].rows, 0, g->listed[place]),
                                        g->x[g->turn].exponents +
                                            place * g->x_stride[g->turn] * PARTS};
            sums[i] = own_column(g, place, first);
        }
        const struct wide_system system = {&g->panel->t, g->largest};
        TYPED(wide_subtract)(&system, a, rows, g->panel->step[g->turn].depth, x, sums, count);
    }
}
