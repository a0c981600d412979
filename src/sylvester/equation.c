/* An equation from C and back: its sizes, its workspace, and the exponent of its answer. */
#include "solve/plan.h"
#include "sylvester/tiles.h"

#include <stdlib.h>

enum { SMALL_SYLVESTER_TILE = 32, LEAST_GEMM_SIDE = 200, STACK_EQUATION_BYTES = 48 * 1024 };

struct sylvester TYPED(pose_sylvester)(const struct stored_triangle *a, blatrs_trans transa,
                                       const struct stored_triangle *b, blatrs_trans transb,
                                       int sign, scalar *c, int64_t ldc)
{
    const bool by_columns = a->layout == BLATRS_COL_MAJOR;
    const ptrdiff_t line = line_step(ldc, 1, by_columns ? b->order : a->order);
    struct triangle l = view_of_op(a, transa),
                    m = lower_view(b, transb == BLATRS_NO_TRANS, transb == BLATRS_CONJ_TRANS);
    struct block view = {NULL, by_columns ? PARTS : line, by_columns ? line : PARTS};
    view.at = (real *)c;
    l.quasi = m.quasi = PARTS == 1;
    view = l.entries.row_step < 0 ? rows_reversed(view, l.order) : view;
    if (m.entries.row_step < 0)
        view = (struct block){entry(view, 0, m.order - 1), view.row_step, -view.column_step};
    /* Transposed and times the sign, the equation is M X^T + sign X^T L^T = sign C^T. */
    return l.order >= m.order
               ? (struct sylvester){l, m, sign, view, 1, false, 0, false}
               : (struct sylvester){m,    l,     sign, {view.at, view.column_step, view.row_step},
                                    sign, false, 0,    false};
}

static void include_triangle(struct range *range, const struct triangle *t)
{
    if (t->order > 8) {
        const struct survey survey = survey_triangle(t);
        range->finite &= survey.range.finite;
        range->largest = real_max(range->largest, largest_entry(survey));
        return;
    }
    for (int64_t j = 0; j < t->order; j++)
        for (int64_t i = larger(0, j - t->quasi); i < t->order; i++)
            include_entry(range, const_entry(t->entries, i, j));
}

static struct pivot_limits limits_of(const struct sylvester *s, real largest)
{
    const int64_t norm = largest > 0 ? magnitude((double)largest) : 0;
    const int64_t limit =
        MAX_EXPONENT - 4 - magnitude((double)(s->l.order + s->m.order + 1)) - larger(0, norm);
    /* Near an end of the range the sums and eliminations of a pivot are not to be trusted: no
     * size, not even an infinite one, passes a comparison with NaN. */
    const real least =
        norm > MAX_EXPONENT - 8 || norm < MIN_EXPONENT + 2 * DIGITS
            ? (real)NAN
            : real_max(2 * LEAST_PIVOT, s->for_lapack ? 2 * REAL_LIMIT(EPSILON) * largest : 0);
    return (struct pivot_limits){limit, power_of_two(limit), least, norm,
                                 s->for_lapack ? largest : -1};
}

/* Copies C to the panels, or X back, times 2^k. Small squares suit either orientation of C. */
static void move_panels(const struct tiled_equation *e, bool to_c, int64_t k)
{
    enum { SIDE = 16 };
    const struct scaling scaling = scaling_by(k);
    const real first = to_c ? scaling.first : scaling.first * (real)e->s.sign_of_c;
    for (int64_t tile = 0; tile < e->tile_columns; tile++) {
        const struct rows columns = span_of(&e->s.m, e->tile, tile);
        const struct block x = panel_of(e, tile), c = block_from(e->s.c, 0, columns.first);
        const struct block to = to_c ? c : x, from = to_c ? x : c;
        if (!to_c)
            clear_rows(x, e->s.l.order);
        for (int64_t row = 0; row < e->s.l.order; row += SIDE)
            for (int64_t j = 0; j < columns.end - columns.first; j++)
                for (int64_t i = row; i < smaller(row + SIDE, e->s.l.order); i++)
                    for (int part = 0; part < PARTS; part++)
                        entry(to, i, j)[part] =
                            entry(from, i, j)[part] * first * scaling.second + 0;
    }
}

static real largest_of_x(const struct tiled_equation *e)
{
    real largest = 0;
    for (int64_t tile = 0; tile < e->tile_columns; tile++) {
        const struct rows columns = span_of(&e->s.m, e->tile, tile);
        for (int64_t i = 0; i < e->s.l.order; i++) {
            const real *row = entry(panel_of(e, tile), i, 0);
            for (int64_t j = 0; j < (columns.end - columns.first) * PARTS; j++)
                largest = real_max(largest, real_abs(row[j]));
        }
    }
    return largest;
}

