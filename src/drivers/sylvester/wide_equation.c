/* An equation with an exponent for every entry, a term at a time. Nothing in it can overflow or
 * underflow. */
#include "drivers/sylvester/tiled_equation.h"
#include "solve/in_double.h"
#include "solve/route.h"

#include <stdlib.h>

/* r - sign T[row, :end] x[:end]. A zero of T counts only where it must make NaN of an infinity. */
static struct wide_complex less_row(struct wide_complex r, int sign, const struct triangle *t,
                                    int64_t row, int64_t end, const struct wide_complex *x,
                                    ptrdiff_t step, bool skips_zeros)
{
    for (int64_t k = 0; k < end; k++) {
        if (skips_zeros && is_zero(const_entry(t->entries, row, k)))
            continue;
        const struct wide_complex term = wide_product(wide_entry_of_t(t, row, k), x[k * step]);
        r = sign > 0 ? wide_difference(r, term) : wide_sum(r, term);
    }
    return r;
}

/* X is by columns. Returns whether the unknowns are finite. */
static bool solve_wide_unknowns(const struct sylvester *s, struct sylvester_tile *whole,
                                struct pivot_place at, struct wide_complex *x, bool skips_zeros)
{
    const int64_t m = s->l.order;
    struct wide_complex r[4];
    bool finite = true;
    for (int p = 0; p < at.rows * at.columns; p++) {
        const int64_t i = at.row + p % at.rows, j = at.column + p / at.rows;
        real given[PARTS];
        copy_with_sign(given, entry(s->c, i, j), s->sign_of_c, false);
        r[p] = less_row(wide_entry(given, NULL, false), 1, &s->l, i, at.row, x + j * m, 1,
                        skips_zeros);
        r[p] = less_row(r[p], s->sign, &s->m, j, at.column, x + i, m, skips_zeros);
    }
    TYPED(divide_by_sylvester_pivot)(whole, at, r);
    for (int p = 0; p < at.rows * at.columns; p++) {
        x[at.row + p % at.rows + (at.column + p / at.rows) * m] = r[p];
        finite &= isfinite(r[p].re.value) && isfinite(r[p].im.value);
    }
    return finite;
}

static void narrow_equation(struct tiled_equation *e, const struct wide_complex *x)
{
    const int64_t m = e->s->l.order;
    forget_outcomes(e);
    for (int64_t k = 0; k < m * e->s->m.order; k++) {
        const int64_t size = magnitude_if_finite(x[k]);
        real plain[PARTS];
        store_narrowed(plain, x[k], 0);
        e->largest_x = larger(e->largest_x, size);
        e->is_too_large |= size > 0 && !is_finite(plain);
    }
    e->exponent = exponent_of_answer(e);
    for (int64_t tile = 0; tile < e->tile_columns; tile++) {
        const struct tile_of_x t = rows_of_x(e, (struct rows){0, m}, tile);
        for (int64_t j = 0; j < t.width; j++)
            for (int64_t i = 0; i < m; i++)
                store_narrowed(entry(t.x, i, j), x[i + (t.columns.first + j) * m], e->exponent);
    }
}

#if SINGLE
/* For a finite equation in which no pivot is raised. Returns false if it cannot vouch for X. */
static bool solve_equation_in_double(const struct sylvester *s, struct wide_complex *x)
{
    const int64_t m = s->l.order, n = s->m.order;
    const int64_t of_l = reals_of_copy(&s->l), of_m = reals_of_copy(&s->m);
    double *room = blatrs_allocate((size_t)(of_l + of_m + m * n * PARTS) * sizeof *room);
    if (!room)
        return false;
    struct sylvester same = *s;
    TYPED(promote_triangle)(&same.l, room);
    TYPED(promote_triangle)(&same.m, room + of_l);
    const ptrdiff_t down = s->c.row_step < 0 ? -PARTS : PARTS,
                    across = (s->c.column_step < 0 ? -PARTS : PARTS) * m;
    double *c = room + of_l + of_m - smaller(0, (m - 1) * down) - smaller(0, (n - 1) * across);
    for (int64_t j = 0; j < n; j++)
        for (int64_t i = 0; i < m * PARTS; i++)
            c[i / PARTS * down + j * across + i % PARTS] =
                (double)entry(s->c, i / PARTS, j)[i % PARTS];
    same.c = (struct block){(real *)c, down, across};
    same.routine = NATIVE_SYLVESTER;
    const bool solved = DOUBLE_TYPED(solve_promoted_equation)(&same) == BLATRS_OK;
    for (int64_t j = 0; j < n && solved; j++) {
        for (int64_t i = 0; i < m; i++) {
            const double *own = c + i * down + j * across, lowered = (double)-same.exponent;
            x[i + j * m] =
                (struct wide_complex){wide_real_of(own[0], lowered),
                                      wide_real_of(PARTS == 2 ? own[PARTS - 1] : 0, lowered)};
        }
    }
    free(room);
    return solved;
}
#else
int TYPED(solve_promoted_equation)(void *equation)
{
    struct sylvester s;
    memcpy(&s, equation, sizeof s);
    clear_underflow_flag();
    const int result = TYPED(solve_equation)(&s, &(struct caller){.threads = 1});
    memcpy(equation, &s, sizeof s);
    return result;
}
#endif

bool TYPED(solve_equation_widely)(struct tiled_equation *e)
{
    const struct sylvester *s = e->s;
    struct wide_complex *x = blatrs_allocate(in_lines(s->l.order * s->m.order, sizeof *x));
    if (!x)
        return false;
#if SINGLE
    if (!e->raised && solve_equation_in_double(s, x)) {
        narrow_equation(e, x);
        free(x);
        return true;
    }
#endif
    struct tile_outcome outcome = {0};
    struct sylvester_tile whole = {s->l, s->m, s->sign, .limits = &e->limits, .outcome = &outcome};
    if (s->routine == BLOCKED_TRSYL) {
        whole.block_of_l = e->block_norms;
        whole.block_of_m = e->block_norms + s->l.order;
    }
    struct pivot_place at;
    bool finite = true;
    for (at.column = 0; at.column < s->m.order; at.column += at.columns) {
        at.columns = 1 + starts_pivot_2x2(&s->m, at.column);
        for (at.row = 0; at.row < s->l.order; at.row += at.rows) {
            at.rows = 1 + starts_pivot_2x2(&s->l, at.row);
            finite &= solve_wide_unknowns(s, &whole, at, x, finite);
        }
    }
    narrow_equation(e, x);
    e->raised = outcome.raised;
    e->singular = outcome.singular;
    free(x);
    count_finished(WIDE, s->m.order);
    return true;
}
