#include "solve/plan.h"

#include "blis/gemm.h"
#include "host/threads.h"

/* All were found by measurement. Widths are in bytes of a row, to serve every precision. */
enum {
    SMALL_ORDER = 256,        /* up to here A stays in cache, and a BLIS call does not pay */
    MEDIUM_ORDER = 1024,      /* up to here short tiles are better, unless gemm is used */
    CACHED_COLUMN_TILE = 128, /* up to twice CACHED_BYTES, where it lets more zeros be skipped */
    ONE_COLUMN_TILE = LONGEST_TILE, /* a row of it is long enough to stream from memory */
    LARGE_ORDER = 3072,             /* from here the deepest gemm pays even for short vectors */
    FEW_COLUMNS_BYTES = 1792,       /* up to here packing A costs more than it saves */
    FEW_FOR_SHORT_BYTES = 1024,     /* the same for vectors that are shorter than a cache line */
    FEW_FOR_BLIS_BYTES = 384, /* the same for kernels that BLIS picks, which may outrun ours */
    NARROWEST_BYTES = 512,    /* each panel reads all of A, so threads share rather than go below */
    NARROWEST_IN_CACHE_VECTORS = 2,
    CACHED_BYTES = 10 << 20,    /* up to here one column is quicker on one thread */
    WORK_PER_THREAD = 20000,    /* the vector operations that pay for waking a thread */
    BAND_ROW_WORK = 40,         /* what a row of a band costs beside its products */
    LONGEST_BAND_PANEL = 32768, /* beyond this a panel is slower to hold than to solve twice */
    WINDOW_BYTES = 512,
    WINDOW_ROWS = 128 /* beyond what the band itself needs */
};

int TYPED(threads_worth_using)(double operations, int threads)
{
    const double worth = operations / WORK_PER_THREAD;
    if (worth < 2)
        return 1;
    const int usable = blatrs_usable_threads(threads);
    return worth < usable ? (int)worth : usable;
}

static double bytes_of(const struct triangle *t)
{
    return (double)t->order * (double)t->order / 2 * sizeof(scalar);
}

static int64_t one_column_tile(const struct triangle *t)
{
    if (bytes_of(t) > 2 * CACHED_BYTES)
        return ONE_COLUMN_TILE;
    if (has_contiguous_columns(t->entries))
        return t->order > MEDIUM_ORDER ? CACHED_COLUMN_TILE : SMALL_TILE;
    return ONE_COLUMN_TILE * sizeof(float) / sizeof(scalar);
}

static int64_t strips_tile(const struct triangle *t, bool uses_gemm, bool short_vectors)
{
    if (!uses_gemm && t->order <= MEDIUM_ORDER)
        return SMALL_TILE;
    /* With short vectors, substitution is further behind gemm. */
    return short_vectors && t->order < LARGE_ORDER ? GEMM_DEPTH / 2 : GEMM_DEPTH;
}

struct method TYPED(choose_method)(const struct triangle *t, int64_t columns, bool shifted)
{
    const struct kernels *kernels = chosen_kernels();
    const bool one = columns == 1 && !shifted, dense = t->band == DENSE;
    struct method m = {kernels, one ? &kernels->one_column : &kernels->strips};
    m.flushes = t->order > SMALL_TILE;
    m.tile = smaller(t->order, SMALL_TILE);
    if (!dense || t->order <= SMALL_ORDER)
        return m;

    const bool own_gemm = blatrs_kernel_set().own_gemm;
    const bool short_vectors = kernels->strips.column_unit * (int64_t)sizeof(scalar) < CACHE_LINE;
    const int64_t few = !own_gemm       ? FEW_FOR_BLIS_BYTES
                        : short_vectors ? FEW_FOR_SHORT_BYTES
                                        : FEW_COLUMNS_BYTES;
    m.uses_gemm = columns > few / (int64_t)sizeof(scalar);
    /* BLIS's own packing multiplies by 1, which would flush the subnormal entries of A. */
    m.flushes = own_gemm || !m.uses_gemm;
    if (!one && columns <= 4)
        m.update_few = kernels->update_few[columns > 2];
    m.tile =
        smaller(t->order, one ? one_column_tile(t) : strips_tile(t, m.uses_gemm, short_vectors));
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
    const double vectors = (double)divide_up(p->columns, plan.method.kernels->strips.column_unit);
    threads = TYPED(threads_worth_using)((double)order * row_work * vectors * PARTS * p->factors,
                                         threads);

    const int64_t window = 2 * (smaller(t->band, order) + 2 * (int64_t)SMALL_TILE) + WINDOW_ROWS;
    if (!dense && p->columns > 1 && order > larger(2 * window, LONGEST_BAND_PANEL))
        plan.window_rows = window;

    const int64_t unit = plan.method.panel_kernels->column_unit;
    plan.team = (struct team_size){threads, 1};
    plan.panels = 1;
    plan.widest_panel = unit;
    if (p->columns > unit) {
        const int64_t units = divide_up(p->columns, unit), unit_bytes = unit * entry_bytes;
        const int64_t widest = plan.window_rows  ? WINDOW_BYTES
                               : small || !dense ? plan.method.kernels->strip_columns * entry_bytes
                               : plan.method.uses_gemm ? GEMM_WIDTH_BYTES
                                                       : STREAMING_BYTES;
        const int64_t narrowest = small || !dense         ? unit_bytes
                                  : order <= MEDIUM_ORDER ? NARROWEST_IN_CACHE_VECTORS * unit_bytes
                                                          : NARROWEST_BYTES;
        plan.panels = divide_up(units * unit_bytes, widest);
        if (threads > 1) {
            plan.team.owners = (int)smaller(threads, larger(1, units * unit_bytes / narrowest));
            plan.panels = smaller(units, round_up(plan.panels, plan.team.owners));
        }
        plan.widest_panel = divide_up(units, plan.panels) * unit;
    }
    const bool outgrows_cache = bytes_of(t) * p->factors > CACHED_BYTES;
    const int64_t for_a_panel =
        dense && (p->columns > 1 || outgrows_cache) ? larger(1, order / ROWS_FOR_A_THREAD) : 1;
    plan.team.threads = (int)smaller(threads, plan.team.owners * for_a_panel);
    plan.team.helps = plan.team.threads > 1 && dense && order / ROWS_FOR_A_THREAD >= 2;
    return plan;
}
