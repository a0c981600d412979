/* X[i, j] solves L[i, i] X[i, j] + sign X[i, j] M[j, j]^T
 *                    = C[i, j] - L[i, :i] X[:i, j] - sign X[i, :j] M[j, :j]^T. */
#include "drivers/sylvester/tiled_equation.h"

#include "kernels/blis/gemm.h"

INLINE struct tile_of_x tile_at(const struct tiled_equation *e, int64_t i, int64_t j)
{
    return rows_of_x(e, span_of(&e->s->l, e->tile, i), j);
}

/* The kernel neither changes a sign nor reverses a vector. */
INLINE void copy_tile(int64_t rows, int64_t columns, struct block to, struct const_block from,
                      int sign, bool conjugate)
{
    if (rows * columns > FEW_ENTRIES && sign > 0 && !conjugate && to.column_step != -PARTS &&
        from.column_step != -PARTS) {
        chosen_kernels()->copy(rows, columns, to, from);
        return;
    }
    for (int64_t i = 0; i < rows; i++)
        for (int64_t j = 0; j < columns; j++)
            copy_with_sign(entry(to, i, j), const_entry(from, i, j), sign, conjugate);
}

INLINE void scale_tile(const struct tiled_equation *e, struct tile_of_x t, int64_t k)
{
    struct scaling scaling = scaling_by(k);
    const struct block run = {entry(t.x, t.x.row_step < 0 ? t.height - 1 : 0, 0), PARTS, PARTS};
    if (k != 0)
        chosen_kernels()->one_column.scale(t.height * e->width, 1, run, as_const(run),
                                           (struct lane_scalings){&scaling.first, &scaling.second});
}

INLINE void flush_if_allowed(const struct tiled_equation *e, bool on)
{
    if (e->may_flush)
        set_flushing(on && is_high_enough_to_flush(e->exponent));
}

_Static_assert(3 * (LARGEST_SYLVESTER_TILE + 1) <= 2 * MOST_DEPTH,
               "a complex tile and its rotated rows must fit in the scratch");

/* c -= sign X[i, k] M[j, k]^T. The kernels need M's block by rows, and X's rows in memory order. */
static void subtract_left_tile(const struct tiled_equation *e, struct update u,
                               const struct tile_of_x *t, int64_t k, struct block copy)
{
    const struct triangle *m = &e->s->m;
    const struct rows depth = span_of(m, e->tile, k);
    const struct block left = block_from(panel_of(e, k), t->rows.first, 0);
    u.depth = depth.end - depth.first;
    if (t->width < u.columns)
        clear_rows(copy, u.depth);
    copy_tile(u.depth, t->width, copy,
              transposed(const_block_from(m->entries, t->columns.first, depth.first)), e->s->sign,
              m->conjugate);
    u.a = as_const(left.row_step < 0 ? rows_reversed(left, u.rows) : left);
    u.c = left.row_step < 0 ? rows_reversed(u.c, u.rows) : u.c;
    u.x = as_const(copy);
    u.conjugate = false;
    update_panel(u, e->uses_gemm, entry(copy, u.depth, 0));
}

/* For the rows of `t`, which may be only some of a tile's. That has so many solved rows above it.
 */
static void subtract_solved_tiles(const struct tiled_equation *e, const struct tile_of_x *t,
                                  int64_t above, int64_t j, struct block spare)
{
    struct update u = {.c = t->x,
                       .rows = t->height,
                       .columns = round_up(t->width, chosen_kernels()->strips.column_unit),
                       .conjugate = e->s->l.conjugate};
    for (int64_t k = 0; k < above; k += u.depth) {
        u.depth = e->uses_gemm ? smaller(GEMM_DEPTH, above - k) : above;
        u.a = const_block_from(e->s->l.entries, t->rows.first, k);
        u.x = as_const(block_from(panel_of(e, j), k, 0));
        update_panel(u, e->uses_gemm, spare.at);
    }
    for (int64_t k = 0; k < j; k++)
        subtract_left_tile(e, u, t, k, spare);
}

INLINE struct block spare_of(const struct tiled_equation *e, int thread)
{
    return (struct block){e->scratch + thread * e->scratch_reals, e->width * PARTS, PARTS};
}

/* What the sweep can have lost here: from a numerator, or from an x that L or M then multiplies. */
static void load_errors(const struct tiled_equation *e, const struct tile_of_x *t)
{
    const real size =
        power_of_two(PROBE_EXPONENT + larger(0, magnitude((double)e->limits.largest)));
    for (int64_t i = 0; i < t->height; i++) {
        const int64_t first = ((t->rows.first + i) * e->s->m.order + t->columns.first) * PARTS;
        for (int64_t k = 0; k < t->width * PARTS; k++)
            entry(t->x, i, 0)[k] = random_error(first + k) * size;
    }
}

/* The right-hand side of a tile, in one of `row_parts` of its rows. */
static void form_right_side(const struct tiled_equation *e, int64_t i, int64_t j, int64_t part,
                            int thread)
{
    const struct rows all = span_of(&e->s->l, e->tile, i);
    const int64_t height = all.end - all.first;
    const struct tile_of_x t =
        rows_of_x(e,
                  (struct rows){all.first + height * part / e->row_parts,
                                all.first + height * (part + 1) / e->row_parts},
                  j);
    if (t.height == 0)
        return;
    /* C may be subnormal until it has been raised. */
    clear_rows(t.x, t.height);
    if (e->is_probe)
        load_errors(e, &t);
    else
        copy_tile(t.height, t.width, t.x, as_const(t.c), e->s->sign_of_c, false);
    flush_if_allowed(e, true);
    scale_tile(e, t, e->is_probe ? 0 : e->exponent);
    if (i + j > 0)
        subtract_solved_tiles(e, &t, all.first, j, spare_of(e, thread));
    flush_if_allowed(e, false);
}