/* Returns the memory for its team. */
static void *lay_out_equation(struct tiled_equation *e, struct arena *arena, int threads)
{
    e->x = take(arena, e->tile_columns * e->s.l.order * e->width, sizeof(scalar));
    e->scratch_reals =
        (e->uses_gemm ? MOST_DEPTH : smaller(e->s.m.order, e->tile + 1)) * e->width * PARTS;
    e->scratch = take(arena, threads * e->scratch_reals, sizeof(real));
    e->lowered = take(arena, e->tile_columns, sizeof *e->lowered);
    return threads > 1 ? take(arena, 1, blatrs_team_bytes(1)) : NULL;
}

static int solve_in_tiles(struct sylvester *s, struct tiled_equation *e, struct arena arena,
                          int threads, const struct caller *caller)
{
    if (threads > 1)
        e = memcpy(take(&arena, 1, sizeof *e), e, sizeof *e);
    void *team = lay_out_equation(e, &arena, threads);
    move_panels(e, false, e->exponent);
    blatrs_run_team(team, (struct team_size){threads, 1, true}, TYPED(solve_antidiagonals), e,
                    caller);
    s->raised = e->raised;
    s->exponent = e->singular
                      ? BLATRS_EXPONENT_SINGULAR
                      : final_exponent(SOLUTION, magnitude((double)largest_of_x(e)) - e->exponent);
    if (e->singular)
        return BLATRS_SINGULAR;
    move_panels(e, true, s->exponent - e->exponent);
    return BLATRS_OK;
}

/* Returns how many threads to use. */
static int choose_tiles(struct tiled_equation *e, int threads)
{
    const int64_t m = e->s.l.order, n = e->s.m.order, unit = chosen_kernels()->strips.column_unit;
    e->uses_gemm = n >= LEAST_GEMM_SIDE;
    /* BLIS's own packing would flush the subnormal entries of L. */
    e->flushes =
        FLUSHES && m > SMALL_SYLVESTER_TILE && (!e->uses_gemm || blatrs_kernel_set().own_gemm);
    e->tile = e->uses_gemm || m > 16 * n ? LARGEST_SYLVESTER_TILE : SMALL_SYLVESTER_TILE;
    e->tile_rows = m <= e->tile ? 1 : divide_up(m, e->tile);
    e->tile_columns = n <= e->tile ? 1 : divide_up(n, e->tile);
    e->width = (smaller(n, e->tile + (PARTS == 1)) + unit - 1) & -unit;
    return e->tile_columns < 3
               ? 1
               : (int)smaller(e->tile_columns,
                              TYPED(threads_worth_using)(
                                  (double)m * (double)n * (double)(m + n) / (double)unit, threads));
}

int TYPED(solve_equation)(struct sylvester *s, const struct caller *caller)
{
    struct range of_factors = {REAL_MAX, 0, true}, of_c = of_factors;
    const bool by_columns = has_contiguous_columns(as_const(s->c));
    const int64_t lines = by_columns ? s->m.order : s->l.order,
                  length = by_columns ? s->l.order : s->m.order;
    include_triangle(&of_factors, &s->l);
    include_triangle(&of_factors, &s->m);
    for (int64_t line = 0; line < lines; line++)
        for (int64_t i = 0; i < length; i++)
            include_entry(&of_c, by_columns ? entry(s->c, i, line) : entry(s->c, line, i));
    if (!of_factors.finite || !of_c.finite) {
        for (int64_t i = 0; i < s->l.order; i++)
            for (int64_t j = 0; j < s->m.order * PARTS; j++)
                entry(s->c, i, j / PARTS)[j % PARTS] = (real)NAN;
        return BLATRS_NONFINITE;
    }

    struct tiled_equation e;
    e.s = *s;
    e.limits = limits_of(s, of_factors.largest);
    e.exponent = of_c.largest > 0
                     ? e.limits.limit - DROP + e.limits.norm - magnitude((double)of_c.largest)
                     : 0;
    atomic_init(&e.singular, false);
    atomic_init(&e.raised, false);
    for (int threads = choose_tiles(&e, caller->threads);; threads = 1) {
        _Alignas(CACHE_LINE) double stack[STACK_EQUATION_BYTES / sizeof(double)];
        struct arena size = {NULL, threads > 1 ? in_lines(1, sizeof e) : 0};
        (void)lay_out_equation(&e, &size, threads);
        if (threads == 1 && size.used <= sizeof stack)
            return solve_in_tiles(s, &e, (struct arena){(char *)stack, 0}, 1, caller);
        void *taken = blatrs_take_workspace(size.used);
        void *memory = taken || threads > 1 || !s->for_lapack
                           ? taken
                           : blatrs_borrow_reserve((int64_t)(size.used / sizeof(double)));
        if (memory) {
            const int result = solve_in_tiles(s, &e, (struct arena){memory, 0}, threads, caller);
            if (taken)
                blatrs_return_workspace(taken);
            else
                blatrs_return_reserve();
            return result;
        }
        if (threads == 1 && !s->for_lapack)
            return BLATRS_NO_MEMORY;
    }
}

NOINLINE void TYPED(report_one_exponent)(real *scale, int64_t *exponent, int64_t value)
{
    report_in(scale, exponent, 0, value);
}
