/* One diagonal tile: solve it unguarded, check each column, and guard those that went wrong. Each
 * decision rests on T and on that column alone. */
#include "solve/trust.h"

/* A column that passes 2^CEILING is brought down to 2^RESTART. That leaves half of the exponents
 * for the next tile to grow in, and keeps its numerators large enough to be trusted at a glance. */
enum { CEILING = MAX_EXPONENT / 2, RESTART = MAX_EXPONENT * 5 / 16 };

struct tile {
    const struct panel *panel;
    struct triangle t;
    struct block x;
    struct block saved;
    int64_t *exponent;
    struct block_row block_row;
    struct survey survey; /* taken by the first guard */
    bool finite_pivots;   /* known to be */
};

INLINE void remember(struct column *column, const struct magnitudes *seen)
{
    column->largest_x = larger(column->largest_x, seen->largest_x);
    column->smallest_nonzero = smaller(column->smallest_nonzero, seen->smallest_nonzero);
}

/* Chooses the exponent at which the tile updates the rows below. */
INLINE void rescale(struct tile *tile, int64_t c, const struct magnitudes *seen)
{
    struct column *column = &tile->panel->column[c];
    const int64_t peak = larger(seen->largest_x, seen->largest_r);
    column->next_exponent = peak + column->exponent > CEILING ? RESTART - peak : column->exponent;
    /* Scaling flushes single parts, which matter until they are DIGITS below their entry. */
    const int64_t floor = column->next_exponent < 0 ? MIN_EXPONENT + DIGITS : MIN_EXPONENT;
    column->flushed |= seen->smallest_nonzero + column->next_exponent <= floor;
}

/* Returns false if the column needs the guard: something overflowed, or a quotient underflowed. */
INLINE bool judge_unguarded(struct tile *tile, int64_t c)
{
    const struct extremes *extremes = &tile->panel->extremes;
    const ptrdiff_t lane = c * PARTS;
    if (!is_finite(entry(tile->x, tile->t.order - 1, c)) ||
        extremes->smallest_nonzero[lane] <= REAL_MIN)
        return false;
    /* A bad pivot shows in the quotient, except in 0 / infinity. */
    if (extremes->smallest_r[lane] == 0 && !tile->finite_pivots) {
        tile->finite_pivots = survey_diagonal(&tile->t).finite;
        if (!tile->finite_pivots)
            return false;
    }

    struct column *column = &tile->panel->column[c];
    const struct magnitudes seen = {
        magnitude((double)extremes->largest_x[lane]) - column->exponent,
        magnitude((double)extremes->largest_r[lane]) - column->exponent,
        magnitude((double)extremes->smallest_r[lane]) - column->exponent,
        magnitude((double)extremes->smallest_nonzero[lane]) - column->exponent};
    remember(column, &seen);
    column->abandoned = !can_trust(column, seen.smallest_r, &tile->block_row);
    tile->exponent[c] = column->exponent;
    rescale(tile, c, &seen);
    return true;
}

/* Solves the listed columns again from their saved input, in wide arithmetic. */
static void guard(struct tile *tile, const int64_t *list, int64_t count)
{
    const struct panel *panel = tile->panel;
    if (!is_regular(tile->survey))
        tile->survey = survey_triangle(&tile->t);
    struct wide_column wide[WIDE_GROUP];
    int64_t sound = 0;
    for (int64_t i = 0; i < count; i++) {
        const struct block x = block_from(tile->x, 0, list[i]);
        struct column *column = &panel->column[list[i]];
        for (int64_t row = 0; row < tile->t.order; row++)
            copy_entry(entry(x, row, 0), entry(tile->saved, row, list[i]));
        column->abandoned = !is_regular(tile->survey) || !is_finite_column(x, tile->t.order);
        if (!column->abandoned)
            wide[sound++] = (struct wide_column){.x = x, .exponent = column->exponent};
    }
    TYPED(wide_solve)(&tile->t, tile->survey.largest, wide, sound, panel->wide_exponents);

    const struct wide_column *solved = wide;
    for (int64_t i = 0; i < count; i++) {
        struct column *column = &panel->column[list[i]];
        if (column->abandoned)
            continue;
        column->abandoned = !can_trust(column, solved->seen.smallest_r, &tile->block_row);
        remember(column, &solved->seen);
        tile->exponent[list[i]] = solved->exponent;
        rescale(tile, list[i], &solved->seen);
        solved++;
    }
}

/* Kernels that BLIS picks may keep a -0 in a whole register block and lose it at an edge, and the
 * edges move with the number of threads. Adding 0 loses it everywhere. */
static void drop_signs_of_zeros(const struct tile *tile)
{
    for (int64_t row = 0; row < tile->t.order; row++) {
        real *x = entry(tile->x, row, 0);
#pragma omp simd
        for (int64_t i = 0; i < tile->panel->padded_columns * PARTS; i++)
            x[i] += 0;
    }
}

void TYPED(solve_tile)(const struct panel *panel, int64_t index)
{
    const int64_t first = index * panel->plan->tile;
    struct tile tile; /* an initialiser would clear it all, which shows in the smallest solves */
    tile.panel = panel;
    tile.t = diagonal_block(&panel->problem->t, first, tile_rows(panel, index));
    tile.x = block_from(panel->rows, first, 0);
    tile.saved = step_of(panel, index)->spare;
    tile.exponent = panel->tile_exponent + index * panel->columns;
    tile.block_row = (struct block_row){.panel = panel, .tile = index};
    tile.survey = (struct survey){.finite = false};
    tile.finite_pivots = false;
    if (panel->plan->uses_gemm && !blatrs_kernel_set()->own_gemm)
        drop_signs_of_zeros(&tile);
    panel->plan->panel_kernels->substitute(&tile.t, panel->padded_columns, tile.x, tile.saved,
                                           &panel->extremes);

    int64_t doubtful[WIDE_GROUP], count = 0;
    for (int64_t c = 0; c < panel->columns; c++) {
        if (!panel->column[c].abandoned && !judge_unguarded(&tile, c))
            doubtful[count++] = c;
        if (count == WIDE_GROUP || (count > 0 && c + 1 == panel->columns)) {
            guard(&tile, doubtful, count);
            count = 0;
        }
    }
}
