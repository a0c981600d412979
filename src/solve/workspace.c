#include "solve/panel.h"

struct arena {
    char *memory;
    size_t used;
};

INLINE void *take(struct arena *arena, int64_t count, size_t size)
{
    void *start = arena->memory ? arena->memory + arena->used : NULL;
    arena->used += ((size_t)count * size + CACHE_LINE - 1) / CACHE_LINE * CACHE_LINE;
    return start;
}

/* Long rows take an odd number of cache lines, so that a column spreads over the cache's sets. */
INLINE int64_t row_reals(int64_t columns)
{
    const int64_t line = CACHE_LINE / sizeof(real), reals = columns * PARTS;
    return reals < 8 * line ? reals : (divide_up(reals, line) | 1) * line;
}

INLINE struct block take_rows(struct arena *arena, int64_t rows, int64_t row, bool reversed)
{
    const struct block block = {take(arena, rows * row, sizeof(real)), row, PARTS};
    return block.at && reversed ? rows_reversed(block, rows) : block;
}

size_t TYPED(lay_out_panel)(struct panel *panel, const struct problem *p, const struct plan *plan,
                            char *memory, bool leader)
{
    const int64_t order = p->t.order, width = plan->widest_panel;
    const int64_t row = row_reals(width);
    const bool reversed = p->t.entries.row_step < 0;
    struct arena arena = {.used = 0};
    arena.memory = memory;

    panel->problem = p;
    panel->plan = plan;
    panel->column = take(&arena, width, sizeof(struct column));
    panel->tile_exponent = take(&arena, divide_up(order, plan->tile) * width, sizeof(int64_t));
    panel->extremes.largest_x = take(&arena, row, sizeof(real));
    panel->extremes.largest_r = take(&arena, row, sizeof(real));
    panel->extremes.smallest_r = take(&arena, row, sizeof(real));
    panel->extremes.smallest_nonzero = take(&arena, row, sizeof(real));
    panel->step_count = smaller(2, plan->crew_size);
    panel->steps = take(&arena, panel->step_count, sizeof(struct step));
    for (int64_t i = 0; i < panel->step_count; i++) {
        struct step step = {.rescales = false};
        step.shifts.first = take(&arena, row, sizeof(real));
        step.shifts.second = take(&arena, row, sizeof(real));
        step.spare = take_rows(&arena, plan->tile, row, reversed);
        if (PARTS == 2 && plan->uses_gemm)
            step.rotated = take_rows(&arena, plan->tile, row, reversed);
        if (memory && leader)
            panel->steps[i] = step;
    }
    panel->rows = take_rows(&arena, order, row, reversed);
    panel->wide_exponents =
        take(&arena, plan->crew_size * wide_group(plan) * order, sizeof(double));
    return arena.used;
}
