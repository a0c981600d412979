/* A group of systems from the batch, through their factors, and back. Compiled for each instruction
 * set.
 *
 * The CPU has one underflow flag for the whole group. So where a system fails its verdict while the
 * flag is up, the group is solved again with B raised, which changes no bit unless something has
 * underflowed. What fails that too is solved by itself. No verdict depends on a neighbour. */
#include "drivers/batch/substitute.h"

enum { GROUP_SYSTEMS = GROUP_VECTORS * VECTOR_ENTRIES };

/* B is taken in the order of its memory, as `runs` of `length` entries. */
struct group_plan {
    const struct batch *batch;
    real *b; /* of system 0, at its lowest address */
    int64_t runs, length;
    ptrdiff_t run_step;
    bool by_columns;
    real *line;
    bool streams;
    struct lookahead_of_group ahead; /* for system 0 */
};

struct group_sizes {
    real total[GROUP_VECTORS * LANES], smallest[GROUP_VECTORS * LANES];
    real amplification[GROUP_VECTORS * LANES]; /* only for a group that was raised */
};

/* Not where the systems are so far apart that most of it would go unused. */
static struct stream stream_of(const struct problem *p, const real *base, ptrdiff_t stride,
                               int64_t entries)
{
    enum { LEAST_AHEAD = 64 * LINE_REALS };
    const ptrdiff_t group = stride <= 4 * entries * PARTS ? GROUP_SYSTEMS * stride : 0;
    return (struct stream){base, larger(group, LEAST_AHEAD),
                           divide_up(group, p->factors * order_of(p))};
}

static struct lookahead_of_group plan_lookahead(const struct batch *batch, const real *b)
{
    const struct problem *p = &batch->first;
    const struct const_block a = p->factor[0].t.entries;
    const int64_t order = order_of(p);
    const bool by_triangles = !p->interchanges.rows.at && batch->a_stride > 0 &&
                              order * (int64_t)sizeof(scalar) > CACHE_LINE;
    return (struct lookahead_of_group){
        {stream_of(p, a.row_step < 0 ? const_entry(a, order - 1, order - 1) : a.at,
                   by_triangles ? 0 : batch->a_stride, order * order),
         stream_of(p, b, batch->b_stride, order * p->columns)},
        batch,
        .systems_for_a_line = by_triangles ? divide_up(GROUP_SYSTEMS, p->factors * order) : 0};
}

INLINE struct group_plan plan_groups(const struct batch *batch, real *line)
{
    const int64_t order = batch->first.factor[0].t.order, columns = batch->first.columns;
    const struct block b = rows_ascending(batch->first.b, order);
    const bool by_columns = b.row_step == PARTS;
    const int64_t runs = by_columns ? columns : order, length = by_columns ? order : columns;
    const ptrdiff_t step = by_columns ? b.column_step : b.row_step;
    const bool is_one_run = step == length * PARTS;
    return (struct group_plan){
        batch,      b.at, is_one_run ? 1 : runs,    is_one_run ? runs * length : length, step,
        by_columns, line, comes_from_memory(batch), plan_lookahead(batch, b.at)};
}

/* A repeated system must stay equal to the last. */
INLINE void interchange_in_lanes(const int vectors, const struct batch *batch, int64_t first,
                                 int64_t systems, bool last, struct block x)
{
    const struct problem *p = &batch->first;
    const int64_t order = order_of(p);
    if (!p->interchanges.rows.at || p->interchanges.last != last || order == 1)
        return;
    const int32_t *pivots = (const int32_t *)p->interchanges.rows.at + first * batch->pivot_stride;
    const ptrdiff_t stride = batch->pivot_stride;
    for (int64_t c = 0; c < p->columns; c++) {
        for (int64_t turn = 0; turn < order; turn++) {
            const int64_t row = last ? order - 1 - turn : turn;
            real *own = entry(x, row, c);
            UNROLLED
            for (int64_t lane = 0; lane < (int64_t)vectors * VECTOR_ENTRIES; lane++) {
                const int64_t system = vectors > 1 ? lane : smaller(lane, systems - 1);
                swap_entries(entry(x, pivots[system * stride + row] - 1, c) + lane * PARTS,
                             own + lane * PARTS);
            }
        }
    }
}

