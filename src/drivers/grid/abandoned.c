/* Columns that a sweep on the grid gave up, spoilt ones, and null vectors. */
#include "drivers/grid/job.h"
#include "tiers/wide/wide.h"

/* Lists the abandoned columns that are finite on every process. Returns how many are not. */
static int64_t list_sound_columns(struct grid_job *job, struct grid_panel *g)
{
    const struct panel *panel = g->panel;
    int64_t *spoilt = job->words, count = 0;
    for (int64_t c = 0; c < panel->columns; c++)
        spoilt[c] = !job->survey.range.finite ||
                    (panel->t.order > 0 &&
                     !is_finite_column(block_from(panel->rows, 0, c), panel->t.order));
    blatrs_largest_on_grid(job->problem.grid, spoilt, panel->columns);
    for (int64_t c = 0; c < panel->columns; c++) {
        if (!is_live(panel, c) && !spoilt[c])
            g->listed[g->listed_count++] = c;
        if (spoilt[c] && panel->t.order > 0)
            fill_rows(block_from(panel->rows, 0, c), 0, panel->t.order, NAN_ENTRY);
        if (spoilt[c])
            report_in(job->problem.scale, job->problem.exponent, g->first_column + c, 0);
        count += spoilt[c];
    }
    return count;
}

static void sweep_listed(struct grid_job *job, struct grid_panel *g)
{
    const struct grid_problem *p = &job->problem;
    const struct panel *panel = g->panel;
    for (int64_t i = 0; i < g->listed_count * panel->t.order * PARTS; i++)
        g->exponents[i] = 0;
    for (int64_t place = 0; place < g->listed_count; place++)
        panel->state.largest_x[g->listed[place]] = MAGNITUDE_OF_ZERO;
    count_finished(WIDE, g->listed_count);
    g->largest = job->survey.range.largest;
    TYPED(sweep_grid)(g, 1);
    if (blatrs_has_failed(p->grid))
        return;
    for (int64_t place = 0; place < g->listed_count; place++) {
        const int64_t c = g->listed[place],
                      exponent = final_exponent(p->goal, panel->state.largest_x[c]);
        const struct wide_column x = {block_from(panel->rows, 0, c), own_exponents(g, place, 0)};
        if (panel->t.order > 0)
            TYPED(narrow_column)(&x, panel->t.order, exponent);
        report_in(p->scale, p->exponent, g->first_column + c, exponent);
    }
}

/* The first listed column solves for the unit vector at the last zero pivot; the rest copy it. */
static void give_null_vectors(struct grid_job *job, struct grid_panel *g)
{
    const struct grid_triangle *t = &job->problem.t;
    const struct panel *panel = g->panel;
    const int64_t z = job->survey.last_zero_pivot, count = g->listed_count;
    for (int64_t i = 0; i < panel->t.order; i++)
        set_entry(entry(panel->rows, i, g->listed[0]),
                  has_row(t, z) && has_column(t, z) && i == own_rows(t, z) ? 1 : 0);
    g->listed_count = 1;
    sweep_listed(job, g);
    for (int64_t place = 0; place < count; place++) {
        for (int64_t i = 0; i < panel->t.order; i++)
            copy_entry(entry(panel->rows, i, g->listed[place]),
                       entry(panel->rows, i, g->listed[0]));
        report_in(job->problem.scale, job->problem.exponent, g->first_column + g->listed[place],
                  BLATRS_EXPONENT_SINGULAR);
    }
}

int TYPED(solve_abandoned_on_grid)(struct grid_job *job, struct grid_panel *g)
{
    const struct panel *panel = g->panel;
    const bool regular = is_regular(TYPED(survey_of_job)(job, 0), false);
    for (int64_t c = 0; c < panel->columns; c++)
        panel->state.status[c] = regular ? panel->state.status[c] : ABANDONED;
    clear_rows(panel->rows, panel->t.order);
    TYPED(exchange_columns)(&job->exchange, g, true, false);
    const int64_t spoilt = list_sound_columns(job, g);
    if (g->listed_count > 0 && regular)
        sweep_listed(job, g);
    else if (g->listed_count > 0)
        give_null_vectors(job, g);
    g->listed_count = 0;
    TYPED(exchange_columns)(&job->exchange, g, true, true);
    return spoilt > 0 ? BLATRS_NONFINITE : regular ? BLATRS_OK : BLATRS_SINGULAR;
}
