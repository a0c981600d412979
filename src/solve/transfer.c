/* Rows on their way between B and a panel. */
#include "solve/job.h"

static struct block part_of_b(const struct desk *desk, int64_t row)
{
    const struct problem *p = &desk->job->problem;
    const bool turned = (desk->panel.t.entries.row_step < 0) != (p->t[0].entries.row_step < 0);
    return block_from(turned ? rows_reversed(p->b, p->t[0].order) : p->b, row, desk->first_column);
}

static void load_rows(const struct desk *desk, int64_t first, int64_t end)
{
    const struct panel *panel = &desk->panel;
    const struct block to = rows_from(panel, first);
    if (panel->columns < panel->padded_columns)
        clear_rows(to, end - first);
    panel->method.kernels->copy(end - first, panel->columns, to, as_const(part_of_b(desk, first)));
}

/* Abandoned columns keep their input. */
static void store_rows(const struct desk *desk, int64_t first, int64_t end)
{
    const struct panel *panel = &desk->panel;
    for (int64_t start = 0, stop = 0; start < panel->columns; start = ++stop) {
        while (is_live(panel, stop))
            stop++;
        if (stop > start)
            panel->method.kernels->copy(end - first, stop - start,
                                        block_from(part_of_b(desk, first), 0, start),
                                        as_const(block_from(rows_from(panel, first), 0, start)));
    }
}

static void load_tiles(void *context, int64_t first, int64_t end, int thread)
{
    const struct desk *desk = context;
    (void)thread;
    for (int64_t tile = first; tile < end; tile++)
        load_rows(desk, tile_start(&desk->panel, tile), tile_start(&desk->panel, tile + 1));
}

static void store_tiles(void *context, int64_t first, int64_t end, int thread)
{
    const struct desk *desk = context;
    const struct problem *p = &desk->job->problem;
    (void)thread;
    for (int64_t tile = first; tile < end; tile++) {
        if (!p->pivots || !p->pivots_last)
            TYPED(reconcile_tiles)(&desk->panel, tile, tile + 1, desk->final_exponent);
        store_rows(desk, tile_start(&desk->panel, tile), tile_start(&desk->panel, tile + 1));
    }
}

/* A narrow panel is quicker to move than to hand from one core's cache to another's. */
static struct crew *movers(const struct panel *panel)
{
    return panel->padded_columns * (int64_t)sizeof(scalar) > CACHE_LINE ? panel->crew : NULL;
}

void TYPED(load_panel)(struct desk *desk)
{
    struct panel *panel = &desk->panel;
    const struct problem *p = &desk->job->problem;
    const int64_t order = panel->t.order;
    for (int64_t c = 0; c < panel->columns; c++) {
        panel->column[c] = new_column(p->goal != SOLUTION);
        panel->given_exponent[c] = exponent_of_b(p, desk->first_column + c);
    }
    if (panel->window) {
        /* The columns of a band's B are contiguous. */
        const struct extremes *e = &panel->extremes;
        for (int64_t c = 0, lane = 0; c < panel->columns; c++, lane += PARTS)
            panel->method.kernels->one_column.measure(
                order, 1, as_const(block_from(part_of_b(desk, 0), 0, c)),
                &(struct extremes){e->largest + lane, NULL, e->smallest + lane,
                                   e->smallest_nonzero + lane});
        TYPED(note_input)(panel, true);
    } else {
        share(movers(panel), panel->owner, load_tiles, desk, tile_count(panel));
        if (p->pivots && !p->pivots_last)
            interchange_rows(p, panel->rows, panel->padded_columns);
        TYPED(measure_input)(panel, panel->rows, order, true);
    }
    TYPED(start_columns)(panel, true);
}

void TYPED(store_panel)(struct desk *desk)
{
    struct panel *panel = &desk->panel;
    const struct problem *p = &desk->job->problem;
    if (p->pivots && p->pivots_last) {
        TYPED(reconcile_tiles)(panel, 0, tile_count(panel), desk->final_exponent);
        interchange_rows(p, rows_reversed(panel->rows, panel->t.order), panel->padded_columns);
    }
    share(movers(panel), panel->owner, store_tiles, desk, tile_count(panel));
}

/* A desk starts with its panel. */
static void load_window(struct panel *panel, int64_t solved, int64_t end)
{
    struct desk *desk = (struct desk *)panel;
    if (panel->entered == 0)
        desk->first_row = 0;
    if (end - desk->first_row > desk->job->plan.window_rows) {
        panel->method.kernels->copy(panel->entered - solved, panel->padded_columns, panel->rows,
                                    as_const(rows_from(panel, solved)));
        desk->first_row = solved;
    }
    load_rows(desk, panel->entered, end);
    /* There are too many columns for the hardware to follow. */
    const struct block next = part_of_b(desk, 0);
    for (int64_t c = 0; c < panel->columns; c++)
        for (int64_t row = end; row < smaller(panel->t.order, end + panel->method.tile);
             row += CACHE_LINE / (int64_t)sizeof(scalar))
            __builtin_prefetch(entry(next, row, c), 0, 2);
}

static void store_window(struct panel *panel, int64_t tile)
{
    struct desk *desk = (struct desk *)panel;
    if (desk->stores)
        store_tiles(desk, tile, tile + 1, panel->owner);
}

const struct window TYPED(window_on_b) = {load_window, store_window};