static void scale_group(real *rows, int64_t vectors, int64_t exponent)
{
    const vec factor = vec_splat(power_of_two(exponent));
    for (real *at = rows; at < rows + vectors * LANES; at += LANES)
        vec_store(at, vec_multiply(vec_load(at), factor));
}

/* Leaves the solutions in `rows`, in the order of B's memory. */
INLINE void solve_group(const int vectors, const struct group_plan *g, int64_t first,
                        int64_t systems, bool raises, real *rows, struct group_sizes *sizes)
{
    const struct batch *batch = g->batch;
    const struct problem *p = &batch->first;
    const int64_t order = order_of(p), columns = p->columns, row = (int64_t)vectors * LANES;
    const struct block x = {rows, g->by_columns ? row : columns * row,
                            g->by_columns ? order * row : row};
    for (int64_t run = 0; run < g->runs; run++)
        load_run(vectors, rows + run * g->length * row,
                 g->b + first * batch->b_stride + run * g->run_step, g->length,
                 (struct lanes){systems, batch->b_stride});
    interchange_in_lanes(vectors, batch, first, systems, false, x);
    if (raises)
        scale_group(rows, order * columns * vectors, RAISED_LANES_EXPONENT);
    struct lane_sizes seen[GROUP_VECTORS];
    UNROLLED
    for (int v = 0; v < vectors; v++)
        seen[v] = (struct lane_sizes){vec_splat(0), vec_splat(REAL_MAX)};
    struct lookahead_of_group next, *ahead = vectors > 1 && g->streams ? &next : NULL;
    if (ahead) {
        next = g->ahead;
        next.streams[0].next += first * batch->a_stride;
        next.streams[1].next += first * batch->b_stride;
        next.next_system = first + GROUP_SYSTEMS;
        next.end_system = smaller(batch->count, next.next_system + GROUP_SYSTEMS);
    }
    for (int factor = 0; factor < p->factors; factor++) {
        struct triangle t = p->factor[factor].t;
        const struct lanes of_a = {systems, batch->a_stride};
        const struct block directed = in_direction_of(&t, x, order);
        t.entries.at += first * batch->a_stride;
        if (has_contiguous_columns(t.entries))
            substitute_in_lanes(vectors, true, &t, of_a, directed, columns, g->line, seen, ahead);
        else
            substitute_in_lanes(vectors, false, &t, of_a, directed, columns, g->line, seen, ahead);
    }
    interchange_in_lanes(vectors, batch, first, systems, true, x);
    UNROLLED
    for (ptrdiff_t v = 0; v < vectors; v++) {
        vec_store(sizes->total + v * LANES, seen[v].total);
        vec_store(sizes->smallest + v * LANES, seen[v].smallest);
    }
}

/* They are not inlined, so that no arithmetic is moved across a look at the flag. */
static NOINLINE void solve_whole_group(const struct group_plan *g, int64_t first, bool raises,
                                       real *rows, struct group_sizes *sizes)
{
    solve_group(GROUP_VECTORS, g, first, VECTOR_ENTRIES, raises, rows, sizes);
}

static NOINLINE void solve_one_vector(const struct group_plan *g, int64_t first, int64_t systems,
                                      bool raises, real *rows, struct group_sizes *sizes)
{
    solve_group(1, g, first, systems, raises, rows, sizes);
}

INLINE void bound_group(const int vectors, const struct group_plan *g, int64_t first,
                        int64_t systems, struct group_sizes *sizes)
{
    const struct problem *p = &g->batch->first;
    vec bound[GROUP_VECTORS];
    for (int v = 0; v < vectors; v++)
        bound[v] = vec_splat(1);
    for (int factor = 0; factor < p->factors; factor++) {
        struct triangle t = p->factor[factor].t;
        t.entries.at += first * g->batch->a_stride;
        bound_in_lanes(vectors, &t, (struct lanes){systems, g->batch->a_stride}, g->line, bound);
    }
    for (ptrdiff_t v = 0; v < vectors; v++)
        vec_store(sizes->amplification + v * LANES, bound[v]);
}

