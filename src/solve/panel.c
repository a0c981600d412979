/* One panel from B and back: plain, else careful, else wide. */
#include "solve/job.h"

static struct survey survey_factor(void *context, int factor)
{
    struct owner *owner = context;
    const struct problem *p = &owner->job->problem;
    return owner->survey[factor] = survey_once(&p->surveys[factor], &p->t[factor]);
}

/* Sets `solved` for each column, and returns how many are. */
static int64_t solve_plainly(struct owner *owner, int64_t count, int64_t *solved)
{
    const struct problem *p = &owner->job->problem;
    const int64_t first = owner->first_column;
    const struct block b = block_from(p->b, 0, first);
    const struct panel *panel = &owner->panel;
    const struct plain_band lent = {panel->method.panel_kernels, panel->rows, &panel->extremes};
    if (p->t[0].band != DENSE)
        TYPED(solve_band_plainly)(&owner->plain, &lent, b, count, solved);
    else
        (void)chosen_solve_strips()(&owner->plain, &b, count, first == 0, solved);
    int64_t total = 0;
    for (int64_t c = 0; c < count; c++)
        total += solved[c];
    if (total == count)
        TYPED(report_plain)(p, first, first + count);
    for (int64_t c = 0; c < count && total < count; c++)
        if (solved[c])
            TYPED(report_plain)(p, first + c, first + c + 1);
    return total;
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
    panel->coverage = COVERS_NOTHING;
    owner->stores = true;
    if (any)
        TYPED(sweep)(panel);
}

/* Sweeps with each factor, weighs the doubts, and lists the columns that it cannot vouch for. */
static void solve_carefully(struct owner *owner)
{
    struct panel *panel = &owner->panel;
    const struct problem *p = &owner->job->problem;
    const bool covers = owner->first_column == 0 && !p->known_regular && is_live(panel, 0);
    panel->coverage = covers ? first_coverage(p->goal) : COVERS_NOTHING;
    owner->stores = false;
    atomic_init(&owner->underflowed, false);
    panel->underflowed = p->columns == 1 && needs_every_entry(p->goal) && !p->shifts.value
                             ? &owner->underflowed
                             : NULL;
    TYPED(turn_panel)(panel, &p->t[0]);
    TYPED(load_panel)(owner);
    if (panel->window)
        copy_columns(owner->earlier, 0, panel->state, 0, panel->columns);
    for (int factor = 0; factor < p->factors; factor++) {
        if (factor > 0)
            TYPED(pass_on)(panel, &p->t[factor], owner->earlier, p->goal);
        panel->envelope = p->envelope[factor];
        TYPED(sweep)(panel);
    }
    const struct bounds bounds = {
        survey_factor, TYPED(find_amplification), owner, p->whole_order, p->factors, p->goal};
    TYPED(weigh_doubts)(panel, owner->earlier, &bounds);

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
    if (panel->window)
        sweep_again(owner);
    else
        TYPED(store_panel)(owner);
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

/* If so T is regular, since without shifts the probe has met all that the sweep did not. */
static bool has_finite_probe(const struct owner *owner)
{
    return !owner->job->problem.shifts.value && owner->probed_to > 0 &&
           owner->amplification[0] != NO_MAGNITUDE;
}

static bool has_regular_factors(struct owner *owner)
{
    const struct problem *p = &owner->job->problem;
    for (int factor = 0; factor < p->factors; factor++)
        if (!is_regular(survey_factor(owner, factor), p->shifts.value != NULL))
            return false;
    return true;
}

/* Single precision has little range to spare, so flushing may have cost the listed columns their
 * verdict. Their sizes are now known, so they can be held right under overflow.
 * Failing that, gradual underflow is still much faster than wide arithmetic. */
static void solve_listed_again(struct owner *owner, bool raised)
{
    struct panel *panel = &owner->panel;
    const struct problem *p = &owner->job->problem;
    int64_t *exponent = owner->final_exponent;
    for (int64_t c = 0; c < panel->columns; c++)
        exponent[c] = raised_exponent(panel->state, c);
    TYPED(assign_columns)(panel, panel->columns, p->shifts, owner->first_column, p->goal);
    for (int64_t c = 0; c < panel->columns; c++)
        panel->state.status[c] = SOLVED;
    for (int64_t i = 0; i < owner->listed_count; i++) {
        const int64_t c = owner->listed[i] - owner->first_column;
        panel->state.status[c] = LIVE;
        panel->state.exponent[c] = exponent[c];
    }
    panel->fixed_exponents = panel->method.flushes = raised;
    solve_carefully(owner);
    panel->fixed_exponents = false;
    panel->method.flushes = true;
}

static void solve_widely(struct owner *owner)
{
    struct job *job = owner->job;
    const struct problem *p = &job->problem;
    for (int factor = 0; factor < p->factors; factor++)
        (void)survey_factor(owner, factor);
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
    if (owner->tries_plain && solve_plainly(owner, count, solved) == count)
        return;
    TYPED(assign_columns)(&owner->panel, count, p->shifts, owner->first_column, p->goal);
    for (int64_t c = 0; c < count && owner->tries_plain; c++)
        owner->panel.state.status[c] = solved[c] ? SOLVED : LIVE;
    solve_carefully(owner);
    if (owner->listed_count == 0)
        return;
    if (!has_finite_probe(owner) && !has_regular_factors(owner)) {
        if (p->goal != VALUES)
            raise_result(owner->job, IRREGULAR);
        for (int64_t i = 0; i < owner->listed_count && p->goal == VALUES; i++)
            TYPED(solve_literally)(p, owner->listed[i]);
        return;
    }
    const bool retries = SINGLE && is_flushing(&owner->panel);
    if (retries && p->factors == 1 && p->goal != EIGENVECTOR)
        solve_listed_again(owner, true);
    if (retries && owner->listed_count > 0)
        solve_listed_again(owner, false);
    if (owner->listed_count > 0)
        solve_widely(owner);
}
