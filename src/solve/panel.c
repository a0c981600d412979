/* One panel from B and back: plain, else careful, else wide. */
#include "solve/job.h"

static struct survey survey_factor(void *context, int factor)
{
    struct owner *owner = context;
    const struct problem *p = &owner->job->problem;
    return owner->survey[factor] = survey_once(&p->surveys[factor], &p->t[factor]);
}

/* By the surveys, which it leaves with the owner. If not, no panel need go on. */
static bool has_regular_factors(struct owner *owner)
{
    const struct problem *p = &owner->job->problem;
    for (int factor = 0; factor < p->factors; factor++) {
        if (!is_regular(survey_factor(owner, factor), p->shifts.value != NULL)) {
            raise_result(owner->job, IRREGULAR);
            return false;
        }
    }
    return true;
}

/* Sets `solved` for each column, and returns whether any is left for the careful tier. */
static bool solve_plainly(struct owner *owner, int64_t count, int64_t *solved)
{
    const struct problem *p = &owner->job->problem;
    const int64_t first = owner->first_column;
    const struct block b = block_from(p->b, 0, first);
    const struct panel *panel = &owner->panel;
    const struct plain_band lent = {panel->method.panel_kernels, panel->rows, &panel->extremes,
                                    panel->scalings.first, panel->scalings.second};
    if (goes_by_pivots(p)) {
        set_flushing(false); /* which lowers the flag */
        for (int64_t c = 0; c < count; c++) {
            const struct block column = block_from(b, 0, c);
            solved[c] = chosen_solve_indefinite_columns()(p->t, &column, 1, p->columns);
        }
    } else if (p->t[0].band != DENSE) {
        TYPED(solve_band_plainly)(&owner->plain, &lent, b, count, solved);
    } else if (chosen_solve_strips()(&owner->plain, &b, count, solved) < count) {
        raise_result(owner->job, IRREGULAR);
        return false;
    }
    bool any_left = false;
    for (int64_t start = 0, end = 0; start < count; start = ++end) {
        while (end < count && solved[end])
            end++;
        TYPED(report_plain)(p, first + start, first + end);
        any_left |= end < count;
    }
    return any_left;
}

/* A window holds nothing once the verdicts are in, so the same sweep runs again and stores. */
static void sweep_again(struct owner *owner)
{
    struct panel *panel = &owner->panel;
    bool any = false;
    for (int64_t c = 0; c < panel->columns; c++) {
        owner->earlier.status[c] = panel->state.status[c];
        panel->rows_exponent[c] = owner->earlier.exponent[c];
        any |= is_live(panel, c);
    }
    copy_columns(panel->state, 0, owner->earlier, 0, panel->columns);
    owner->stores = true;
    if (any)
        (void)TYPED(sweep)(panel, false);
}

/* Sweeps with each factor, and abandons the columns that underflow may have harmed. Returns whether
 * every entry of T has met a column or a probe, and has left it finite. */
static bool sweep_and_weigh(struct owner *owner)
{
    struct panel *panel = &owner->panel;
    const struct problem *p = &owner->job->problem;
    const int64_t order = p->t[0].order;
    struct sweep_report all = {order, order};
    for (int factor = 0; factor < p->factors; factor++) {
        if (factor > 0)
            TYPED(pass_on)(panel, &p->t[factor], owner->earlier, p->goal);
        panel->envelope = p->envelope[factor];
        const struct sweep_report own =
            TYPED(sweep)(panel, !owner->job->known_regular && all.first_doubt == order);
        all.first_skipped = smaller(all.first_skipped, own.first_skipped);
        all.first_doubt = smaller(all.first_doubt, own.first_doubt);
    }
    if (all.first_doubt == order)
        return all.first_skipped == order;
    /* A lone column has no neighbours whose doubts could move the start, and so its verdict. */
    if (is_lone(panel) && p->factors == 1) {
        owner->probe_start = all.first_doubt;
        owner->probed_to = 0;
    }
    const struct bounds bounds = {
        survey_factor, TYPED(find_amplification), owner, p->whole_order, p->factors, p->goal};
    TYPED(weigh_doubts)(panel, owner->earlier, &bounds);
    const bool has_finite_probe = owner->probed_to > 0 && owner->amplification[0] != NO_MAGNITUDE;
    return all.first_skipped >= (has_finite_probe ? owner->probe_start : order);
}

