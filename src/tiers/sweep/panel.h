/* The sweep's panel: some columns, copied to workspace and solved there one tile of rows at
 * a time. The sweep keeps them from overflowing, and says which ones underflow may have harmed. */
#ifndef BLATRS_PANEL_H
#define BLATRS_PANEL_H

#include "host/memory.h"
#include "host/team.h"
#include "tiers/sweep/columns.h"
#include "tiers/sweep/method.h"

/* What a solved tile hands to the rows below it: first apply `scalings` if `rescales`, then
 * subtract their part of T times `operand`. */
struct step {
    struct panel *panel;
    struct const_block operand; /* the tile, at the exponents of its columns */
    int64_t first_row, depth;
    int64_t first_column, end_column; /* the operand is zero, or not live, outside these */
    bool rescales;
    struct lane_scalings scalings;
    struct block
        spare; /* a tile: the input that overflowed, and then the operand if it had to be scaled */
    struct block rotated; /* a complex operand, as gemm reads it */
    real *packed;         /* null, or room for a real one in the strips that it was solved in */
    bool is_packed;

    /* Its place in the sweep of a whole triangle. */
    int64_t offer;                  /* its number, while helpers may be applying it; else 0 */
    int64_t first_piece, end_piece; /* of the rows that they take */
    int64_t reach;                  /* of the rows to update */
    _Atomic int64_t reached;        /* the end of the rows that T was found to have anything in */
};

/* What differs between the triangles that are swept a tile at a time. */
struct tiling {
    /* Brings in the rows that a tile needs, and gives its triangle. */
    struct triangle (*open_tile)(struct panel *panel, int64_t tile);
    /* Applies the step to the unsolved rows from `first` up to `end`. */
    void (*update_below)(struct step *step, int64_t first, int64_t end);
};

enum { PIECE_ROWS = 64 }; /* the least that a helper takes */

/* Solved rows hold 2^tile_exponent times their true values, and are not scaled again until the
 * end. Unsolved rows hold 2^rows_exponent times theirs, or 2^given_exponent from `entered` on. */
struct panel {
    struct method method;
    struct triangle t;
    struct shifts shifts;            /* from the panel's first column */
    int64_t columns, padded_columns; /* the second with columns of zeros up to a whole vector */
    struct block rows;
    int64_t first_held_row; /* of T, at which `rows` starts */
    struct columns state;

    const struct tiling *tiling;
    int64_t tiles, held_tiles;    /* the second counts those with exponents of their own */
    const struct rows *tile_rows; /* of those that this process solves, on a grid; else null */
    int64_t *rows_exponent, *given_exponent;
    int64_t *tile_exponent; /* [tile * columns + column] */
    int64_t entered;
    bool may_hold_subnormals; /* in the rows that have not entered */
    atomic_bool underflowed;  /* whether anything may have, since the columns were assigned */

    _Atomic int64_t *envelope; /* either of these two may be null */
    const struct probe *probe; /* that the panel is part of */

    /* With helpers there are several steps, so that one is solved while they apply the others. */
    struct helpers *helpers;
    int thread, steps;
    struct step step[MOST_OFFERS];
    _Atomic int64_t *applied; /* for each piece of rows, the latest offer that has updated it */

    struct tile_room tile_room;
    struct extremes extremes;
    struct lane_shifts lane_shifts;
    struct lane_scalings scalings;
    /* For the kind of factor to use as it likes. Helpers may read both. */
    real *room;
    struct update shared_update;
};

INLINE int64_t tile_start(const struct panel *panel, int64_t tile)
{
    return cut_at(&panel->t, tile * panel->method.tile);
}

INLINE struct rows rows_of_tile(const struct panel *panel, int64_t tile)
{
    return panel->tile_rows ? panel->tile_rows[tile]
                            : (struct rows){tile_start(panel, tile), tile_start(panel, tile + 1)};
}

INLINE struct block rows_from(const struct panel *panel, int64_t row)
{
    return block_from(panel->rows, row - panel->first_held_row, 0);
}

