/* X[i, j] solves L[i, i] X[i, j] + sign X[i, j] M[j, j]^T
 *                    = C[i, j] - L[i, :i] X[:i, j] - sign X[i, :j] M[j, :j]^T. */
#include "sylvester/tiles.h"

#include "blis/gemm.h"

static void subtract_product_of(const struct tiled_equation *e, struct update u,
                                struct block rotated)
{
    if (!e->uses_gemm) {
        chosen_kernels()->strips.update(&u);
        return;
    }
    rotated = u.x.row_step < 0 ? rows_reversed(rotated, u.depth) : rotated;
    if (PARTS == 2)
        rotate_rows(rotated, u.x, u.depth, u.columns, u.conjugate);
    update_by_gemm(u, as_const(rotated));
}

/* c -= sign X[i, k] M[j, k]^T. The kernels need M's block by rows, and X's rows in memory order. */
static void subtract_left_tile(const struct tiled_equation *e, struct update u, struct rows rows,
                               struct rows columns, int64_t k, struct block copy)
{
    const struct triangle *m = &e->s.m;
    const struct rows depth = span_of(m, e->tile, k);
    const struct block left = block_from(panel_of(e, k), rows.first, 0);
    u.depth = depth.end - depth.first;
    clear_rows(copy, u.depth);
    for (int64_t i = 0; i < u.depth; i++)
        for (int64_t j = columns.first; j < columns.end; j++)
            copy_with_sign(entry(copy, i, j - columns.first),
                           const_entry(m->entries, j, depth.first + i), e->s.sign, m->conjugate);
    u.a = as_const(left.row_step < 0 ? rows_reversed(left, u.rows) : left);
    u.c = left.row_step < 0 ? rows_reversed(u.c, u.rows) : u.c;
    u.x = as_const(copy);
    u.conjugate = false;
    subtract_product_of(e, u, block_from(copy, u.depth, 0));
}

static int64_t solve_one_tile(struct tiled_equation *e, int64_t i, int64_t j, int thread)
{
    real *scratch = e->scratch + thread * e->scratch_reals;
    const struct triangle *l = &e->s.l;
    const struct rows rows = span_of(l, e->tile, i), columns = span_of(&e->s.m, e->tile, j);
    const struct block panel = panel_of(e, j);
    const struct block spare = {scratch, e->width * PARTS, PARTS};
    struct update u = {
        .c = block_from(panel, rows.first, 0),
        .rows = rows.end - rows.first,
        .columns = round_up(columns.end - columns.first, chosen_kernels()->strips.column_unit),
        .conjugate = l->conjugate};
    for (int64_t k = 0; k < rows.first; k += u.depth) {
        u.depth = e->uses_gemm ? smaller(GEMM_DEPTH, rows.first - k) : rows.first;
        u.a = const_block_from(l->entries, rows.first, k);
        u.x = as_const(block_from(panel, k, 0));
        subtract_product_of(e, u, spare);
    }
    for (int64_t k = 0; k < j; k++)
        subtract_left_tile(e, u, rows, columns, k, spare);

    struct sylvester_tile tile = {
        diagonal_block(l, rows.first, u.rows),
        diagonal_block(&e->s.m, columns.first, columns.end - columns.first),
        e->s.sign,
        u.c,
        scratch,
        &e->limits,
        0,
        false,
        false};
    chosen_solve_sylvester_tile()(&tile);
    if (tile.singular)
        e->singular = true;
    if (tile.raised)
        e->raised = true;
    return tile.exponent;
}

INLINE int64_t leftmost_tile(const struct tiled_equation *e)
{
    return larger(0, e->antidiagonal - e->tile_rows + 1);
}

static void solve_some_tiles(void *context, int64_t first, int64_t end, int thread)
{
    struct tiled_equation *e = context;
    if (e->flushes)
        set_flushing(true);
    for (int64_t piece = first; piece < end; piece++) {
        const int64_t j = leftmost_tile(e) + piece;
        e->lowered[piece] = solve_one_tile(e, e->antidiagonal - j, j, thread);
    }
    if (e->flushes)
        set_flushing(false);
}

/* Brings every tile to the lowest exponent of those that have just been solved. */
static void reconcile_antidiagonal(struct tiled_equation *e, int64_t count)
{
    int64_t lowest = 0;
    for (int64_t piece = 0; piece < count; piece++)
        lowest = smaller(lowest, e->lowered[piece]);
    if (lowest == 0)
        return;
    e->exponent += lowest;
    set_flushing(e->flushes);
    for (int64_t j = 0; j < e->tile_columns; j++) {
        for (int64_t i = 0; i < e->tile_rows; i++) {
            const struct rows rows = span_of(&e->s.l, e->tile, i);
            const struct block x = block_from(panel_of(e, j), rows.first, 0);
            const int64_t reals = (rows.end - rows.first) * e->width;
            struct scaling scaling = scaling_by(
                lowest - (i + j == e->antidiagonal ? e->lowered[j - leftmost_tile(e)] : 0));
            const struct block run = {entry(x, x.row_step < 0 ? rows.end - rows.first - 1 : 0, 0),
                                      PARTS, PARTS};
            chosen_kernels()->one_column.scale(
                reals, 1, run, as_const(run),
                (struct lane_scalings){&scaling.first, &scaling.second});
        }
    }
    set_flushing(false);
}

void TYPED(solve_antidiagonals)(void *job, struct helpers *helpers, int thread)
{
    struct tiled_equation *e = job;
    for (e->antidiagonal = 0; e->antidiagonal < e->tile_rows + e->tile_columns - 1 && !e->singular;
         e->antidiagonal++) {
        const int64_t count = smaller(e->antidiagonal + 1, e->tile_columns) - leftmost_tile(e);
        share(helpers, thread, solve_some_tiles, e, count);
        reconcile_antidiagonal(e, count);
    }
}
