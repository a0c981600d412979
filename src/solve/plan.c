#include "solve/plan.h"

#include "blis/gemm.h"
#include "host/host.h"
#include <stdlib.h>
#ifdef TUNE
#define T(name, v) (getenv(#name) ? atol(getenv(#name)) : (v))
#else
#define T(name, v) (v)
#endif

#define SMALL_ORDER T(SMALL_ORDER, 256)
#define SMALL_TILE T(SMALL_TILE, 64)
#define MEDIUM_ORDER T(MEDIUM_ORDER, 1024)
#define LARGE_TILE T(LARGE_TILE, GEMM_DEPTH)
#define FEW_COLUMNS_BYTES T(FEW, 384)
#define WIDEST_BYTES T(WIDEST, 4096)
#define NARROWEST_BYTES T(NARROWEST, 512)
#define WORK_PER_THREAD T(WORK, 20000)
#define CREW_ROWS T(CREW_ROWS, 400)

/* Each thread should have enough to pay for waking it. Work is counted in vector operations. */
static int threads_worth_using(const struct problem *p, const struct plan *plan, int threads)
{
    const double order = (double)p->t.order;
    const double vectors = (double)divide_up(p->columns * (int64_t)sizeof(scalar), CACHE_LINE);
    const double worth = order * order / 2 * vectors * PARTS / WORK_PER_THREAD;
    (void)plan;
    if (worth < 2)
        return 1;
    const int usable = blatrs_usable_threads(threads);
    return worth < usable ? (int)worth : usable;
}

struct plan TYPED(make_plan)(const struct problem *p, int threads)
{
    const int64_t order = p->t.order, entry_bytes = sizeof(scalar);
    const bool small = order <= SMALL_ORDER;
    struct plan plan = {.kernels = chosen_kernels(), .panels = 1, .widest_panel = 1, .crews = 1};
    plan.panel_kernels = p->columns == 1 ? &plan.kernels->one_column : &plan.kernels->strips;
    plan.uses_gemm = !small && p->columns > FEW_COLUMNS_BYTES / entry_bytes;
    plan.tile = smaller(order, plan.uses_gemm || order > MEDIUM_ORDER ? LARGE_TILE : SMALL_TILE);
    threads = threads_worth_using(p, &plan, threads);

    if (p->columns > 1) {
        const int64_t unit = plan.panel_kernels->column_unit, units = divide_up(p->columns, unit);
        const int64_t widest =
            (small ? plan.kernels->strip_columns : WIDEST_BYTES / entry_bytes) / unit;
        const int64_t narrowest = small ? 1 : NARROWEST_BYTES / entry_bytes / unit;
        plan.crews = (int)smaller(threads, larger(1, units / narrowest));
        plan.panels = round_up(divide_up(units, widest), plan.crews);
        plan.widest_panel = divide_up(units, plan.panels) * unit;
    }
    plan.crew_size =
        threads == 1 ? 1 : (int)larger(1, smaller(threads / plan.crews, order / CREW_ROWS));
    return plan;
}