INLINE int64_t *exponents_of_tile(const struct panel *panel, int64_t tile)
{
    return panel->tile_exponent + smaller(tile, panel->held_tiles - 1) * panel->columns;
}

INLINE bool is_live(const struct panel *panel, int64_t column)
{
    return column < panel->columns && panel->state.status[column] <= OVERFLOWED;
}

/* The other column of a pair goes with it. */
INLINE void abandon(const struct panel *panel, int64_t column)
{
    panel->state.status[column] = panel->state.status[column ^ panel->shifts.paired] = ABANDONED;
}

/* Whether the panel holds the only column of its call, which then has no neighbours. */
INLINE bool is_lone(const struct panel *panel)
{
    return panel->method.panel_kernels == &panel->method.kernels->one_column;
}

INLINE bool has_doubts(const struct panel *panel)
{
    for (int64_t c = 0; c < panel->columns; c++)
        if (is_live(panel, c) && may_have_lost(panel->state, c))
            return true;
    return false;
}

INLINE void note_underflow(struct panel *panel, bool has)
{
    if (has && !panel->underflowed)
        panel->underflowed = true;
}

INLINE void set_scaling(struct panel *panel, struct lane_scalings scalings, int64_t column,
                        int64_t k)
{
    /* A factor can be zero, and a product with that raises no flag. */
    note_underflow(panel, k < MIN_EXPONENT);
    const struct scaling scaling = scaling_by(k);
    for (int part = 0; part < PARTS; part++) {
        scalings.first[column * PARTS + part] = scaling.first;
        scalings.second[column * PARTS + part] = scaling.second;
    }
}

INLINE bool is_flushing(const struct panel *panel)
{
    return FLUSHES && panel->method.flushes;
}

/* An underflow loses up to 2^this. */
INLINE int64_t lost_exponent(const struct panel *panel)
{
    return is_flushing(panel) || panel->method.others_flush ? MIN_EXPONENT : MIN_EXPONENT - DIGITS;
}

/* All arithmetic on unsolved rows is between these, so that none of them ever holds what another
 * operation would flush. */
INLINE void begin_flushing(const struct panel *panel)
{
    set_flushing(is_flushing(panel));
}

INLINE void end_flushing(struct panel *panel)
{
    note_underflow(panel, has_underflowed());
    if (is_flushing(panel))
        set_flushing(false);
}

/* Long rows take an odd number of cache lines, so that a column spreads over the cache's sets. */
INLINE int64_t row_reals(int64_t columns)
{
    const int64_t line = CACHE_LINE / sizeof(real), reals = columns * PARTS;
    return reals < 8 * line ? reals : (divide_up(reals, line) | 1) * line;
}

INLINE void clear_rows(struct block x, int64_t rows)
{
    if (rows > 0)
        memset(entry(x, x.row_step < 0 ? rows - 1 : 0, 0), 0,
               (size_t)(rows * larger(x.row_step, -x.row_step)) * sizeof(real));
}

INLINE void measure_panel(const struct panel *panel)
{
    panel->method.panel_kernels->measure(panel->t.order, panel->padded_columns,
                                         as_const(panel->rows), &panel->extremes);
}

/* workspace.c */
struct panel_size {
    int64_t width, rows, tiles;
    int steps;
    bool shifted;
    int64_t reals_of_room;
    const struct tile_room *borrowed; /* from a larger panel, or null */
    bool keeps_strips;                /* of a solved tile, so that gemm need not pack them */
};

/* Makes a panel for T, with no columns yet. */
void TYPED(lay_out_panel)(struct panel *panel, struct arena *arena, const struct triangle *t,
                          const struct method *method, struct panel_size size);
/* Gives it `count` live columns at exponent 0, with the shifts from column `first` on. */
void TYPED(assign_columns)(struct panel *panel, int64_t count, struct shifts shifts, int64_t first,
                           enum goal goal);
