/* One panel from B and back: the plain tier, else the sweep, else the wide tier. */
#include "solve/finish.h"
#include "solve/in_double.h"
#include "solve/job.h"

#include <stdlib.h>

static struct survey survey_for_owner(void *context, int factor)
{
    struct owner *owner = context;
    const struct panel *panel = &owner->panel;
    const struct factor *f = &owner->job->problem.factor[factor];
    struct shared_survey *shared = &owner->job->problem.surveys[factor];
    struct errand *errand = &owner->job->surveying[factor];
    if (shared->ready || !blatrs_begin_errand(panel->helpers, errand))
        return owner->survey[factor] = survey_factor_once(shared, f);
    const struct range range =
        TYPED(share_range)(panel->helpers, panel->thread, &owner->range, &f->t);
    owner->survey[factor] = keep_survey(shared, survey_with_range(f, range));
    blatrs_end_errand(panel->helpers, errand);
    return owner->survey[factor];
}

/* Surveys each factor for the owner. If one is singular or not finite, no panel need go on. */
static bool has_regular_factors(struct owner *owner)
{
    const struct problem *p = &owner->job->problem;
    for (int factor = 0; factor < p->factors; factor++) {
        if (!is_regular(survey_for_owner(owner, factor), p->shifts.value != NULL)) {
            raise_to(&owner->job->result, IRREGULAR);
            return false;
        }
    }
    return true;
}

/* Sets `solved` for each column, and returns whether any is left for the sweep. */
static bool solve_plainly(struct owner *owner, enum attempt attempt, int64_t count, int64_t *solved)
{
    const struct problem *p = &owner->job->problem;
    const int64_t first = owner->first_column;
    const struct block b = block_from(p->b, 0, first);
    if (attempt == PIVOTS) {
        /* One at a time, so that a column's verdict does not depend on its neighbours. */
        clear_underflow_flag();
        for (int64_t c = 0; c < count; c++) {
            const struct block column = block_from(b, 0, c);
            solved[c] = chosen_solve_by_pivots()(p->factor, &column, 1, p->columns);
        }
    } else if (attempt == BAND) {
        TYPED(solve_bands)
        (p->factor, p->factors, p->surveys, p->goal, &owner->panel, b, count, solved);
    } else if (chosen_solve_strips()(&owner->plain, &b, count, solved) < count) {
        raise_to(&owner->job->result, IRREGULAR);
        return false;
    }
    bool any_left = false;
    for (int64_t start = 0, end = 0; start < count; start = ++end) {
        while (end < count && solved[end])
            end++;
        finish_plain(p, attempt, first + start, first + end);
        any_left |= end < count;
    }
    return any_left;
}

/* The first pass over a long band only finds the exponents. Repeat it to store X. */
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
    const struct window window = TYPED(window_on_b)(owner, true);
    if (any)
        (void)sweep_factor(owner->job->problem.factor, panel,
                           (struct sweep_request){false, &window});
}

/* Sweeps with each factor, and abandons the columns that underflow may have harmed. Returns whether
 * every entry of T has met a column or a probe, and has left it finite. */
static bool sweep_and_weigh(struct owner *owner)
{
    struct panel *panel = &owner->panel;
    const struct problem *p = &owner->job->problem;
    const int64_t order = order_of(p);
    const struct window window = TYPED(window_on_b)(owner, false);
    struct sweep_request request = {.window = owner->job->plan.window_rows ? &window : NULL};
    struct sweep_report all = {order, order};
    for (int factor = 0; factor < p->factors; factor++) {
        if (factor > 0)
            TYPED(pass_on)(panel, &p->factor[factor].t, owner->earlier, p->goal);
        panel->envelope = p->envelope[factor];
        request.must_read_all_of_t = !owner->job->known_regular && all.first_doubt == order;
        const struct sweep_report own = sweep_factor(&p->factor[factor], panel, request);
        all.first_skipped = smaller(all.first_skipped, own.first_skipped);
        all.first_doubt = smaller(all.first_doubt, own.first_doubt);
    }
    if (all.first_doubt == order)
        return all.first_skipped == order;
    /* The probe can start at the first doubt only where no neighbour has a say in that. */
    if (is_lone(panel) && p->factors == 1) {
        owner->probe_start = all.first_doubt;
        owner->probed_to = 0;
    }
    const struct bounds bounds = {survey_for_owner, TYPED(find_amplification),
                                  &owner->boost,    owner,
                                  p->whole_order,   p->factors,
                                  p->goal};
    TYPED(weigh_doubts)(panel, owner->earlier, &bounds);
    const bool has_finite_probe = owner->probed_to > 0 && owner->amplification[0] != NO_MAGNITUDE;
    return all.first_skipped >= (has_finite_probe ? owner->probe_start : order);
}

