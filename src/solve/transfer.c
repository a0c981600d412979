/* Rows on their way between B and a panel. */
#include "solve/finish.h"
#include "solve/job.h"

static struct block part_of_b(const struct owner *owner, int64_t row)
{
    const struct problem *p = &owner->job->problem;
    const bool turned =
        (owner->panel.t.entries.row_step < 0) != (p->factor[0].t.entries.row_step < 0);
    return block_from(turned ? rows_reversed(p->b, order_of(p)) : p->b, row, owner->first_column);
}

static void load_rows(const struct owner *owner, int64_t first, int64_t end)
{
    const struct panel *panel = &owner->panel;
    const struct block to = rows_from(panel, first);
    if (panel->columns < panel->padded_columns)
        clear_rows(to, end - first);
    panel->method.kernels->copy(end - first, panel->columns, to, as_const(part_of_b(owner, first)));
}

/* Columns that are not live stay as they are. */
static void store_rows(const struct owner *owner, int64_t first, int64_t end)
{
    const struct panel *panel = &owner->panel;
    for (int64_t start = 0, stop = 0; start < panel->columns; start = ++stop) {
        while (is_live(panel, stop))
            stop++;
        if (stop > start)
            panel->method.kernels->copy(end - first, stop - start,
                                        block_from(part_of_b(owner, first), 0, start),
                                        as_const(block_from(rows_from(panel, first), 0, start)));
    }
}

static void load_tiles(void *context, int64_t first, int64_t end, int thread)
{
    const struct owner *owner = context;
    (void)thread;
    for (int64_t tile = first; tile < end; tile++)
        load_rows(owner, tile_start(&owner->panel, tile), tile_start(&owner->panel, tile + 1));
}

static void store_tiles(void *context, int64_t first, int64_t end, int thread)
{
    struct owner *owner = context;
    const struct problem *p = &owner->job->problem;
    (void)thread;
    for (int64_t tile = first; tile < end; tile++) {
        const struct rows rows = rows_of_tile(&owner->panel, tile);
        if (p->alpha)
            owner->panel.method.kernels->multiply(
                rows.end - rows.first, owner->panel.padded_columns,
                rows_from(&owner->panel, rows.first), split_alpha(p->alpha).digits);
        if (!p->interchanges.last)
            TYPED(reconcile_tiles)(&owner->panel, tile, tile + 1, owner->final_exponent);
        store_rows(owner, rows.first, rows.end);
    }
}

/* A narrow panel is quicker to move than to hand from one core's cache to another's. */
static struct helpers *movers(const struct panel *panel)
{
    return panel->padded_columns * (int64_t)sizeof(scalar) > CACHE_LINE ? panel->helpers : NULL;
}

/* For a column whose input is not finite. */
static void set_aside(struct owner *owner, int64_t c)
{
    if (owner->job->problem.goal != VALUES) {
        abandon(&owner->panel, c);
        return;
    }
    owner->panel.state.status[c] = SOLVED;
    owner->job->put_off[owner->first_column + c] = true;
    raise_to(&owner->job->result, PUT_OFF);
}

void TYPED(load_panel)(struct owner *owner)
{
    struct panel *panel = &owner->panel;
    const struct problem *p = &owner->job->problem;
    const struct extremes *e = &panel->extremes;
    const int64_t order = panel->t.order;
    /* The digits of alpha follow as the tiles are stored, and that product may underflow. */
    note_underflow(panel, p->alpha != NULL);
    const int64_t of_alpha = p->alpha ? split_alpha(p->alpha).exponent : 0;
    for (int64_t c = 0; c < panel->columns; c++)
        panel->given_exponent[c] = exponent_of_b(p, owner->first_column + c) - of_alpha;
    if (owner->job->plan.window_rows) {
        /* The columns of a band's B are contiguous. */
        for (int64_t c = 0, lane = 0; c < panel->columns; c++, lane += PARTS)
            panel->method.kernels->one_column.measure(
                order, 1, as_const(block_from(part_of_b(owner, 0), 0, c)),
                &(struct extremes){e->largest + lane, e->total + lane, e->smallest + lane,
                                   e->smallest_nonzero + lane});
        TYPED(note_input)(panel);
    } else {
        share(movers(panel), panel->thread, load_tiles, owner, panel->tiles);
        interchange_rows(p->interchanges, false, panel->rows, order, panel->padded_columns);
        TYPED(measure_input)(panel, panel->rows, order);
    }
    /* A total can overflow, and a largest entry can miss a NaN. */
    for (int64_t c = 0; c < panel->columns; c++)
        if (is_live(panel, c) && (isnan(e->total[c * PARTS]) || e->largest[c * PARTS] > REAL_MAX))
            set_aside(owner, c);
    TYPED(start_columns)(panel);
}

void TYPED(store_panel)(struct owner *owner)
{
    struct panel *panel = &owner->panel;
    const struct problem *p = &owner->job->problem;
    if (p->interchanges.last) {
        TYPED(reconcile_tiles)(panel, 0, panel->tiles, owner->final_exponent);
        interchange_rows(p->interchanges, true, rows_reversed(panel->rows, panel->t.order),
                         panel->t.order, panel->padded_columns);
    }
    share(movers(panel), panel->thread, store_tiles, owner, panel->tiles);
}

static void load_window(void *context, int64_t solved, int64_t end)
{
    struct owner *owner = context;
    struct panel *panel = &owner->panel;
    if (panel->entered == 0)
        panel->first_held_row = 0;
    if (end - panel->first_held_row > owner->job->plan.window_rows) {
        panel->method.kernels->copy(panel->entered - solved, panel->padded_columns, panel->rows,
                                    as_const(rows_from(panel, solved)));
        panel->first_held_row = solved;
    }
    load_rows(owner, panel->entered, end);
    /* There are too many columns for the hardware to follow. */
    const struct block next = part_of_b(owner, 0);
    for (int64_t c = 0; c < panel->columns; c++)
        for (int64_t row = end; row < smaller(panel->t.order, end + panel->method.tile);
             row += CACHE_LINE / (int64_t)sizeof(scalar))
            __builtin_prefetch(entry(next, row, c), 0, 2);
}

static void store_window(void *context, int64_t tile)
{
    store_tiles(context, tile, tile + 1, 0);
}

struct window TYPED(window_on_b)(struct owner *owner, bool stores)
{
    return (struct window){load_window, stores ? store_window : NULL, owner};
}
