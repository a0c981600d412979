/* A panel: some columns, copied to workspace and solved there one tile of rows at a time. */
#ifndef BLATRS_PANEL_H
#define BLATRS_PANEL_H

#include "host/memory.h"
#include "solve/column.h"
#include "solve/plan.h"

/* What a solved tile hands to the rows below it: first apply `scalings` if `rescales`, then
 * subtract their part of T times `operand`. */
struct step {
    const struct panel *panel;
    struct const_block operand; /* the tile, at the exponents of its columns */
    int64_t depth;
    int64_t first_column, end_column; /* the operand is zero, or abandoned, outside these */
    bool rescales;
    struct lane_scalings scalings;
    struct block spare;   /* a tile: the saved input, and then the operand if it had to be scaled */
    struct block rotated; /* i times the operand, for a complex update by real gemm */

    /* Its place in the sweep of a whole triangle. */
    int64_t first_row;       /* of the tile */
    int64_t shared_row;      /* from here on helpers take the rows */
    int64_t end_row, reach;  /* of the rows to rescale, and of those to update */
    _Atomic int64_t reached; /* the end of the rows that T was found to have anything in */
};

/* The shifts of a panel's columns. */
struct panel_shifts {
    struct shifts given; /* from the panel's first column */
    bool raises_pivots;
    struct lane_shifts lanes;
};

/* Zeros are skipped, yet something must meet every entry of T, if only to multiply or divide a zero
 * by it, so that a NaN or a zero pivot shows. */
enum witness {
    NO_COLUMN,
    SOME_COLUMN_OR_EVIDENCE, /* a column in doubt will have all the rest of T examined anyway */
    SOME_COLUMN,
    EVERY_COLUMN
};

INLINE enum witness first_witness(enum goal goal)
{
    return goal == SOLUTION ? SOME_COLUMN_OR_EVIDENCE : SOME_COLUMN;
}

/* Solved rows hold 2^tile_exponent times their true values, and are not scaled again until the
 * end. Unsolved rows hold 2^rows_exponent times theirs, or 2^given_exponent from `entered` on. */
struct panel {
    struct method method;
    struct triangle t;
    struct panel_shifts shifts;
    int64_t columns, padded_columns; /* the second with columns of zeros up to a whole vector */
    struct block rows;
    int64_t entered;
    bool enters_subnormals; /* perhaps */
    struct column *column;
    int64_t *rows_exponent, *given_exponent;
    int64_t *tile_exponent; /* [tile * columns + column] */

    bool is_probe;     /* its exponents never change, and what overflows is abandoned */
    int64_t probe_row; /* the number of its first row, among all those of the probe */
    enum witness witness;
    _Atomic int64_t *outline;    /* as in struct problem, or null */
    int64_t first_doubt;         /* the first row that underflow may have harmed */
    atomic_bool *underflowed;    /* for a lone column, which the CPU's flag speaks of; or null */
    const struct window *window; /* or null */
    const int64_t *window_row;   /* of T, at which `rows` then starts */

    struct crew *crew;
    int owner;
    /* With a crew there are two, so that the owner can solve a tile while helpers apply the last.
     */
    struct step step[2];
    int steps;

    struct extremes extremes;
    struct lane_scalings scalings;           /* scratch, for the owner */
    struct block packed_tile, packed_corner; /* for parts of a band, with their zeros */
};

/* A long band passes through a few rows of workspace. */
struct window {
    void (*load)(struct panel *panel, int64_t solved, int64_t end); /* from `entered` */
    void (*store)(struct panel *panel, int64_t tile);
};

INLINE int64_t tile_start(const struct panel *panel, int64_t tile)
{
    return cut_at(&panel->t, tile * panel->method.tile);
}

INLINE int64_t tile_count(const struct panel *panel)
{
    return divide_up(panel->t.order, panel->method.tile);
}

INLINE struct block rows_from(const struct panel *panel, int64_t row)
{
    return block_from(panel->rows, panel->window ? row - *panel->window_row : row, 0);
}

INLINE int64_t *exponents_of_tile(const struct panel *panel, int64_t tile)
{
    return panel->tile_exponent + (panel->window ? 0 : tile * panel->columns);
}

INLINE bool is_live(const struct panel *panel, int64_t column)
{
    return column < panel->columns && !panel->column[column].abandoned;
}

