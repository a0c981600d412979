/* An equation from C and back: its sizes, its workspace, and the exponent of its answer. */
#include "drivers/sylvester/tiled_equation.h"
#include "solve/route.h"

#include <stdlib.h>

enum { SMALL_SYLVESTER_TILE = 32, LEAST_GEMM_SIDE = 200, STACK_EQUATION_BYTES = 48 * 1024 };

INLINE void include_triangle(struct range *range, const struct triangle *t)
{
    if (t->order * t->order > FEW_ENTRIES) {
        const struct survey survey = TYPED(survey_triangle)(t);
        if (survey.range.finite) {
            include_range(range, survey.range);
            include_range(range, survey.pivots);
            return;
        }
    }
    for (int64_t j = 0; j < t->order; j++)
        for (int64_t i = larger(0, j - t->quasi); i < t->order; i++)
            include_entry(range, const_entry(t->entries, i, j));
}

static bool holds_nan(const struct triangle *t)
{
    for (int64_t j = 0; j < t->order; j++)
        for (int64_t i = larger(0, j - t->quasi); i < t->order; i++)
            if (has_nan(const_entry(t->entries, i, j)))
                return true;
    return false;
}

/* LAPACK counts its blocks from the top of the upper triangle, and splits no pivot. */
static void measure_blocks(const struct triangle *t, int64_t block, real *norms)
{
    const bool reversed = t->entries.row_step < 0;
    for (int64_t done = 0, next, k = 1; done < t->order; done = next, k++) {
        next = smaller(t->order, k * block);
        next += next < t->order && starts_pivot_2x2(t, reversed ? t->order - next - 1 : next - 1);
        const int64_t first = reversed ? t->order - next : done;
        const struct triangle part = diagonal_block(t, first, next - done);
        struct range range = {REAL_MAX, 0, true};
        include_triangle(&range, &part);
        for (int64_t i = 0; i < part.order; i++)
            norms[first + i] = range.largest;
    }
}

/* Sets the limits and the first exponent from the largest finite entries. */
static void choose_exponents(struct tiled_equation *e, real of_factors, real of_c)
{
    const struct sylvester *s = e->s;
    const int64_t norm = of_factors > 0 ? magnitude((double)of_factors) : 0;
    const int64_t limit =
        MAX_EXPONENT - 4 - magnitude((double)(s->l.order + s->m.order + 1)) - larger(0, norm);
    /* Near an end of the range the sums and eliminations of a pivot are not to be trusted: no
     * size, not even an infinite one, passes a comparison with NaN. */
    const real least =
        norm > MAX_EXPONENT - 8 || norm < MIN_EXPONENT + 2 * DIGITS ? (real)NAN : 2 * LEAST_PIVOT;
    const real raised = s->routine == NATIVE_SYLVESTER ? 0 : 2 * REAL_LIMIT(EPSILON) * of_factors;
    e->limits =
        (struct pivot_limits){limit, power_of_two(limit), of_factors,  real_max(raised, least),
                              least, s->routine,          s->sign_of_c};
    const int64_t size = magnitude((double)of_c);
    e->exponent =
        of_c > 0 ? larger(limit - LONG_DROP + norm - size, smaller(0, MAX_EXPONENT - 2 - size)) : 0;
}

/* A step is a product with an entry, a product with the ratio of two, and a division by a pivot. C
 * skips the first. */
static void note_least_entries(struct tiled_equation *e, struct range of_factors, real of_c)
{
    const int64_t norm = of_factors.largest > 0 ? magnitude((double)of_factors.largest) + 1 : 0;
    const int64_t least = smaller(norm, magnitude((double)of_factors.smallest_nonzero)) - 1;
    e->least_factor = smaller(0, least) + (least - norm) - larger(0, norm);
    e->smallest = magnitude((double)of_c) - smaller(0, least);
}

/* Returns the memory for its team. */
INLINE void *lay_out_equation(struct tiled_equation *e, struct arena *arena, int threads)
{
    e->x = take(arena, e->tile_columns * e->s->l.order * e->width, sizeof(scalar));
    e->scratch_reals =
        (e->uses_gemm ? (int64_t)MOST_DEPTH * PARTS : smaller(e->s->m.order, e->tile + 1)) *
        e->width * PARTS;
    e->scratch = take(arena, threads * e->scratch_reals, sizeof(real));
    e->outcomes = take(arena, e->tile_columns, sizeof *e->outcomes);
    e->exponents = take(arena, e->tile_rows + e->tile_columns, sizeof *e->exponents);
    e->block_norms = take(arena, e->s->routine == BLOCKED_TRSYL ? e->s->l.order + e->s->m.order : 0,
                          sizeof(real));
    return threads > 1 ? take(arena, 1, blatrs_team_bytes(1)) : NULL;
}

