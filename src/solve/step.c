/* From a solved tile to the rows below it: reconcile the exponents, then update. */
#include "blis/gemm.h"
#include "solve/panel.h"

/* The tile at the exponents that the rows below are about to take. Entries that this would make
 * subnormal become zero, as many CPUs are very slow with those. */
static void scale_operand(const struct panel *panel, int64_t tile, struct step *step)
{
    const int64_t *tile_exponent = panel->tile_exponent + tile * panel->columns;
    for (int64_t c = 0; c < panel->padded_columns; c++)
        set_shift(step->shifts, c,
                  is_live(panel, c) ? panel->column[c].next_exponent - tile_exponent[c] : 0);
    panel->plan->panel_kernels->shift(panel->plan->tile, panel->padded_columns, step->spare,
                                      step->operand, step->shifts, REAL_MIN);
    step->operand = as_const(step->spare);
}

static void rotate_operand(const struct panel *panel, const struct step *step)
{
    const real sign = panel->problem->t.conjugate ? -1 : 1;
    for (int64_t row = 0; row < panel->plan->tile; row++) {
        const real *from = const_entry(step->operand, row, 0);
        real *to = entry(step->rotated, row, 0);
#pragma omp simd
        for (int64_t c = 0; c < panel->padded_columns; c++) {
            to[2 * c] = -sign * from[2 * c + 1];
            to[2 * c + 1] = sign * from[2 * c];
        }
    }
}

void TYPED(prepare_step)(const struct panel *panel, int64_t tile)
{
    struct step *step = step_of(panel, tile);
    bool moot = true, rescales = false;
    for (int64_t c = 0; c < panel->columns; c++) {
        const struct column *column = &panel->column[c];
        if (column->abandoned)
            continue;
        moot = false;
        rescales |= column->next_exponent != column->exponent ||
                    column->next_exponent != panel->tile_exponent[tile * panel->columns + c];
    }
    step->moot = moot;
    step->rescales = rescales;
    step->operand = as_const(block_from(panel->rows, tile * panel->plan->tile, 0));

    if (rescales) {
        scale_operand(panel, tile, step);
        for (int64_t c = 0; c < panel->columns; c++) {
            struct column *column = &panel->column[c];
            set_shift(step->shifts, c, column->next_exponent - column->exponent);
            column->exponent = column->next_exponent;
        }
    }
    if (PARTS == 2 && panel->plan->uses_gemm)
        rotate_operand(panel, step);
}

/* A complex update is two real ones on the interleaved rows: C -= re(A) X, then C -= im(A) (i X).
 * So any BLIS, and any context, serves all four precisions with its real microkernel. */
static void update_by_gemm(struct update u, const struct step *step)
{
    for (int part = 0; part < PARTS; part++) {
        u.x = part == 0 ? step->operand : as_const(step->rotated);
        struct update in_reals = in_memory_order(u);
        in_reals.a.at += part;
        in_reals.columns *= PARTS;
        REAL_TYPED(gemm)(&in_reals);
    }
}

void TYPED(apply_step)(const struct panel *panel, int64_t tile, int64_t first, int64_t end)
{
    const struct plan *plan = panel->plan;
    const struct triangle *t = &panel->problem->t;
    const struct step *step = step_of(panel, tile);
    if (step->moot || first == end)
        return;

    const struct update u = {.c = block_from(panel->rows, first, 0),
                             .a = const_block_from(t->entries, first, tile * plan->tile),
                             .x = step->operand,
                             .rows = end - first,
                             .depth = plan->tile,
                             .columns = panel->padded_columns,
                             .conjugate = t->conjugate};
    if (step->rescales)
        plan->panel_kernels->shift(u.rows, u.columns, u.c, as_const(u.c), step->shifts, 0);
    if (plan->uses_gemm)
        update_by_gemm(u, step);
    else
        plan->panel_kernels->update(&u);
}