/* Subnormal results are slow on many CPUs. But the ratio of a complex pivot's parts needs them. */
INLINE void begin_group(void)
{
    set_flushing(PARTS == 1);
}

/* For a whole group, GCC would make of memset a string instruction that is slow to start. */
INLINE void clear_bytes(void *at, const size_t bytes)
{
    const vec zero = vec_splat(0);
    UNROLLED
    for (size_t i = 0; i < bytes / sizeof zero; i++)
        memcpy((char *)at + i * sizeof zero, &zero, sizeof zero);
    memset((char *)at + bytes - bytes % sizeof zero, 0, bytes % sizeof zero);
}

INLINE void report_solved(const struct batch *batch, int64_t first, const int64_t count)
{
    const struct problem *p = &batch->first;
    const int64_t columns = p->columns;
    int64_t *exponent = p->exponent;
    real *scale = p->scale;
    for (int64_t i = first * columns, end = i + count * columns; i < end; i += count) {
        if (exponent)
            clear_bytes(exponent + i, (size_t)count * sizeof *exponent);
        for (int64_t lane = 0; scale && lane < count; lane += LANES)
            vec_store_up_to(scale + i + lane, vec_splat(1), count - lane);
    }
    count_finished(SIDE_BY_SIDE, count * columns);
    if (batch->results)
        clear_bytes(batch->results + first, (size_t)count * sizeof *batch->results);
}

INLINE void store_group(const int vectors, const struct group_plan *g, int64_t first,
                        int64_t systems, real *rows)
{
    const ptrdiff_t stride = g->batch->b_stride;
    for (int64_t run = 0; run < g->runs; run++)
        store_run(vectors, (struct block){g->b + first * stride + run * g->run_step, PARTS, stride},
                  rows + run * g->length * vectors * LANES, g->length,
                  (struct lanes){systems, stride});
    report_solved(g->batch, first, vectors * systems);
}

INLINE bool group_stands(const struct group_sizes *sizes)
{
    const struct limits limits = widest_limits(UNDERFLOW_FLAG);
    vec total = vec_load(sizes->total), smallest = vec_load(sizes->smallest);
    UNROLLED
    for (ptrdiff_t v = 1; v < GROUP_VECTORS; v++) {
        total = vec_add(total, vec_load(sizes->total + v * LANES));
        smallest = vec_min(smallest, vec_load(sizes->smallest + v * LANES));
    }
    return all_lanes_stand(&limits, (struct lane_sizes){total, smallest});
}

static bool system_stands(const struct group_sizes *sizes, int64_t system, bool is_raised)
{
    const struct limits limits =
        is_raised ? raised_limits(RAISED_LANES_EXPONENT) : widest_limits(UNDERFLOW_FLAG);
    for (int64_t lane = system * PARTS; lane < (system + 1) * PARTS; lane++)
        if (!answer_stands(&limits,
                           (struct answer_sizes){sizes->total[lane], sizes->smallest[lane]}) ||
            (is_raised && !hides_losses_when_raised(sizes->amplification[lane])))
            return false;
    return true;
}

static bool stands_alone(const struct group_plan *g, int64_t system, real *rows)
{
    struct group_sizes sizes;
    begin_group();
    solve_one_vector(g, system, 1, false, rows, &sizes);
    return system_stands(&sizes, 0, false);
}

/* A bit for each system of a group. */
typedef uint64_t system_set;

struct group {
    int64_t first, count;
    int vectors;
    real *rows;
};

static system_set standing_systems(const struct group_sizes *sizes, int64_t count, bool are_raised)
{
    system_set standing = 0;
    for (int64_t i = 0; i < count; i++)
        standing |= (system_set)system_stands(sizes, i, are_raised) << i;
    return standing;
}