/* Each tile goes to B from its own exponent, so only what is too large becomes infinite. But one
 * that was solved under guard may have lost its least entries, and ALPHA comes later still. */
static bool may_store_infinities(const struct owner *owner, int64_t c)
{
    const struct panel *panel = &owner->panel;
    if (owner->job->problem.alpha || owner->job->plan.window_rows)
        return false;
    for (int64_t tile = 0; tile < panel->tiles; tile++) {
        const struct rows rows = rows_of_tile(panel, tile);
        for (int64_t i = rows.first; i < rows.end && exponents_of_tile(panel, tile)[c] < 0; i++) {
            const real *x = entry(panel->rows, i, c);
            if (real_min(real_abs(x[0]), real_abs(x[PARTS - 1])) < REAL_MIN)
                return false;
        }
    }
    return true;
}

/* Stores the columns that it can vouch for, and lists the rest. Returns whether any is listed. */
static bool solve_by_sweep(struct owner *owner, enum attempt attempt)
{
    struct panel *panel = &owner->panel;
    const struct problem *p = &owner->job->problem;
    const bool has_window = owner->job->plan.window_rows > 0;
    panel->method.flushes = owner->job->plan.method.flushes && attempt != UNFLUSHED_SWEEP;
    TYPED(turn_panel)(panel, &p->factor[0].t);
    TYPED(load_panel)(owner);
    if (has_window)
        copy_columns(owner->earlier, 0, panel->state, 0, panel->columns);
    const bool has_met_t = sweep_and_weigh(owner);

    int64_t finished = 0;
    owner->listed_count = 0;
    for (int64_t c = 0; c < panel->columns; c++) {
        owner->final_exponent[c] = final_exponent(p->goal, panel->state.largest_x[c]);
        if (p->goal == VALUES && is_live(panel, c) && panel->state.largest_x[c] >= MAX_EXPONENT &&
            !may_store_infinities(owner, c))
            abandon(panel, c);
        finished += is_live(panel, c);
        if (is_live(panel, c))
            report_exponent(p, owner->first_column + c, owner->final_exponent[c]);
        else if (panel->state.status[c] == ABANDONED)
            owner->listed[owner->listed_count++] = owner->first_column + c;
    }
    if ((owner->listed_count > 0 || !(has_met_t || owner->job->known_regular)) &&
        !has_regular_factors(owner))
        return false;
    owner->job->known_regular = true;
    count_finished(attempt, finished);
    if (has_window)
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
        raise_to(&owner->job->result,
                 TYPED(solve_listed)(&owner->job->problem, owner->survey, owner->job->promoted,
                                     owner->listed + start,
                                     smaller(group, owner->listed_count - start),
                                     scratch_of(owner->job, thread)));
}

static bool sweep_listed_unflushed(struct owner *owner)
{
    struct panel *panel = &owner->panel;
    const struct problem *p = &owner->job->problem;
    TYPED(assign_columns)(panel, panel->columns, p->shifts, owner->first_column, p->goal);
    for (int64_t c = 0; c < panel->columns; c++)
        panel->state.status[c] = SOLVED;
    for (int64_t i = 0; i < owner->listed_count; i++)
        panel->state.status[owner->listed[i] - owner->first_column] = LIVE;
    return solve_by_sweep(owner, UNFLUSHED_SWEEP);
}

