/* One panel from B and back: sweep with each factor, weigh the doubts, and solve again what the
 * sweep cannot vouch for. */
#include "solve/job.h"
#include "solve/wide.h"

static struct survey survey_factor(void *context, int factor)
{
    struct desk *desk = context;
    const struct problem *p = &desk->job->problem;
    return desk->survey[factor] = survey_once(&p->surveys[factor], &p->t[factor]);
}

static int64_t probe_column(void *context, int64_t column)
{
    return TYPED(probe)(context, column);
}

/* The solution with one factor, at whatever exponents it needs, becomes the next right-hand side.
 */
static void pass_on(struct desk *desk, int factor)
{
    struct panel *panel = &desk->panel;
    const struct problem *p = &desk->job->problem;
    for (int64_t c = 0; c < panel->columns; c++) {
        struct column *column = &panel->column[c];
        desk->earlier[c] = *column;
        *column = new_column(p->goal != SOLUTION);
        column->abandoned = desk->earlier[c].abandoned;
        column->smallest_nonzero = desk->earlier[c].smallest_nonzero;
        /* Where b has no zeros, x has no leading ones, which smallest_x leaves out. */
        column->smallest_b = is_magnitude_of_zero(desk->earlier[c].smallest_b)
                                 ? MAGNITUDE_OF_ZERO
                                 : desk->earlier[c].smallest_x - 1;
        panel->rows_exponent[c] = desk->earlier[c].largest_x;
    }
    TYPED(start_columns)(panel, true);
    memcpy(panel->given_exponent, panel->rows_exponent, (size_t)panel->columns * sizeof(int64_t));
    begin_flushing(panel);
    TYPED(reconcile_tiles)(panel, 0, tile_count(panel), panel->given_exponent);
    end_flushing(panel);
    TYPED(turn_panel)(panel, &p->t[factor]);
}

static void weigh_doubts(struct desk *desk)
{
    const struct panel *panel = &desk->panel;
    const struct problem *p = &desk->job->problem;
    const struct evidence evidence = {survey_factor,          probe_column, desk,
                                      p->whole_order,         p->factors,   p->goal,
                                      p->shifts.value != NULL};
    for (int64_t c = 0; c < panel->columns; c++) {
        struct column *column = &panel->column[c];
        const struct column *const history[] = {p->factors == 1 ? column : &desk->earlier[c],
                                                column};
        if (!column->abandoned && (may_have_lost(history[0]) || may_have_lost(column)))
            column->abandoned = !TYPED(can_trust)(history, c, &evidence);
    }
}

/* A window holds nothing once the verdicts are in, so the same sweep runs again and stores. */
static void sweep_again(struct desk *desk)
{
    struct panel *panel = &desk->panel;
    bool any = false;
    for (int64_t c = 0; c < panel->columns; c++) {
        desk->earlier[c].abandoned = panel->column[c].abandoned;
        panel->column[c] = desk->earlier[c];
        panel->rows_exponent[c] = panel->column[c].exponent;
        any |= is_live(panel, c);
    }
    panel->witness = NO_COLUMN;
    desk->stores = true;
    if (any)
        TYPED(sweep)(panel);
}

static void solve_abandoned_groups(void *context, int64_t first, int64_t end, int thread)
{
    struct desk *desk = context;
    const int64_t group = desk->abandoned_group;
    for (int64_t start = first * group; start < end * group; start += group)
        raise_result(desk->job,
                     TYPED(solve_listed)(&desk->job->problem, desk->survey, desk->abandoned + start,
                                         smaller(group, desk->abandoned_count - start),
                                         scratch_of(desk->job, thread)));
}

static void solve_abandoned(struct desk *desk)
{
    struct job *job = desk->job;
    const struct problem *p = &job->problem;
    for (int factor = 0; factor < p->factors; factor++) {
        if (!is_regular(survey_factor(desk, factor), p->shifts.value != NULL)) {
            raise_result(job, IRREGULAR);
            return;
        }
    }
    const int64_t each =
        divide_up(desk->abandoned_count, job->plan.team.threads / job->plan.team.owners);
    desk->abandoned_group = smaller(job->wide_group, round_up(each, 1 + p->shifts.paired));
    share(desk->panel.crew, desk->panel.owner, solve_abandoned_groups, desk,
          divide_up(desk->abandoned_count, desk->abandoned_group));
}

void TYPED(solve_panel)(struct desk *desk)
{
    struct panel *panel = &desk->panel;
    const struct problem *p = &desk->job->problem;
    panel->witness =
        desk->first_column == 0 && !p->known_regular ? first_witness(p->goal) : NO_COLUMN;
    desk->stores = false;
    atomic_init(&desk->underflowed, false);
    panel->underflowed =
        p->columns == 1 && p->goal == SOLUTION && !p->shifts.value ? &desk->underflowed : NULL;
    TYPED(turn_panel)(panel, &p->t[0]);
    TYPED(load_panel)(desk);
    if (panel->window)
        memcpy(desk->earlier, panel->column, (size_t)panel->columns * sizeof *panel->column);
    for (int factor = 0; factor < p->factors; factor++) {
        if (factor > 0)
            pass_on(desk, factor);
        panel->outline = p->outline[factor];
        TYPED(sweep)(panel);
    }
    weigh_doubts(desk);

    desk->abandoned_count = 0;
    for (int64_t c = 0; c < panel->columns; c++) {
        desk->final_exponent[c] = final_exponent(p->goal, panel->column[c].largest_x);
        if (is_live(panel, c))
            report_exponent(p, desk->first_column + c, desk->final_exponent[c]);
        else
            desk->abandoned[desk->abandoned_count++] = desk->first_column + c;
    }
    if (panel->window)
        sweep_again(desk);
    else
        TYPED(store_panel)(desk);
    if (desk->abandoned_count > 0)
        solve_abandoned(desk);
}
