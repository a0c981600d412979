#include "solve/route.h"

#include "kernels/blis/gemm.h"

const char *TYPED(name_of_attempt)(enum attempt attempt)
{
    static const char *const names[] = {
        "the plain tier (side by side)", "the plain tier (small form)",
        "the plain tier (tiny)",         "the plain tier (lone column)",
        "the plain tier (by pivots)",    "the plain tier (strips)",
        "the plain tier (tridiagonal)",  "the plain tier (by pivots)",
        "the plain tier (band)",         "the plain tier (strips)",
        "the plain tier (tridiagonal)",  "the sweep",
        "the sweep (unflushed)",         "the wide tier"};
    _Static_assert(WIDE == 1 << (sizeof names / sizeof *names - 1), "each attempt has a name");
    return names[__builtin_ctz(attempt)];
}

static int64_t one_column_tile(struct shape s)
{
    if (triangle_bytes(s.order) > 2 * CACHED_BYTES)
        return s.by_columns ? ONE_COLUMN_TILE : LONGEST_TILE;
    if (s.by_columns)
        return s.order > MEDIUM_ORDER ? CACHED_COLUMN_TILE : SMALL_TILE;
    return ONE_COLUMN_TILE * sizeof(float) / sizeof(scalar);
}

static int64_t tile_of_several(struct shape s, bool uses_gemm)
{
    if (uses_gemm)
        return LARGE_TILE;
    if (s.order <= MEDIUM_ORDER)
        return SMALL_TILE;
    return !s.by_columns && s.columns <= 2 * chosen_kernels()->strips.column_unit
               ? STREAMED_ROW_TILE
               : LARGE_TILE;
}

struct method TYPED(choose_method)(struct shape s)
{
    /* An eigenvector must not depend on which others are wanted, so all count as many columns. */
    if (s.goal == EIGENVECTOR) {
        s.order = s.whole_order;
        s.columns = GEMM_WIDTH_BYTES;
    }
    const struct kernels *kernels = chosen_kernels();
    const bool one = s.columns == 1 && !s.shifted;
    struct method m = {kernels, one ? &kernels->one_column : &kernels->strips};
    m.flushes = s.order > SMALL_TILE && !s.has_tiny_eigenvalues;
    m.tile = smaller(s.order, SMALL_TILE);
    m.block_of_l = smaller(s.order, STREAMED_BLOCK_OF_L);
    if (s.band != DENSE || s.order <= SMALL_ORDER)
        return m;

    m.uses_gemm = s.columns > MOST_STREAMED_VECTORS * kernels->strips.column_unit;
    /* BLIS's own packing multiplies by 1, which would flush the subnormal entries of A. */
    m.flushes &= blatrs_kernel_set().own_gemm || !m.uses_gemm;
    if (!one && s.columns <= MOST_FEW_COLUMNS)
        m.update_few = kernels->update_few[s.columns > 2];
    m.tile = smaller(s.order, one ? one_column_tile(s) : tile_of_several(s, m.uses_gemm));
    if (m.uses_gemm)
        m.block_of_l = MOST_BLOCK_COLUMNS / (s.order > 3 * MEDIUM_ORDER / 2 ? 1 : 2);
    return m;
}

/* Its strips run through many columns, and a panel takes only a few from where one has failed. */
static bool is_short_and_dense(struct shape s)
{
    return s.kind == DENSE_TRIANGLE && s.order <= SHORT_ORDER && !s.shifted;
}

static int64_t widest_panel_bytes(struct shape s, int64_t strip_bytes)
{
    if (window_rows(s))
        return WINDOW_BYTES;
    if (is_short_and_dense(s))
        return SHORT_RUN_BYTES / s.order / strip_bytes * strip_bytes;
    /* One strip would be too little work for setting up a panel, or for gathering L. */
    if (s.order <= (s.kind == INDEFINITE ? SMALL_ORDER : SHORT_ORDER))
        return SHORT_PANEL_STRIPS * strip_bytes;
    return s.order <= SMALL_ORDER || s.band != DENSE ? strip_bytes : WIDEST_PANEL_BYTES;
}

static int64_t narrowest_panel_bytes(struct shape s, int64_t vector_bytes)
{
    if (s.order <= SMALL_ORDER || s.band != DENSE)
        return vector_bytes;
    if (s.kind == INDEFINITE)
        return NARROWEST_INDEFINITE_VECTORS * vector_bytes;
    return s.order <= MEDIUM_ORDER ? NARROWEST_IN_CACHE_VECTORS * vector_bytes
                                   : NARROWEST_PANEL_BYTES;
}

/* A panel is worth `members` threads. With many threads the owners' own work sets the pace, so
 * panels of half the efficient width are better. */
static int64_t count_owners(struct shape s, int64_t threads, int64_t bytes, int64_t vector_bytes,
                            int64_t members)
{
    const int64_t halves = 2 * bytes / narrowest_panel_bytes(s, vector_bytes), wide = halves / 2;
    if (s.kind != DENSE_TRIANGLE)
        return larger(1, wide);
    return larger(larger(wide, s.order > MEDIUM_ORDER ? smaller(halves, threads / 2) : 1),
                  divide_up(threads, smaller(members, MOST_USUAL_MEMBERS)));
}

struct plan TYPED(make_plan)(struct shape s, int threads)
{
    const struct method method = TYPED(choose_method)(s);
    const int64_t unit = method.panel_kernels->column_unit, entry_bytes = sizeof(scalar);
    const int64_t units = divide_up(s.columns - s.first_column, unit),
                  unit_bytes = unit * entry_bytes;
    const bool is_dense = s.kind == DENSE_TRIANGLE,
               shares_rows = is_dense || (s.kind == INDEFINITE && method.uses_gemm);
    const bool outgrows_cache = triangle_bytes(s.order) * s.factors > CACHED_BYTES;
    const int64_t members =
        shares_rows && s.order >= LEAST_SHARED_ORDER && (s.columns > 1 || outgrows_cache)
            ? s.order / ROWS_FOR_A_THREAD
            : 1;
    struct plan plan = {method,
                        1,
                        unit,
                        window_rows(s),
                        s.band == DENSE && !s.quasi && envelope_words(s.order) > 2,
                        {threads, 1}};
    if (units > 1) {
        plan.panels = divide_up(units * unit_bytes,
                                widest_panel_bytes(s, method.kernels->strip_columns * entry_bytes));
        plan.team.owners =
            (int)smaller(smaller(threads, units),
                         count_owners(s, threads, units * unit_bytes, unit_bytes, members));
        plan.panels = smaller(units, round_up(plan.panels, plan.team.owners));
        plan.widest_panel = divide_up(units, plan.panels) * unit;
        if (is_short_and_dense(s))
            plan.widest_panel =
                smaller(plan.widest_panel, SHORT_PANEL_STRIPS * method.kernels->strip_columns);
    }
    plan.team.threads = (int)smaller(threads, plan.team.owners * members);
    plan.team.helps = plan.team.threads > 1 && shares_rows && s.order >= LEAST_SHARED_ORDER;
    plan.loaded_parts =
        plan.team.helps ? smaller(4 * (int64_t)plan.team.threads, s.order / GEMM_DEPTH) : 1;
    plan.steps = !plan.team.helps || !is_dense          ? 1
                 : plan.team.threads > plan.team.owners ? MOST_OFFERS
                                                        : 2;
    return plan;
}
