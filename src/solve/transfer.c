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

/* Columns that are not live stay as they are. */
static void store_rows(const struct owner *owner, struct block from, int64_t first, int64_t end)
{
    const struct panel *panel = &owner->panel;
    for (int64_t start = 0, stop = 0; start < panel->columns; start = ++stop) {
        while (is_live(panel, stop))
            stop++;
        if (stop > start)
            panel->method.kernels->copy(end - first, stop - start,
                                        block_from(part_of_b(owner, first), 0, start),
                                        as_const(block_from(from, 0, start)));
    }
}

/* Rows that change places stop in a thread's scratch, in the order of B. */
static struct block waiting_rows(const struct owner *owner, int thread, int64_t rows)
{
    const struct panel *panel = &owner->panel;
    const struct block x = {scratch_of(owner->job, thread), row_reals(panel->padded_columns),
                            PARTS};
    return in_direction_of(&panel->t, x, rows);
}

INLINE void copy_row(real *to, const real *from, int64_t columns)
{
#pragma omp simd
    for (int64_t i = 0; i < columns * PARTS; i++)
        to[i] = from[i];
}

static struct extremes extremes_of_part(const struct owner *owner, int64_t part)
{
    const int64_t row = row_reals(owner->job->plan.widest_panel);
    real *at = owner->extremes_of_parts + (part - 1) * EXTREMES * row;
    return (struct extremes){at, at + row, at + 2 * row, at + 3 * row};
}

static void load_parts(void *context, int64_t first_part, int64_t end_part, int thread)
{
    const struct owner *owner = context;
    const struct panel *panel = &owner->panel;
    const int64_t *places = owner->job->problem.interchanges.last ? NULL : owner->job->places;
    const int64_t order = panel->t.order, parts = owner->job->plan.loaded_parts;
    const int64_t width = owner->job->plan.widest_panel;
    const bool is_direct = !places && has_contiguous_columns(as_const(owner->job->problem.b));
    const int64_t run =
        larger(rows_moved_at_once(width), is_direct ? rows_transposed_at_once(width) : 0);
    for (int64_t part = first_part; part < end_part; part++) {
        const int64_t start = order * part / parts, end = order * (part + 1) / parts;
        const struct extremes seen = part > 0 ? extremes_of_part(owner, part) : panel->extremes;
        for (int64_t first = start, count; first < end; first += count) {
            count = smaller(run, end - first);
            const struct block x =
                places ? waiting_rows(owner, thread, count) : rows_from(panel, first);
            panel->method.panel_kernels->load(&(struct load){
                count, panel->columns, x, as_const(part_of_b(owner, first)), seen, first > start});
            for (int64_t i = 0; places && i < count; i++)
                copy_row(entry(panel->rows, places[first + i], 0), entry(x, i, 0),
                         panel->padded_columns);
        }
    }
}

static void merge_extremes(struct extremes all, struct extremes part, int64_t columns)
{
#pragma omp simd
    for (int64_t i = 0; i < columns * PARTS; i++) {
        all.largest[i] = real_max(all.largest[i], part.largest[i]);
        all.total[i] += part.total[i];
        all.smallest[i] = real_min(all.smallest[i], part.smallest[i]);
        all.smallest_nonzero[i] = real_min(all.smallest_nonzero[i], part.smallest_nonzero[i]);
    }
}

/* The last interchanges are those of a second factor, whose rows run backwards. */
static void store_interchanged(const struct owner *owner, struct rows rows, int thread)
{
    const struct panel *panel = &owner->panel;
    const int64_t last = panel->t.order - 1,
                  run = rows_moved_at_once(owner->job->plan.widest_panel);
    for (int64_t first = rows.first, count; first < rows.end; first += count) {
        count = smaller(run, rows.end - first);
        const struct block x = waiting_rows(owner, thread, count);
        for (int64_t i = 0; i < count; i++)
            copy_row(entry(x, i, 0),
                     entry(panel->rows, last - owner->job->places[last - first - i], 0),
                     panel->padded_columns);
        store_rows(owner, x, first, first + count);
    }
}

static void reconcile_some_tiles(void *context, int64_t first, int64_t end, int thread)
{
    struct owner *owner = context;
    (void)thread;
    TYPED(reconcile_tiles)(&owner->panel, first, end, owner->final_exponent);
}

static bool is_final(const struct owner *owner, int64_t tile)
{
    return !owner->job->problem.alpha &&
           memcmp(exponents_of_tile(&owner->panel, tile), owner->final_exponent,
                  (size_t)owner->panel.columns * sizeof(int64_t)) == 0;
}

/* A tile meets ALPHA and its last scaling while it is in the cache. Those that need neither go
 * together, as B is written fastest in long runs. */
static void store_tiles(void *context, int64_t first, int64_t end, int thread)
{
    struct owner *owner = context;
    const struct problem *p = &owner->job->problem;
    for (int64_t tile = first; tile < end; tile++) {
        struct rows rows = rows_of_tile(&owner->panel, tile);
        const struct block x = rows_from(&owner->panel, rows.first);
        if (p->interchanges.last) {
            store_interchanged(owner, rows, thread);
            continue;
        }
        reconcile_some_tiles(owner, tile, tile + 1, thread);
        /* Only now is an underflow of either product one of the answer. */
        if (p->alpha)
            owner->panel.method.kernels->multiply(rows.end - rows.first,
                                                  owner->panel.padded_columns, x,
                                                  split_alpha(p->alpha).digits);
        while (tile + 1 < end && is_final(owner, tile + 1))
            rows.end = rows_of_tile(&owner->panel, ++tile).end;
        store_rows(owner, x, rows.first, rows.end);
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
    /* The digits of alpha follow as the tiles are stored. */
    const int64_t of_alpha = p->alpha ? split_alpha(p->alpha).exponent : 0;
    for (int64_t c = 0; c < panel->columns; c++)
        panel->given_exponent[c] = exponent_of_b(p, owner->first_column + c) - of_alpha;
    if (owner->job->plan.window_rows) {
        /* The columns of a band's B are contiguous. */
        for (int64_t c = 0; c < panel->columns; c++)
            panel->method.kernels->one_column.measure(
                order, 1, as_const(block_from(part_of_b(owner, 0), 0, c)),
                (struct extremes[]){extremes_from(*e, c)});
    } else {
        share(movers(panel), panel->thread, load_parts, owner, owner->job->plan.loaded_parts);
        for (int64_t part = 1; part < owner->job->plan.loaded_parts; part++)
            merge_extremes(*e, extremes_of_part(owner, part), panel->columns);
    }
    TYPED(note_input)(panel);
    panel->may_hold_subnormals = false;
    for (int64_t c = 0; c < panel->columns; c++)
        panel->may_hold_subnormals |= !(e->smallest_nonzero[c * PARTS] >= REAL_MIN);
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
    if (p->interchanges.last)
        share(movers(panel), panel->thread, reconcile_some_tiles, owner, panel->tiles);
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
    const struct block to = rows_from(panel, panel->entered);
    if (panel->columns < panel->padded_columns)
        clear_rows(to, end - panel->entered);
    panel->method.kernels->copy(end - panel->entered, panel->columns, to,
                                as_const(part_of_b(owner, panel->entered)));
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