/* The other lane of a complex column, or the same one. */
INLINE ptrdiff_t partner_lane(const struct panel *panel, int64_t column)
{
    return panel->shifts.given.paired ? column ^ 1 : column * PARTS + PARTS - 1;
}

INLINE void set_scaling(struct lane_scalings scalings, int64_t column, int64_t k)
{
    const struct scaling scaling = scaling_by(k);
    for (int part = 0; part < PARTS; part++) {
        scalings.first[column * PARTS + part] = scaling.first;
        scalings.second[column * PARTS + part] = scaling.second;
    }
}

/* All arithmetic on unsolved rows is between these, so that none of them ever holds what another
 * operation would flush. */
INLINE void begin_flushing(const struct panel *panel)
{
    if ((FLUSHES && panel->method.flushes) || panel->underflowed)
        set_flushing(FLUSHES && panel->method.flushes);
}

INLINE void end_flushing(const struct panel *panel)
{
    if (panel->underflowed && has_underflowed() && !*panel->underflowed)
        *panel->underflowed = true;
    if (FLUSHES && panel->method.flushes)
        set_flushing(false);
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
    return block.at && reversed && rows > 0 ? rows_reversed(block, rows) : block;
}

INLINE void clear_rows(struct block x, int64_t rows)
{
    if (rows > 0)
        memset(entry(x, x.row_step < 0 ? rows - 1 : 0, 0), 0,
               (size_t)(rows * larger(x.row_step, -x.row_step)) * sizeof(real));
}

/* workspace.c */
struct panel_size {
    int64_t width, rows, tiles;
    int steps;
    bool shifted;
};

/* Makes a panel for T, with no columns yet. */
void TYPED(lay_out_panel)(struct panel *panel, struct arena *arena, const struct triangle *t,
                          const struct method *method, struct panel_size size);
/* Gives it `count` columns, from column `first` of `shifts` if that is not null. */
void TYPED(assign_columns)(struct panel *panel, int64_t count, const struct panel_shifts *shifts,
                           int64_t first);
/* Makes it a panel for T, which may run the other way. The rows stay where they are. */
void TYPED(turn_panel)(struct panel *panel, const struct triangle *t);

/* exponents.c: `measure_input` takes rows as some of the right-hand sides, at
 * given_exponent. Then `start_columns` chooses the exponents, no higher than that unless `raises`.
 */
void TYPED(measure_input)(struct panel *panel, struct block b, int64_t rows, bool first);
void TYPED(note_input)(struct panel *panel, bool first); /* that is already in `extremes` */
void TYPED(start_columns)(struct panel *panel, bool raises);
/* Takes right-hand sides from given_exponent to rows_exponent. */
void TYPED(enter_rows)(const struct panel *panel, struct block b, int64_t rows);
/* Takes some rows from one exponent for each column to another. It does nothing where they are
 * equal, unless it must `clean` the rows of what is being flushed. */
void TYPED(change_exponents)(const struct panel *panel, struct block x, int64_t rows,
                             const int64_t *from, const int64_t *to, bool clean);
/* The same for the solved tiles from `first` up to `end`. */
void TYPED(reconcile_tiles)(const struct panel *panel, int64_t first, int64_t end,
                            const int64_t *to);

/* tile.c: solves a diagonal tile whose updates are complete, and sets the step's operand. */
void TYPED(solve_tile)(struct panel *panel, struct step *step, const struct triangle *t,
                       struct block x, int64_t *exponent);

/* guard.c: solves it again, from the step's spare tile, for the columns that overflowed. */
void TYPED(guard_tile)(struct panel *panel, const struct step *step, const struct triangle *t,
                       struct block x, int64_t *exponent);

/* step.c: `prepare_step` brings rows_exponent to the exponents of the columns, and every unsolved
 * row must then be rescaled. `update_rows` returns how many rows of A held anything. */
void TYPED(prepare_step)(struct panel *panel, struct step *step);
void TYPED(rescale_rows)(const struct step *step, struct block c, int64_t rows);
int64_t TYPED(update_rows)(const struct step *step, struct const_block a, struct block c,
                           int64_t rows, int64_t skipped_depth);

/* band.c: the diagonal tile from `first` up to `end`, and the update of all the rows below it. */
struct triangle TYPED(band_tile)(const struct panel *panel, int64_t first, int64_t end);
void TYPED(update_band)(const struct step *step);

/* sweep.c: solves for the columns, which have been started. */
void TYPED(sweep)(struct panel *panel);

#endif
