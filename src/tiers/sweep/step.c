/* From a solved tile to the rows below it: reconcile the exponents, then update. */
#include "kernels/blis/gemm.h"
#include "tiers/sweep/panel.h"

/* Zeros are looked for at the end of each run of this many rows. */
enum { RUN_ROWS = 1024 };

void TYPED(prepare_step)(struct panel *panel, struct step *step)
{
    step->rescales = false;
    for (int64_t c = 0; c < panel->columns; c++)
        step->rescales |= is_live(panel, c) && panel->state.exponent[c] != panel->rows_exponent[c];
    for (int64_t c = 0; c < panel->padded_columns && step->rescales; c++) {
        const bool live = is_live(panel, c);
        set_scaling(panel, step->scalings, c,
                    live ? panel->state.exponent[c] - panel->rows_exponent[c] : 0);
        if (live)
            panel->rows_exponent[c] = panel->state.exponent[c];
    }
    if (PARTS == 2 && panel->method.uses_gemm)
        add_rotated_rows(block_from(step->rotated, 0, step->first_column),
                         const_block_from(step->operand, 0, step->first_column), step->depth,
                         step->end_column - step->first_column, panel->t.conjugate);
}

static void multiply(const struct step *step, struct update u, int64_t first, int64_t end)
{
    struct panel *panel = step->panel;
    if (first == end)
        return;
    u.c = block_from(u.c, first, 0);
    u.a = const_block_from(u.a, first, 0);
    u.rows = end - first;
    if (PARTS == 2 && panel->method.uses_gemm)
        u.x = as_const(block_from(step->rotated, step->depth - u.depth, step->first_column));
    begin_flushing(panel);
    if (panel->method.uses_gemm)
        update_by_gemm(u);
    else if (panel->method.update_few && has_contiguous_columns(u.a))
        panel->method.update_few(&u);
    else
        panel->method.panel_kernels->update(&u);
    end_flushing(panel);
}

/* Leaving out a product with zero changes no bit but the sign of a zero, which nothing keeps. */
int64_t TYPED(update_rows)(const struct step *step, struct const_block a, struct block c,
                           int64_t rows, int64_t skipped_depth)
{
    const struct update u = {.c = block_from(c, 0, step->first_column),
                             .a = a,
                             .x =
                                 const_block_from(step->operand, skipped_depth, step->first_column),
                             .depth = step->depth - skipped_depth,
                             .columns = step->end_column - step->first_column,
                             .conjugate = step->panel->t.conjugate,
                             .packed_x = step->is_packed ? step->packed : NULL};
    if (u.columns == 0)
        return rows;
    int64_t waiting = 0, used = 0;
    for (int64_t row = 0; row < rows; row += RUN_ROWS) {
        const int64_t run = smaller(RUN_ROWS, rows - row);
        const int64_t count =
            step->panel->method.kernels->rows_in_use(run, u.depth, const_block_from(a, row, 0));
        used = count > 0 ? row + count : used;
        if (count < run || row + run == rows) {
            multiply(step, u, waiting, row + count);
            waiting = row + run;
        }
    }
    return used;
}

int64_t TYPED(apply_step)(const struct step *step, struct const_block a, struct block c,
                          int64_t rows, int64_t reach)
{
    struct panel *panel = step->panel;
    if (step->rescales) {
        begin_flushing(panel);
        panel->method.panel_kernels->scale(rows, panel->padded_columns, c, as_const(c),
                                           step->scalings);
        end_flushing(panel);
    }
    return reach > 0 ? TYPED(update_rows)(step, a, c, reach, 0) : 0;
}