static void solve_one_tile(const struct tiled_equation *e, int64_t i, int64_t j, int thread,
                           struct tile_outcome *outcome)
{
    const struct tile_of_x t = tile_at(e, i, j);
    flush_if_allowed(e, true);
    *outcome = (struct tile_outcome){e->exponent, .smallest = NO_MAGNITUDE};
    struct sylvester_tile tile;
    tile.l = diagonal_block(&e->s->l, t.rows.first, t.height);
    tile.m = diagonal_block(&e->s->m, t.columns.first, t.width);
    tile.sign = e->s->sign;
    tile.x = t.x;
    tile.scratch = spare_of(e, thread).at;
    tile.limits = &e->limits;
    if (e->s->routine == BLOCKED_TRSYL) {
        tile.block_of_l = e->block_norms + t.rows.first;
        tile.block_of_m = e->block_norms + e->s->l.order + t.columns.first;
    }
    tile.outcome = outcome;
    chosen_solve_sylvester_tile()(&tile);
    flush_if_allowed(e, false);
    outcome->largest = measure_tile(outcome, t.height, t.width, t.x);
}

INLINE int64_t leftmost_tile(const struct tiled_equation *e)
{
    return larger(0, e->antidiagonal - e->tile_rows + 1);
}

static void form_some_right_sides(void *context, int64_t first, int64_t end, int thread)
{
    const struct tiled_equation *e = context;
    for (int64_t piece = first; piece < end; piece++) {
        const int64_t j = leftmost_tile(e) + piece / e->row_parts;
        form_right_side(e, e->antidiagonal - j, j, piece % e->row_parts, thread);
    }
}

static void solve_some_tiles(void *context, int64_t first, int64_t end, int thread)
{
    const struct tiled_equation *e = context;
    for (int64_t piece = first; piece < end; piece++) {
        const int64_t j = leftmost_tile(e) + piece;
        if (e->row_parts == 1)
            form_right_side(e, e->antidiagonal - j, j, 0, thread);
        solve_one_tile(e, e->antidiagonal - j, j, thread, &e->outcomes[piece]);
    }
}

/* Brings every solved tile to the lowest exponent of the latest ones. */
static void reconcile_antidiagonal(struct tiled_equation *e, int64_t count)
{
    const int64_t before = e->exponent;
    for (const struct tile_outcome *o = e->outcomes; o < e->outcomes + count; o++)
        e->overflowed_first |=
            o->has_overflowed &&
            rules_out_underflow(e, smaller(e->smallest, o->smallest_before), o->exponent_before);
    for (int64_t tile = 0; tile < count; tile++)
        include_outcome(e, &e->outcomes[tile]);
    /* The probe's errors have one size, so it must be held no higher than the sweep was. */
    if (e->is_probe && e->antidiagonal + 2 < e->tile_rows + e->tile_columns)
        e->exponent = smaller(e->exponent, e->exponents[e->antidiagonal + 1]);
    if (e->exponent == before)
        return;
    flush_if_allowed(e, true);
    for (int64_t j = 0; j < e->tile_columns; j++)
        for (int64_t i = 0; i < e->tile_rows && i + j <= e->antidiagonal; i++)
            scale_tile(e, tile_at(e, i, j),
                       e->exponent - (i + j == e->antidiagonal
                                          ? e->outcomes[j - leftmost_tile(e)].exponent
                                          : before));
    flush_if_allowed(e, false);
}

static void store_tile_columns(void *context, int64_t first, int64_t end, int thread)
{
    const struct tiled_equation *e = context;
    (void)thread;
    for (int64_t j = first; j < end; j++) {
        for (int64_t i = 0; i < e->tile_rows; i++) {
            const struct tile_of_x t = tile_at(e, i, j);
            scale_tile(e, t, exponent_of_answer(e) - e->exponent);
            copy_tile(t.height, t.width, t.c, as_const(t.x), 1, false);
        }
    }
}

/* Returns whether the sweep goes on. */
static bool solve_antidiagonal(struct tiled_equation *e, struct helpers *helpers, int thread)
{
    const int64_t count = smaller(e->antidiagonal + 1, e->tile_columns) - leftmost_tile(e);
    const int64_t members = helpers && e->uses_gemm ? blatrs_count_members(helpers) : 1;
    e->row_parts = members < 2 * count ? 1 : smaller(MOST_ROW_PARTS, members / count);
    if (e->row_parts > 1)
        share(helpers, thread, form_some_right_sides, e, count * e->row_parts);
    share(helpers, thread, solve_some_tiles, e, count);
    reconcile_antidiagonal(e, count);
    if (!e->is_probe)
        e->exponents[e->antidiagonal + 1] = e->exponent;
    return ++e->antidiagonal < e->tile_rows + e->tile_columns - 1 && !e->singular;
}

void TYPED(sweep_antidiagonals)(struct tiled_equation *e, struct helpers *helpers, int thread)
{
    e->antidiagonal = 0;
    e->exponents[0] = e->exponent;
    forget_outcomes(e);
    while (solve_antidiagonal(e, helpers, thread))
        continue;
}

void TYPED(store_equation)(struct tiled_equation *e, struct helpers *helpers, int thread)
{
    share(helpers, thread, store_tile_columns, e, e->tile_columns);
}