INLINE int report_outcome(struct sylvester *s, const struct tiled_equation *e)
{
    s->raised = e->raised;
    s->exponent = e->singular ? BLATRS_EXPONENT_SINGULAR : exponent_of_answer(e);
    return e->singular ? BLATRS_SINGULAR : BLATRS_OK;
}

INLINE int solve_in_tiles(struct sylvester *s, struct tiled_equation *e, struct arena arena,
                          int threads, const struct caller *caller)
{
    if (threads > 1) {
        e = memcpy(take(&arena, 1, sizeof *e), e, sizeof *e);
        e->s = memcpy(take(&arena, 1, sizeof *s), s, sizeof *s);
    }
    void *team = lay_out_equation(e, &arena, threads);
    if (s->routine == BLOCKED_TRSYL) {
        measure_blocks(&s->l, lapack_sylvester_block(s->m.order), e->block_norms);
        measure_blocks(&s->m, lapack_sylvester_block(s->m.order), e->block_norms + s->l.order);
    }
    blatrs_run_team(team, (struct team_size){threads, 1, true}, TYPED(solve_through_tiers), e,
                    caller);
    return e->lacks_memory ? BLATRS_NO_MEMORY : report_outcome(s, e);
}

/* Returns how many threads to use. */
static int choose_tiles(struct tiled_equation *e, int threads)
{
    const int64_t m = e->s->l.order, n = e->s->m.order, unit = chosen_kernels()->strips.column_unit;
    e->uses_gemm = n >= LEAST_GEMM_SIDE;
    e->tile = e->uses_gemm || m > 16 * n ? LARGEST_SYLVESTER_TILE : SMALL_SYLVESTER_TILE;
    e->tile_rows = m <= e->tile ? 1 : divide_up(m, e->tile);
    e->tile_columns = n <= e->tile ? 1 : divide_up(n, e->tile);
    e->width = (smaller(n, e->tile + (PARTS == 1)) + unit - 1) & -unit;
    return e->tile_columns < 3
               ? 1
               : (int)smaller(e->tile_columns * (e->uses_gemm ? MOST_ROW_PARTS : 1),
                              TYPED(threads_worth_using)(
                                  (double)m * (double)n * (double)(m + n) / (double)unit, threads));
}

static NOINLINE int solve_whole_equation(const void *address, const struct caller *caller)
{
    struct sylvester *s = *(struct sylvester *const *)address;
    const struct range of_c = range_of_entries(s->l.order, s->m.order, as_const(s->c));
    struct range of_factors = {REAL_MAX, 0, true};
    include_triangle(&of_factors, &s->l);
    include_triangle(&of_factors, &s->m);
    const bool native = s->routine == NATIVE_SYLVESTER;
    if (native && !(of_factors.finite && of_c.finite)) {
        for (int64_t j = 0; j < s->m.order; j++)
            fill_rows(block_from(s->c, 0, j), 0, s->l.order, NAN_ENTRY);
        return BLATRS_NONFINITE;
    }

    if (!of_factors.finite)
        s->routine = holds_nan(&s->l) || holds_nan(&s->m) ? LOCAL_TRSYL : INFINITE_TRSYL;

    struct tiled_equation e;
    e.s = s;
    e.is_probe = e.lacks_memory = false;
    choose_exponents(&e, of_factors.largest, of_c.largest);
    note_least_entries(&e, of_factors, of_c.smallest_nonzero);
    /* Copying and packing L and M would flush their subnormal parts. */
    e.may_flush =
        FLUSHES && s->l.order > SMALL_SYLVESTER_TILE && of_factors.smallest_nonzero >= LEAST_PIVOT;
    for (int threads = choose_tiles(&e, caller->threads);; threads = 1) {
        _Alignas(CACHE_LINE) double stack[STACK_EQUATION_BYTES / sizeof(double)];
        struct arena size = {NULL,
                             threads > 1 ? in_lines(1, sizeof e) + in_lines(1, sizeof *s) : 0};
        (void)lay_out_equation(&e, &size, threads);
        if (threads == 1 && size.used <= sizeof stack)
            return solve_in_tiles(s, &e, (struct arena){(char *)stack, 0}, 1, caller);
        void *memory = blatrs_take_workspace(size.used);
        if (memory) {
            const int result = solve_in_tiles(s, &e, (struct arena){memory, 0}, threads, caller);
            blatrs_return_workspace(memory);
            return result;
        }
        if (threads == 1)
            break;
    }
    if (native)
        return BLATRS_NO_MEMORY;
    e.limits.routine = s->routine == BLOCKED_TRSYL ? LOCAL_TRSYL : s->routine;
    TYPED(solve_equation_in_place)(&e);
    return report_outcome(s, &e);
}

int TYPED(solve_equation)(struct sylvester *s, const struct caller *caller)
{
    return run_with_stack(AMPLE_STACK, solve_whole_equation, &s, caller);
}

NOINLINE void TYPED(report_one_exponent)(real *scale, int64_t *exponent, int64_t value)
{
    report_in(scale, exponent, 0, value);
}