static void store_systems(const struct group_plan *g, struct group group, system_set wanted)
{
    const struct batch *batch = g->batch;
    const ptrdiff_t row = (ptrdiff_t)group.vectors * LANES;
    if (group.vectors > 1 && __builtin_popcountll(wanted) == GROUP_SYSTEMS) {
        store_group(GROUP_VECTORS, g, group.first, VECTOR_ENTRIES, group.rows);
        return;
    }
    for (int64_t i = 0; i < group.count; i++) {
        if (!(wanted >> i & 1))
            continue;
        copy_entries(g->length, g->runs,
                     (struct block){g->b + (group.first + i) * batch->b_stride, PARTS, g->run_step},
                     (struct const_block){group.rows + i * PARTS, row, g->length * row});
        report_solved(batch, group.first + i, 1);
    }
}

/* Returns the systems that stand, with their solutions lowered again. */
static NOINLINE system_set solve_raised_group(const struct group_plan *g, struct group group)
{
    struct group_sizes sizes;
    begin_group();
    if (group.vectors > 1) {
        solve_whole_group(g, group.first, true, group.rows, &sizes);
        bound_group(GROUP_VECTORS, g, group.first, VECTOR_ENTRIES, &sizes);
    } else {
        solve_one_vector(g, group.first, group.count, true, group.rows, &sizes);
        bound_group(1, g, group.first, group.count, &sizes);
    }
    clear_underflow_flag();
    scale_group(group.rows, g->runs * g->length * group.vectors, -RAISED_LANES_EXPONENT);
    return standing_systems(&sizes, group.count, true);
}

/* For a group that has not passed as a whole. Returns the largest result. */
static NOINLINE int sort_out_group(const struct group_plan *g, struct group group,
                                   const struct group_sizes *sizes)
{
    const bool may_blame_neighbour = has_underflowed();
    system_set solved = standing_systems(sizes, group.count, false);
    store_systems(g, group, solved);
    if (may_blame_neighbour && __builtin_popcountll(solved) < group.count) {
        const system_set raised = solve_raised_group(g, group) & ~solved;
        store_systems(g, group, raised);
        solved |= raised;
    }
    int result = BLATRS_OK;
    for (int64_t i = 0; i < group.count; i++) {
        if (solved >> i & 1)
            continue;
        if (may_blame_neighbour && stands_alone(g, group.first + i, group.rows)) {
            store_group(1, g, group.first + i, 1, group.rows);
        } else {
            clear_underflow_flag();
            result = (int)larger(result, TYPED(solve_alone)(g->batch, group.first + i));
        }
    }
    begin_group();
    return result;
}

int FOR_THIS_SET(solve_side_by_side)(const struct batch *batch, int64_t first, int64_t end)
{
    const int64_t order = batch->first.factor[0].t.order, row = (int64_t)GROUP_VECTORS * LANES;
    real *rows = ON_STACK((size_t)(order * (batch->first.columns + 1) * row) * sizeof(real));
    const struct group_plan g = plan_groups(batch, rows + order * batch->first.columns * row);
    struct group_sizes sizes;
    int result = BLATRS_OK;
    begin_group();
    for (; first + GROUP_SYSTEMS <= end; first += GROUP_SYSTEMS) {
        solve_whole_group(&g, first, false, rows, &sizes);
        if (group_stands(&sizes))
            store_group(GROUP_VECTORS, &g, first, VECTOR_ENTRIES, rows);
        else
            result = (int)larger(
                result, sort_out_group(
                            &g, (struct group){first, GROUP_SYSTEMS, GROUP_VECTORS, rows}, &sizes));
    }
    for (; first < end; first += VECTOR_ENTRIES) {
        const int64_t count = smaller(VECTOR_ENTRIES, end - first);
        solve_one_vector(&g, first, count, false, rows, &sizes);
        result =
            (int)larger(result, sort_out_group(&g, (struct group){first, count, 1, rows}, &sizes));
    }
    clear_underflow_flag();
    return result;
}
