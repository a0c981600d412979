#include "solve/plan.h"

#include "blis/gemm.h"
#include "host/host.h"

/* All were found by measurement. Widths are in bytes of a row, to serve every precision. */
enum {
    SMALL_ORDER = 256,   /* up to here A stays in cache, and a BLIS call does not pay */
    MEDIUM_ORDER = 1024, /* up to here short tiles are better, unless gemm is used */
    SMALL_TILE = 64,
    ONE_COLUMN_TILE = 512,    /* a row of it is long enough to stream from memory */
    FEW_COLUMNS_BYTES = 1024, /* up to here packing A costs more than it saves */
    FEW_FOR_BLIS_BYTES = 384, /* the same for kernels that BLIS picks, which may outrun ours */
    NARROWEST_BYTES = 512,    /* each panel packs all of A, so threads share rather than go below */
    CREW_ROWS = 400,          /* the fewest that pay for a member's wait after each tile */
    WORK_PER_THREAD = 20000   /* the vector operations that pay for waking a thread */
};

static int threads_worth_using(const struct problem *p, int threads)
{
    const double order = (double)p->t.order;
    const double vectors = (double)divide_up(p->columns * (int64_t)sizeof(scalar), CACHE_LINE);
    const double worth = order * order / 2 * vectors * PARTS / WORK_PER_THREAD;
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
    const int64_t few = blatrs_kernel_set()->own_gemm ? FEW_COLUMNS_BYTES : FEW_FOR_BLIS_BYTES;
    plan.uses_gemm = !small && p->columns > few / entry_bytes;
    const int64_t large_tile = p->columns == 1 ? ONE_COLUMN_TILE : GEMM_DEPTH;
    plan.tile = smaller(order, plan.uses_gemm || order > MEDIUM_ORDER ? large_tile : SMALL_TILE);
    threads = threads_worth_using(p, threads);

    if (p->columns > 1) {
        const int64_t unit = plan.panel_kernels->column_unit, units = divide_up(p->columns, unit);
        const int64_t widest =
            (small ? plan.kernels->strip_columns : GEMM_WIDTH_BYTES / entry_bytes) / unit;
        const int64_t narrowest = small ? 1 : NARROWEST_BYTES / entry_bytes / unit;
        plan.crews = (int)smaller(threads, larger(1, units / narrowest));
        plan.panels = round_up(divide_up(units, widest), plan.crews);
        plan.widest_panel = divide_up(units, plan.panels) * unit;
    }
    plan.crew_size =
        threads == 1 ? 1 : (int)larger(1, smaller(threads / plan.crews, order / CREW_ROWS));
    return plan;
}
