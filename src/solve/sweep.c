/* Blocked forward substitution in one panel.
 *
 * Why nothing that overflowed can reach B: an infinity or a NaN in any row stays there, and spreads
 * to the last row of its tile, where solve_tile looks for it. If it arose inside the tile, the tile
 * is solved again in wide arithmetic. If it came from an update, the column is abandoned and solved
 * again, all of it, from B. Rescaling between tiles only serves to make both rare. */
#include "solve/panel.h"

INLINE void meet(struct crew crew)
{
    if (crew.size > 1)
        crew.meet();
}

/* Where a member's share of the rows from `first` down begins. The leader's share holds the next
 * tile, and is shorter by the time that solving it takes. */
INLINE int64_t share_start(const struct panel *panel, int64_t first, int member, int size)
{
    const int64_t rows = panel->problem->t.order - first, tile = panel->plan->tile;
    if (member == 0 || member == size)
        return member == 0 ? first : first + rows;
    const int64_t leader = smaller(rows, larger(tile, (rows + tile) / size - tile));
    const int64_t start = leader + (rows - leader) * (member - 1) / (size - 1);
    return first + smaller(rows, round_up(start, CACHE_LINE / sizeof(scalar)));
}

INLINE void lead(const struct panel *panel, int64_t tile, int64_t tiles)
{
    if (tile == 0 || !step_of(panel, tile - 1)->moot)
        TYPED(solve_tile)(panel, tile);
    if (tile + 1 < tiles)
        TYPED(prepare_step)(panel, tile);
}

/* Reports the exponents, and solves the abandoned columns. Members take columns in turn. */
INLINE int conclude(const struct panel *panel, struct crew crew)
{
    const struct problem *p = panel->problem;
    double *exponents = panel->wide_exponents + crew.member * wide_group(panel->plan) * p->t.order;
    int64_t list[WIDE_GROUP], count = 0;
    struct survey survey = {.finite = false};
    int result = BLATRS_OK;
    for (int64_t c = crew.member; c < panel->columns; c += crew.size) {
        if (is_live(panel, c))
            report_exponent(p, panel->first_column + c,
                            fitting_exponent(panel->column[c].largest_x));
        else
            list[count++] = panel->first_column + c;
        if (count == WIDE_GROUP || (count > 0 && c + crew.size >= panel->columns)) {
            if (!is_regular(survey))
                survey = survey_triangle(&p->t);
            if (!is_regular(survey))
                return IRREGULAR;
            if (TYPED(solve_listed)(p, survey.largest, list, count, exponents) != BLATRS_OK)
                result = BLATRS_NONFINITE;
            count = 0;
        }
    }
    return result;
}

int TYPED(sweep_panel)(const struct panel *panel, struct crew crew)
{
    const int64_t tiles = divide_up(panel->problem->t.order, panel->plan->tile);
    const bool leader = crew.member == 0;
    if (panel->columns == 0) {
        for (int64_t meeting = 0; meeting <= tiles; meeting++)
            meet(crew);
        return BLATRS_OK;
    }

    for (int64_t tile = crew.member; tile < tiles; tile += crew.size)
        TYPED(load_tile)(panel, tile);
    if (leader) {
        for (int64_t c = 0; c < panel->columns; c++)
            panel->column[c] = (struct column){.largest_x = MAGNITUDE_OF_ZERO,
                                               .smallest_nonzero = -MAGNITUDE_OF_ZERO};
        lead(panel, 0, tiles);
    }
    meet(crew);

    for (int64_t tile = 1; tile < tiles; tile++) {
        /* X[tile:] -= T[tile:, tile - 1] X[tile - 1] */
        const int64_t first = tile * panel->plan->tile;
        const int64_t start = share_start(panel, first, crew.member, crew.size);
        const int64_t end = share_start(panel, first, crew.member + 1, crew.size);
        TYPED(apply_step)(panel, tile - 1, start, end);
        /* X[tile] = inv(T[tile, tile]) X[tile] */
        if (leader)
            lead(panel, tile, tiles);
        meet(crew);
    }

    for (int64_t tile = crew.member; tile < tiles; tile += crew.size)
        TYPED(store_tile)(panel, tile);
    const int result = conclude(panel, crew);
    meet(crew);
    return result;
}
