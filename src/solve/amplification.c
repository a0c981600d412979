/* The probe belongs to T, so one serves all columns, unless they have shifts. */
#include "solve/job.h"

static struct probe *lay_out_probe(struct arena *arena, const struct job *job,
                                   const struct triangle *t, int steps)
{
    const bool shifted = job->problem.shifts.value != NULL;
    const int64_t width =
        shifted ? smaller(chosen_kernels()->strip_columns, job->plan.widest_panel) : 1;
    const struct method method =
        shifted ? job->plan.method : TYPED(choose_method)(shape_of_triangle(t, 1));
    struct probe sizing, *taken = take(arena, 1, sizeof *taken), *probe = taken ? taken : &sizing;
    const struct panel_size size = {width, t->order, divide_up(t->order, SMALL_TILE),
                                    steps, shifted,  reals_of_room(&job->problem, &method, width)};
    probe->first_error = take(arena, shifted ? width : 0, sizeof *probe->first_error);
    TYPED(lay_out_panel)(&probe->panel, arena, t, &method, size);
    return taken;
}

size_t TYPED(probe_bytes)(const struct job *job)
{
    struct arena arena = {NULL, 0};
    (void)lay_out_probe(&arena, job, &job->problem.factor[0].t, job->plan.steps);
    return arena.used;
}

/* Counts the leading zeros of b. They cannot underflow, so the probe skips them. */
static int64_t leading_zeros(const struct problem *p, int64_t column)
{
    int64_t row = 0;
    while (row < order_of(p) && size_of(entry(p->b, row, column)) == 0 &&
           *entry(p->b, row, column ^ p->shifts.paired) == 0)
        row++;
    return row;
}

/* For `count` columns of B from `column`. */
static void run_probe(struct owner *owner, int64_t column, int64_t count)
{
    const struct panel *panel = &owner->panel;
    const struct problem *p = &owner->job->problem;
    const int64_t order = panel->t.order, first = owner->probe_start;
    const struct triangle rest = diagonal_block(&p->factor[0].t, first, order - first);
    struct probe *probe = lay_out_probe(&(struct arena){scratch_of(owner->job, panel->thread), 0},
                                        owner->job, &rest, panel->steps);
    TYPED(assign_columns)(&probe->panel, count, p->shifts, column, p->goal);
    probe->panel.helpers = panel->helpers;
    probe->panel.thread = panel->thread;
    for (int64_t c = 0; c < count && p->shifts.value; c++)
        probe->first_error[c] = leading_zeros(p, column + c);
    for (int factor = 0; factor < p->factors; factor++) {
        if (factor > 0)
            TYPED(turn_panel)(&probe->panel, &p->factor[factor].t);
        probe->first_number = p->whole_order - order + first + factor * order;
        probe->panel.envelope =
            p->envelope[factor] ? p->envelope[factor] + first / ENVELOPE_COLUMNS : NULL;
        TYPED(start_probe)(probe, factor > 0);
        (void)sweep_factor(&p->factor[factor], &probe->panel, (struct sweep_request){false, NULL});
    }
    for (int64_t c = 0; c < count; c++)
        owner->amplification[c] = amplification_of(probe, c);
    owner->boost = probe->boost;
}

static void probe_for_all_owners(struct owner *owner)
{
    struct job *job = owner->job;
    if (blatrs_begin_errand(owner->panel.helpers, &job->probing)) {
        run_probe(owner, 0, 1);
        job->amplification = owner->amplification[0];
        job->boost = owner->boost;
        blatrs_end_errand(owner->panel.helpers, &job->probing);
    }
    owner->amplification[0] = job->amplification;
    owner->boost = job->boost;
}

int64_t TYPED(find_amplification)(void *context, int64_t column)
{
    struct owner *owner = context;
    const struct problem *p = &owner->job->problem;
    const int64_t index = owner->first_column + column;
    if (index < owner->probed_from || index >= owner->probed_to) {
        const int64_t first = index - (index & p->shifts.paired);
        const int64_t count = smaller(chosen_kernels()->strip_columns,
                                      owner->first_column + owner->panel.columns - first);
        if (p->shifts.value || is_lone(&owner->panel))
            run_probe(owner, first, count);
        else
            probe_for_all_owners(owner);
        owner->probed_from = p->shifts.value ? first : 0;
        owner->probed_to = p->shifts.value ? first + count : p->columns;
    }
    return owner->amplification[p->shifts.value ? index - owner->probed_from : 0];
}