/* Stores the columns that it can vouch for, and lists the rest. Returns whether any is listed. */
static bool solve_carefully(struct owner *owner)
{
    struct panel *panel = &owner->panel;
    const struct problem *p = &owner->job->problem;
    owner->stores = false;
    TYPED(turn_panel)(panel, &p->t[0]);
    TYPED(load_panel)(owner);
    if (panel->window)
        copy_columns(owner->earlier, 0, panel->state, 0, panel->columns);
    const bool has_met_t = sweep_and_weigh(owner);

    owner->listed_count = 0;
    for (int64_t c = 0; c < panel->columns; c++) {
        owner->final_exponent[c] = final_exponent(p->goal, panel->state.largest_x[c]);
        /* Beside an infinity, only wide arithmetic keeps the entries that are representable. */
        if (p->goal == VALUES && is_live(panel, c) && panel->state.largest_x[c] >= MAX_EXPONENT)
            abandon(panel, c);
        if (is_live(panel, c))
            report_exponent(p, owner->first_column + c, owner->final_exponent[c]);
        else if (panel->state.status[c] == ABANDONED)
            owner->listed[owner->listed_count++] = owner->first_column + c;
    }
    if ((owner->listed_count > 0 || !(has_met_t || owner->job->known_regular)) &&
        !has_regular_factors(owner))
        return false;
    owner->job->known_regular = true;
    if (panel->window)
        sweep_again(owner);
    else
        TYPED(store_panel)(owner);
    return owner->listed_count > 0;
}

static void solve_listed_groups(void *context, int64_t first, int64_t end, int thread)
{
    struct owner *owner = context;
    const int64_t group = owner->listed_group;
    for (int64_t start = first * group; start < end * group; start += group)
        raise_result(owner->job,
                     TYPED(solve_listed)(&owner->job->problem, owner->survey, owner->listed + start,
                                         smaller(group, owner->listed_count - start),
                                         scratch_of(owner->job, thread)));
}

/* Single precision has little range to spare, so flushing may have cost the listed columns their
 * verdict. Gradual underflow is still much faster than wide arithmetic. */
static bool solve_listed_gradually(struct owner *owner)
{
    struct panel *panel = &owner->panel;
    const struct problem *p = &owner->job->problem;
    TYPED(assign_columns)(panel, panel->columns, p->shifts, owner->first_column, p->goal);
    for (int64_t c = 0; c < panel->columns; c++)
        panel->state.status[c] = SOLVED;
    for (int64_t i = 0; i < owner->listed_count; i++)
        panel->state.status[owner->listed[i] - owner->first_column] = LIVE;
    panel->method.flushes = false;
    const bool any_left = solve_carefully(owner);
    panel->method.flushes = true;
    return any_left;
}

static void solve_widely(struct owner *owner)
{
    struct job *job = owner->job;
    const struct problem *p = &job->problem;
    const int64_t each =
        divide_up(owner->listed_count, job->plan.team.threads / job->plan.team.owners);
    owner->listed_group = smaller(job->wide_group, round_up(each, 1 + p->shifts.paired));
    share(owner->panel.helpers, owner->panel.thread, solve_listed_groups, owner,
          divide_up(owner->listed_count, owner->listed_group));
}

void TYPED(solve_panel)(struct owner *owner, int64_t count)
{
    const struct problem *p = &owner->job->problem;
    int64_t *solved = owner->listed;
    if (owner->tries_plain && !solve_plainly(owner, count, solved))
        return;
    TYPED(assign_columns)(&owner->panel, count, p->shifts, owner->first_column, p->goal);
    for (int64_t c = 0; c < count && owner->tries_plain; c++)
        owner->panel.state.status[c] = solved[c] ? SOLVED : LIVE;
    if (solve_carefully(owner) &&
        (!SINGLE || !is_flushing(&owner->panel) || solve_listed_gradually(owner)))
        solve_widely(owner);
}
