#include "solve/plan.h"

#include "kernels/blis/gemm.h"
#include "host/threads.h"

/* All were found by measurement. Widths are in bytes of a row, to serve every precision. */
enum {
    WIDEST_BYTES = GEMM_WIDTH_BYTES / 2, /* a wider panel's tile outgrows the second cache */
    NARROWEST_BYTES = 512, /* each panel reads all of A, so threads share rather than go below */
    NARROWEST_IN_CACHE_VECTORS = 2,
    SHORT_ORDER = 32, /* up to here one strip is too little for a panel, as it is for gathering L */
    SHORT_PANEL_STRIPS = 4,
    LONGEST_BAND_PANEL = 1 << 17, /* beyond this a panel is not held, but solved twice */
    WINDOW_BYTES = 512,
    WINDOW_ROWS = 128 /* beyond what the band itself needs */
};

int TYPED(threads_worth_using)(double work, int threads)
{
    const double worth = work / WORK_PER_THREAD;
    if (worth < 2)
        return 1;
    const int usable = blatrs_usable_threads(threads, work);
    return worth < usable ? (int)worth : usable;
}

/* An eigenvector must not depend on which others are wanted. */
static struct method method_for_eigenvectors(int64_t whole_order)
{
    const struct triangle whole = {.order = whole_order, .band = DENSE};
    return TYPED(choose_method)(&whole, GEMM_WIDTH_BYTES, true);
}

int64_t TYPED(eigenvector_tile)(int64_t whole_order)
{
    return method_for_eigenvectors(whole_order).tile;
}

struct plan TYPED(make_plan)(const struct problem *p, int threads)
{
    const struct triangle *t = &p->t[0];
    const int64_t order = t->order, entry_bytes = sizeof(scalar);
    const bool dense = t->band == DENSE, small = order <= SMALL_ORDER;
    struct plan plan = {p->goal == EIGENVECTOR
                            ? method_for_eigenvectors(p->whole_order)
                            : TYPED(choose_method)(t, p->columns, p->shifts.value != NULL)};
    /* The difference of two tiny eigenvalues must not be flushed. */
    if (p->goal == EIGENVECTOR &&
        p->surveys->survey.pivots.smallest_nonzero < power_of_two(MIN_EXPONENT + DIGITS))
        plan.method.flushes = false;
    const int64_t columns = p->columns - p->first_column;
    threads = TYPED(threads_worth_using)(work_of(p, columns), threads);

    const int64_t window = 2 * (smaller(t->band, order) + 2 * (int64_t)SMALL_TILE) + WINDOW_ROWS;
    if (!dense && p->columns > 1 && p->factors == 1 && !t->interchanges.at &&
        order > larger(2 * window, LONGEST_BAND_PANEL))
        plan.window_rows = window;

    const int64_t unit = plan.method.panel_kernels->column_unit;
    plan.team = (struct team_size){threads, 1};
    plan.panels = 1;
    plan.widest_panel = unit;
    if (columns > unit) {
        const int64_t units = divide_up(columns, unit), unit_bytes = unit * entry_bytes;
        const int64_t strip_bytes = plan.method.kernels->strip_columns * entry_bytes;
        const int64_t widest = plan.window_rows ? WINDOW_BYTES
                               : order <= SHORT_ORDER || (small && t->symmetry)
                                   ? SHORT_PANEL_STRIPS * strip_bytes
                               : small || !dense ? strip_bytes
                                                 : WIDEST_BYTES;
        const int64_t narrowest = small || !dense ? unit_bytes
                                  : order <= MEDIUM_ORDER || t->symmetry
                                      ? NARROWEST_IN_CACHE_VECTORS * unit_bytes
                                      : NARROWEST_BYTES;
        plan.panels = divide_up(units * unit_bytes, widest);
        if (threads > 1) {
            plan.team.owners = (int)smaller(threads, larger(1, units * unit_bytes / narrowest));
            plan.panels = smaller(units, round_up(plan.panels, plan.team.owners));
        }
        plan.widest_panel = divide_up(units, plan.panels) * unit;
    }
    const bool outgrows_cache = bytes_of(t) * p->factors > CACHED_BYTES;
    const bool shares_rows = dense && !t->symmetry;
    const int64_t for_a_panel = shares_rows && (p->columns > 1 || outgrows_cache)
                                    ? larger(1, order / ROWS_FOR_A_THREAD)
                                    : 1;
    plan.team.threads = (int)smaller(threads, plan.team.owners * for_a_panel);
    plan.team.helps = plan.team.threads > 1 && shares_rows && order / ROWS_FOR_A_THREAD >= 2;
    return plan;
}
