/* A panel: some columns of B, copied to workspace and solved there one tile of rows at a time.
 * B keeps its input until a column is finished, so a column can always start again. */
#ifndef BLATRS_PANEL_H
#define BLATRS_PANEL_H

#include "solve/plan.h"
#include "solve/wide.h"

/* The unsolved rows of a column hold 2^exponent times their true values. Each solved tile holds
 * 2^tile_exponent times the true solution, and is not scaled again until it goes back to B. */
struct column {
    int64_t exponent;
    int64_t next_exponent;               /* what the latest tile wants it to become */
    int64_t largest_x, smallest_nonzero; /* true magnitudes, over the solved tiles */
    bool flushed;   /* an update took some entry of x as zero, or with too few digits */
    bool abandoned; /* the sweep cannot vouch for this column; its rows are meaningless */
};

/* What a solved tile hands to the rows below it: first apply `shifts` if `rescales`, then subtract
 * their part of T times `operand`. */
struct step {
    struct const_block operand;
    bool rescales;
    bool moot; /* every column is abandoned */
    struct column_shifts shifts;
    struct block spare;   /* a tile: the saved input, and then the operand if it had to be scaled */
    struct block rotated; /* i times the operand, for a complex update by real gemm */
};

struct panel {
    const struct problem *problem;
    const struct plan *plan;
    int64_t first_column, columns;
    int64_t padded_columns; /* with columns of zeros up to a whole vector */
    struct block rows;
    struct column *column;
    int64_t *tile_exponent; /* [tile * columns + column] */
    struct extremes extremes;
    /* A crew uses two in turn, so its leader can solve a tile while the rest apply the last. */
    struct step *steps;
    int64_t step_count;
    double *wide_exponents; /* for each of the crew, a column of them for each of a wide group */
};

INLINE int64_t tile_rows(const struct panel *panel, int64_t tile)
{
    return smaller(panel->plan->tile, panel->problem->t.order - tile * panel->plan->tile);
}

INLINE bool is_live(const struct panel *panel, int64_t column)
{
    return column < panel->columns && !panel->column[column].abandoned;
}

INLINE struct step *step_of(const struct panel *panel, int64_t tile)
{
    return &panel->steps[tile & (panel->step_count - 1)];
}

INLINE int64_t wide_group(const struct plan *plan)
{
    return smaller(WIDE_GROUP, plan->widest_panel);
}

INLINE void set_shift(struct column_shifts shifts, int64_t column, int64_t k)
{
    const struct shift shift = shift_by(k);
    for (int part = 0; part < PARTS; part++) {
        shifts.first[column * PARTS + part] = shift.first;
        shifts.second[column * PARTS + part] = shift.second;
    }
}

/* workspace.c: points a panel into `memory` and returns the bytes used, a multiple of CACHE_LINE.
 * With null memory it only counts. The crew shares the memory, and its leader sets the steps. */
size_t TYPED(lay_out_panel)(struct panel *panel, const struct problem *p, const struct plan *plan,
                            char *memory, bool leader);

/* tile.c: solves a tile whose updates are complete. */
void TYPED(solve_tile)(const struct panel *panel, int64_t tile);

/* step.c: makes the step of a solved tile, and applies it to the rows from `first` up to `end`. */
void TYPED(prepare_step)(const struct panel *panel, int64_t tile);
void TYPED(apply_step)(const struct panel *panel, int64_t tile, int64_t first, int64_t end);

/* transfer.c: a tile's way in from B, and its way back under the final exponents. */
void TYPED(load_tile)(const struct panel *panel, int64_t tile);
void TYPED(store_tile)(const struct panel *panel, int64_t tile);

/* The threads that sweep a panel together. `meet` waits for all of them. */
struct crew {
    int member, size;
    void (*meet)(void);
};

/* T is singular or not finite. That makes every panel abandon every column, so B is untouched. */
enum { IRREGULAR = BLATRS_NO_MEMORY + 1 };

/* sweep.c: solves the panel's columns of B. Every member meets equally often, for any panel. */
int TYPED(sweep_panel)(const struct panel *panel, struct crew crew);

#endif