static void promote_once(struct owner *owner)
{
#if SINGLE
    struct job *job = owner->job;
    if (job->promoted || !blatrs_begin_errand(owner->panel.helpers, &job->promoting))
        return;
    struct promoted *copy = TYPED(promote_factors)(&job->problem), *none = NULL;
    if (!atomic_compare_exchange_strong(&job->promoted, &none, copy))
        free(copy);
    blatrs_end_errand(owner->panel.helpers, &job->promoting);
#endif
    (void)owner;
}

static void solve_widely(struct owner *owner)
{
    struct job *job = owner->job;
    const struct problem *p = &job->problem;
    if (owner->route & IN_DOUBLE)
        promote_once(owner);
    const int64_t each =
        divide_up(owner->listed_count, job->plan.team.threads / job->plan.team.owners);
    owner->listed_group = smaller(job->wide_group, round_up(each, 1 + p->shifts.paired));
    share(owner->panel.helpers, owner->panel.thread, solve_listed_groups, owner,
          divide_up(owner->listed_count, owner->listed_group));
}

/* With no sweep there is nothing to put off: a solve without a scale takes each flaw as it comes.
 */
static void solve_without_sweep(struct owner *owner, int64_t count)
{
    const struct problem *p = &owner->job->problem;
    const int64_t first = owner->first_column;
    int64_t *solved = owner->listed;
    clear_underflow_flag();
    (void)solve_by_recurrences(p, first, count, owner->recurrence_room, &owner->known, solved);
    owner->listed_count = 0;
    for (int64_t c = 0; c < count; c++)
        if (!solved[c])
            owner->listed[owner->listed_count++] = first + c;
    count_finished(RECURRENCES, count - owner->listed_count);
    for (int64_t i = 0; i < owner->listed_count && p->goal == VALUES; i++)
        (void)TYPED(solve_by_columns)(p, owner->listed[i], owner->listed[i] + 1,
                                      scratch_of(owner->job, owner->panel.thread));
    if (owner->listed_count > 0 && p->goal != VALUES && has_regular_factors(owner))
        solve_widely(owner);
}

static void solve_panel(struct owner *owner, int64_t count)
{
    const struct problem *p = &owner->job->problem;
    const attempts plain = owner->route & (PIVOTS | BAND | STRIPS);
    int64_t *solved = owner->listed;
    if (plain && !solve_plainly(owner, (enum attempt)plain, count, solved))
        return;
    TYPED(assign_columns)(&owner->panel, count, p->shifts, owner->first_column, p->goal);
    for (int64_t c = 0; c < count && plain; c++)
        owner->panel.state.status[c] = solved[c] ? SOLVED : LIVE;
    bool any_left = solve_by_sweep(owner, SWEEP);
    if (any_left && (owner->route & UNFLUSHED_SWEEP) && is_flushing(&owner->panel))
        any_left = sweep_listed_unflushed(owner);
    if (any_left)
        solve_widely(owner);
}

void TYPED(solve_columns)(struct owner *owner, int64_t first, int64_t end)
{
    const struct problem *p = &owner->job->problem;
    const int64_t width = owner->job->plan.widest_panel;
    while (first < end && owner->job->result != IRREGULAR) {
        /* Short strips run on until one fails, since they are quicker than marking each column. */
        if (end - first > width && (owner->route & STRIPS)) {
            const struct block b = block_from(p->b, 0, first);
            const int64_t solved = chosen_solve_strips()(&owner->plain, &b, end - first, NULL);
            finish_plain(p, STRIPS, first, first + solved);
            first += solved;
        }
        owner->first_column = first;
        if (first < end)
            (owner->route & SWEEP ? solve_panel : solve_without_sweep)(owner,
                                                                       smaller(width, end - first));
        first += width;
    }
}
