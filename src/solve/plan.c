#include "solve/plan.h"

#include "blis/gemm.h"
#include "host/memory.h"
#include "host/threads.h"

#include <stdlib.h>
#define KNOB(name, value) ({static long k; if (!k) k = getenv(#name) ? atol(getenv(#name)) : (value); k;})

/* All were found by measurement. Widths are in bytes of a row, to serve every precision. */
enum {
    SMALL_ORDER = 256,        /* up to here A stays in cache, and a BLIS call does not pay */
    MEDIUM_ORDER = 1024,      /* up to here short tiles are better, unless gemm is used */
    ONE_COLUMN_TILE = 512,    /* a row of it is long enough to stream from memory */
    FEW_COLUMNS_BYTES = 1792, /* up to here packing A costs more than it saves */
    FEW_FOR_BLIS_BYTES = 384, /* the same for kernels that BLIS picks, which may outrun ours */
    NARROWEST_BYTES = 512,    /* each panel reads all of A, so threads share rather than go below */
    NARROWEST_IN_CACHE_BYTES = 128,
    WORK_PER_THREAD = 20000, /* the vector operations that pay for waking a thread */
    BAND_ROW_WORK = 40,      /* what a row of a band costs beside its products */
    WINDOW_ROWS = 512        /* beyond what the band itself needs */
};
#define LARGEST_BAND_PANEL (32 * MEGABYTE)

int TYPED(threads_worth_using)(double operations, int threads)
{
    const double worth = operations / WORK_PER_THREAD;
    if (worth < 2)
        return 1;
    const int usable = blatrs_usable_threads(threads);
    return worth < usable ? (int)worth : usable;
}

struct method TYPED(choose_method)(const struct triangle *t, int64_t columns, bool shifted)
{
    const struct kernels *kernels = chosen_kernels();
    const bool one = columns == 1 && !shifted, dense = t->band == DENSE;
    struct method m = {kernels, one ? &kernels->one_column : &kernels->strips};
    m.flushes = t->order > SMALL_TILE;
    if (t->order > SMALL_ORDER) {
        const int64_t few = blatrs_kernel_set().own_gemm ? FEW_COLUMNS_BYTES : FEW_FOR_BLIS_BYTES;
        m.uses_gemm = dense && columns > few / (int64_t)sizeof(scalar);
    }
    const bool long_tiles = dense && (m.uses_gemm || t->order > MEDIUM_ORDER);
    if (long_tiles && !one && columns <= 4 && kernels->update_few[columns > 2])
        m.update_few = kernels->update_few[columns > 2];
    m.tile = smaller(t->order, !long_tiles ? SMALL_TILE : one ? ONE_COLUMN_TILE : GEMM_DEPTH);
    return m;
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
    const double row_work = dense ? (double)order / 2 : (double)(t->band + BAND_ROW_WORK);
    const double vectors = (double)divide_up(p->columns * entry_bytes, CACHE_LINE);
    threads = TYPED(threads_worth_using)((double)order * row_work * vectors * PARTS * p->factors,
                                         threads);

    const int64_t unit = plan.method.panel_kernels->column_unit;
    plan.team = (struct team_size){threads, 1};
    plan.panels = 1;
    plan.widest_panel = unit;
    if (p->columns > unit) {
        const int64_t units = divide_up(p->columns, unit), unit_bytes = unit * entry_bytes;
        const int64_t widest = small || !dense          ? plan.method.kernels->strip_columns * entry_bytes
                               : plan.method.uses_gemm ? GEMM_WIDTH_BYTES
                                                       : STREAMING_BYTES;
        const int64_t narrowest = small || !dense         ? unit_bytes
                                  : order <= MEDIUM_ORDER ? NARROWEST_IN_CACHE_BYTES
                                                          : NARROWEST_BYTES;
        plan.panels = divide_up(units * unit_bytes, widest);
        if (threads > 1) {
            plan.team.owners = (int)smaller(threads, larger(1, units * unit_bytes / narrowest));
            plan.panels = smaller(units, round_up(plan.panels, plan.team.owners));
        }
        plan.widest_panel = divide_up(units, plan.panels) * unit;
    }
    const int64_t for_a_panel = dense ? larger(1, order / ROWS_FOR_A_THREAD) : 1;
    plan.team.threads = (int)smaller(threads, plan.team.owners * for_a_panel);
    plan.team.helps = plan.team.threads > 1 && dense && order >= 2 * ROWS_FOR_A_THREAD;

    if (!dense && unit > 1 && order > KNOB(BP, (int64_t)LARGEST_BAND_PANEL) / (plan.widest_panel * entry_bytes))
        plan.window_rows = 2 * (t->band + 2 * SMALL_TILE) + WINDOW_ROWS;
    if (plan.window_rows > order / 2)
        plan.window_rows = 0;
    return plan;
}