/* Makes it a panel for T, which may run the other way. The rows stay where they are. */
void TYPED(turn_panel)(struct panel *panel, const struct triangle *t);

/* exponents.c: takes some rows as part of the right-hand sides, at given_exponent. */
void TYPED(measure_input)(struct panel *panel, struct block b, int64_t rows);
void TYPED(note_input)(struct panel *panel); /* that is already in `extremes` */
/* Then this chooses the exponents. */
void TYPED(start_columns)(struct panel *panel);
/* Takes right-hand sides from given_exponent to rows_exponent. */
void TYPED(enter_rows)(struct panel *panel, struct block b, int64_t rows);
/* Takes some rows from one exponent for each column to another. It does nothing where they are
 * equal, unless it must `clean` the rows of what is being flushed. */
void TYPED(change_exponents)(struct panel *panel, struct block x, int64_t rows, const int64_t *from,
                             const int64_t *to, bool clean);
/* The same for the solved tiles from `first` up to `end`. */
void TYPED(reconcile_tiles)(struct panel *panel, int64_t first, int64_t end, const int64_t *to);
/* The solution becomes the right-hand side for T, and its state goes to `earlier`. */
void TYPED(pass_on)(struct panel *panel, const struct triangle *t, struct columns earlier,
                    enum goal goal);

/* tile.c: solves a diagonal tile whose updates are complete, and sets the step's operand. Zeros are
 * skipped. But with `must_read_all_of_t` some live column meets the tile's columns of T, if only to
 * multiply or divide a zero by them, so that a NaN or a zero pivot there shows. */
void TYPED(solve_tile)(struct panel *panel, struct step *step, const struct triangle *t,
                       struct block x, int64_t *exponent, bool must_read_all_of_t);

/* probe.c, for a probe's panel, which keeps one exponent throughout: adds the errors to a tile that
 * is about to be solved, and sets a factor for each row's quotients. `x` may be null. */
void TYPED(perturb)(const struct panel *panel, const struct triangle *t, int64_t first_row,
                    struct block x, real *factors);

/* guard.c: solves it again, from the step's spare tile, for the columns that overflowed. */
void TYPED(guard_tile)(struct panel *panel, const struct step *step, const struct triangle *t,
                       struct block x, int64_t *exponent);

/* step.c: `prepare_step` brings rows_exponent to the exponents of the columns. `apply_step` must
 * then come to every unsolved row: it rescales `rows` of them, and subtracts A times the operand
 * from the first `reach`. It returns how many rows of A held anything. */
void TYPED(prepare_step)(struct panel *panel, struct step *step);
int64_t TYPED(apply_step)(const struct step *step, struct const_block a, struct block c,
                          int64_t rows, int64_t reach);
/* The update alone, without the first rows of the operand. */
int64_t TYPED(update_rows)(const struct step *step, struct const_block a, struct block c,
                           int64_t rows, int64_t skipped_depth);

/* below.c: updates the next tile's rows, and may leave the rest to helpers until completion.
 * `earlier` is the step before, or null. */
void TYPED(begin_update)(struct panel *panel, struct step *step, const struct step *earlier,
                         struct rows next);
void TYPED(complete_update)(struct panel *panel, struct step *step);

/* Each is a row of T, or its order for none. */
struct sweep_report {
    int64_t first_skipped; /* the columns of T before this were met by a live column */
    int64_t first_doubt;   /* underflow has harmed no row before this */
};

/* sweep.c: solves for the columns, which have been started. `must_read_all_of_t` holds only until a
 * column is in doubt, since all the rest of T will then be examined anyway. */
struct sweep_report TYPED(sweep_tiles)(struct panel *panel, const struct tiling *tiling,
                                       bool must_read_all_of_t);
struct sweep_report TYPED(sweep_dense)(struct panel *panel, bool must_read_all_of_t);
/* For a factor that has solved all the rows at one exponent: abandons what has overflowed. */
struct sweep_report TYPED(end_whole_sweep)(struct panel *panel);

#endif
