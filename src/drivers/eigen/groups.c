/* Takes the wanted vectors a group at a time, from the longest to the shortest. A group's product
 * with Q then needs no column of Q that an earlier one has replaced. */
#include "drivers/eigen/eigen.h"
#include "kernels/blis/gemm.h"
#include "solve/views.h"
#include "tiers/sweep/panel.h"

#include <stdlib.h>

struct progress {
    int64_t row, output; /* the next of L, and of V as the group sees it */
    int64_t finite_from; /* vectors that start above this row meet a NaN or an infinity */
    int64_t least_exponent;
    struct shared_survey *survey; /* of L from there on, whichever vectors are wanted */
    int64_t width;
    int threads;
    void *team;
    const struct caller *caller;
};

/* A pivot of order 2 is [a u; d a], with u d < 0. The choices of phase are LAPACK's. */
real TYPED(start_pair)(real own[2][2], const struct triangle *l, int64_t row, bool left)
{
    const real u = *const_entry(l->entries, row, row + 1),
               d = *const_entry(l->entries, row + 1, row);
    const real root_u = REAL_MATH(sqrt)(real_abs(u)), root_d = REAL_MATH(sqrt)(real_abs(d));
    const bool d_leads = real_abs(d) >= real_abs(u);
    own[0][!left] = d_leads ? REAL_MATH(copysign)(root_u / root_d, d) : 1;
    own[1][left] = d_leads ? 1 : -REAL_MATH(copysign)(root_d / root_u, u);
    return (left ? -root_u : root_u) * root_d;
}

/* A pair's right-hand side is two columns of L, each times an entry of x[k]. Where those products
 * could underflow, they are made as large as they can be. Returns their exponent. */
static int64_t raise_pair(struct eigenvector *v, const struct group *g, real smallest_of_l)
{
    const int64_t own[] = {magnitude((double)real_abs(v->own[0][0] + v->own[0][1])),
                           magnitude((double)real_abs(v->own[1][0] + v->own[1][1]))};
    const bool may_underflow =
        smaller(own[0], own[1]) + magnitude((double)smallest_of_l) <= MIN_EXPONENT + 1;
    int64_t exponent = may_underflow ? 2 * (int64_t)(MAX_EXPONENT - 1) : 0;
    int64_t least_product = NO_MAGNITUDE;
    real largest[2] = {0, 0};
    for (int k = 0; k < 2 && may_underflow; k++) {
        struct range range = {REAL_MAX, 0, true};
        for (int64_t row = v->row + 2; row < g->l.order; row++)
            include_entry(&range, const_entry(g->l.entries, row, v->row + k));
        largest[k] = range.largest;
        if (largest[k] == 0)
            continue;
        exponent =
            smaller(exponent, MAX_EXPONENT - 1 - own[k] - larger(0, magnitude((double)largest[k])));
        least_product =
            smaller(least_product, own[k] + smaller(0, magnitude((double)range.smallest_nonzero)));
    }
    v->is_extreme = smaller(least_product + exponent - 1, smaller(own[0], own[1])) <= MIN_EXPONENT;
    const struct scaling scaling = scaling_by(exponent);
    for (int k = 0; k < 2; k++)
        for (int part = 0; part < 2; part++)
            v->raised[k][part] = may_underflow && largest[k] == 0
                                     ? 0
                                     : v->own[k][part] * scaling.first * scaling.second;
    return exponent;
}

static void gather_group(struct group *g, struct progress *p)
{
    g->count = g->columns = g->pair_columns = 0;
    while (p->row < g->l.order && (g->products || g->count == 0)) {
        const int64_t row = p->row, rows = 1 + starts_pivot_2x2(&g->l, row);
        const bool wanted = is_wanted(&g->request, row, rows);
        if (wanted && g->columns + rows > p->width)
            break;
        p->row += rows;
        for (int64_t k = 0; k < rows && wanted && row < p->finite_from; k++)
            fill_rows(block_from(g->v, 0, p->output++), 0, g->l.order, NAN_ENTRY);
        if (!wanted || row < p->finite_from)
            continue;
        /* The real part comes first in memory, and the right side's columns run backwards. */
        g->vectors[g->count++] =
            (struct eigenvector){row, rows, .output = p->output + (g->request.left ? 0 : rows - 1)};
        p->output += rows;
        g->columns += rows;
        g->pair_columns += rows == 2 ? 2 : 0;
    }
}

static void place_columns(struct group *g, const struct progress *p)
{
    int64_t left = g->pair_columns, right = g->pair_columns;
    for (struct eigenvector *v = g->vectors; v < g->vectors + g->count; v++) {
        v->column = v->rows == 2 ? (left -= 2) : right++;
        real *shift = g->shifts + v->column * PARTS;
        copy_entry(shift, const_entry(g->l.entries, v->row, v->row));
        int64_t *exponent = g->exponents + v->column;
        if (v->rows == 2) {
            shift[1] = TYPED(start_pair)(v->own, &g->l, v->row, g->request.left);
            exponent[0] = exponent[1] = raise_pair(v, g, p->survey->survey.range.smallest_nonzero);
            v->is_extreme |= real_abs(shift[1]) < REAL_MIN;
        } else {
            v->own[0][0] = 1;
            exponent[0] = 0;
        }
        if (g->l.conjugate)
            shift[PARTS - 1] = -shift[PARTS - 1];
    }
}

/* Tiles keep their places whichever vectors are wanted, and so the sums keep their order. */
static int64_t first_row_of(const struct group *g, const struct progress *p)
{
    const struct shape shape = {
        .goal = EIGENVECTOR, .whole_order = g->l.order - p->finite_from, .band = DENSE};
    const int64_t tile = TYPED(choose_method)(shape).tile;
    int64_t row = p->finite_from + (g->vectors->row - p->finite_from) / tile * tile;
    while (row > p->finite_from && cut_at(&g->l, row) != row)
        row -= tile;
    return row;
}

static void solve_columns(const struct group *g, const struct progress *p, int64_t first,
                          int64_t end, bool paired)
{
    const struct problem problem = {
        .factor = {triangular_factor(
            diagonal_block(&g->l, g->first_row, g->l.order - g->first_row))},
        .factors = 1,
        .shifts = {g->shifts + first * PARTS, paired, true, p->least_exponent},
        .b = block_from(g->x, 0, first),
        .columns = end - first,
        .b_exponent = g->exponents + first,
        .surveys = p->survey,
        .goal = EIGENVECTOR,
        .exponent = g->exponents + first,
        .known_regular = true,
        .whole_order = g->l.order - p->finite_from};
    (void)TYPED(solve_without_fail)(&problem, p->caller);
}

static void run_loop(struct group *g, const struct progress *p, shared_task *task, int64_t pieces,
                     double operations)
{
    const int threads = p->threads == 1 ? 1 : TYPED(threads_worth_using)(operations, p->threads);
    blatrs_run_loop(p->team, (int)smaller(threads, pieces), task, g, pieces, p->caller);
}

static void solve_group(struct group *g, const struct progress *p, real *rows_of_x)
{
    const int64_t order = g->l.order, unit = g->products ? chosen_kernels()->strips.column_unit : 1;
    g->padded_columns = round_up(g->columns, unit);
    g->first_row = first_row_of(g, p);
    const int64_t rows = order - g->first_row, pieces = divide_up(rows, PIECE_OF_ROWS);
    const double entries = (double)rows * (double)g->columns;
    g->x = (struct block){NULL, row_reals(g->padded_columns), PARTS};
    g->x.at = rows_of_x;
    g->x = g->request.left ? g->x : rows_reversed(g->x, rows);
    place_columns(g, p);

    run_loop(g, p, TYPED(set_right_sides), pieces, entries);
    solve_columns(g, p, 0, g->pair_columns, true);
    solve_columns(g, p, g->pair_columns, g->columns, false);
    for (const struct eigenvector *v = g->vectors; v < g->vectors + g->count; v++) {
        if (PARTS == 1 && v->is_extreme)
            TYPED(solve_pair_widely)(g, v, p->least_exponent);
        for (int64_t k = 0; k < v->rows * v->rows; k++)
            *entry(g->x, v->row - g->first_row + k / 2, v->column + k % 2) =
                -v->own[k / 2][k % 2] * power_of_two(g->exponents[v->column]);
    }

    if (g->request.back_transform)
        run_loop(g, p, TYPED(back_transform), divide_up(order, PIECE_OF_ROWS),
                 entries * (double)order * PARTS * sizeof(scalar) / CACHE_LINE);
    else
        run_loop(g, p, TYPED(copy_vectors), pieces, entries);
    run_loop(g, p, TYPED(normalise_vectors), g->count, entries);
}

/* Sets finite_from, and surveys L from there on. */
static struct survey examine(const struct triangle *l, struct progress *p)
{
    const struct survey whole = TYPED(survey_triangle)(l);
    if (whole.range.finite)
        return whole;
    for (int64_t end = l->order, k = end - 1; p->finite_from == 0; k--) {
        bool finite =
            !l->quasi || k + 1 == l->order || is_finite(const_entry(l->entries, k, k + 1));
        for (int64_t i = k; i < l->order; i++)
            finite &= is_finite(const_entry(l->entries, i, k));
        p->finite_from = finite ? 0 : end;
        end = cut_at(l, k) == k ? k : end;
    }
    const struct triangle rest =
        diagonal_block(l, smaller(p->finite_from, l->order - 1), l->order - p->finite_from);
    return TYPED(survey_triangle)(&rest);
}

/* Subnormals have too few digits for the shifts of pairs, so a form that is all but subnormal is
 * copied and brought up. Returns what to free. */
static real *bring_up(struct triangle *l, real largest)
{
    const int64_t order = l->order, k = -magnitude((double)largest);
    real *copy = largest == 0 || -k > MIN_EXPONENT + 3 * DIGITS
                     ? NULL
                     : blatrs_allocate((size_t)(order * (order + 1)) * sizeof(scalar));
    if (!copy)
        return NULL;
    struct block to = {copy, PARTS, (order + 1) * PARTS};
    if (l->entries.row_step < 0)
        to = (struct block){entry(to, order - 1, order - 1), -to.row_step, -to.column_step};
    for (int64_t column = 0; column < order; column++) {
        for (int64_t row = larger(0, column - l->quasi); row < order; row++) {
            copy_entry(entry(to, row, column), const_entry(l->entries, row, column));
            scale_entry(entry(to, row, column), scaling_by(k));
        }
    }
    l->entries = as_const(to);
    return copy;
}

/* Returns the rows of X. */
static real *lay_out(struct group *g, struct progress *p, struct arena *arena)
{
    const int64_t order = g->l.order;
    g->vectors = take(arena, p->width, sizeof *g->vectors);
    g->shifts = take(arena, p->width, sizeof(scalar));
    g->exponents = take(arena, p->width, sizeof *g->exponents);
    g->product_reals = g->request.back_transform ? TYPED(product_reals)(order, p->width) : 0;
    g->products = take(arena, p->threads * g->product_reals, sizeof(real));
    p->team = take(arena, 1, blatrs_team_bytes(1));
    return take(arena, order * row_reals(p->width), sizeof(real));
}

static void solve_groups(struct group *g, struct progress *p, real *rows_of_x)
{
    while (p->row < g->l.order) {
        gather_group(g, p);
        if (g->count > 0)
            solve_group(g, p, rows_of_x);
    }
}

static NOINLINE void find_in_groups(const struct eigen_request *r, const struct triangle *l,
                                    struct block v, const struct caller *caller)
{
    const int64_t order = r->order, unit = chosen_kernels()->strips.column_unit;
    struct group plain = {*r, *l, v};
    struct progress p = {.caller = caller};
    struct survey survey = examine(&plain.l, &p);
    real *copy = bring_up(&plain.l, largest_entry(survey));
    if (copy) {
        p.finite_from = 0;
        survey = examine(&plain.l, &p);
    }
    p.survey = &(struct shared_survey){true, true, survey};
    p.least_exponent = least_pivot_exponent(survey);
    p.width = round_up(larger(2, smaller(r->count, GEMM_WIDTH_BYTES / sizeof(scalar))), unit);
    p.threads = TYPED(threads_worth_using)((double)order * (double)order * (double)p.width / 16,
                                           caller->threads);

    struct arena size = {NULL, 0};
    (void)take(&size, 1, sizeof plain);
    (void)take(&size, 1, sizeof *p.survey);
    (void)lay_out(&plain, &p, &size);
    struct arena arena = {blatrs_allocate(size.used), 0};
    if (arena.memory) {
        struct group *g = memcpy(take(&arena, 1, sizeof plain), &plain, sizeof plain);
        p.survey = memcpy(take(&arena, 1, sizeof *p.survey), p.survey, sizeof *p.survey);
        solve_groups(g, &p, lay_out(g, &p, &arena));
    } else {
        plain.vectors = &(struct eigenvector){0};
        plain.shifts = (real[2]){0};
        plain.exponents = (int64_t[2]){0};
        p.threads = 1;
        solve_groups(&plain, &p, r->work);
    }
    free(arena.memory);
    free(copy);
}

/* Those that it finds go to V last, since the groups may need all of Q. */
static NOINLINE void find_small_first(const struct eigen_request *r, const struct triangle *l,
                                      struct block v, const struct caller *caller)
{
    struct small_form form;
    form.request = r;
    form.l = l;
    form.v = v;
    if (!TYPED(find_small_vectors)(&form))
        find_in_groups(r, l, v, caller);
    for (int64_t column = 0; column < r->count; column++)
        for (int64_t i = 0; i < r->order * PARTS && form.found[column]; i++)
            ((real *)(r->v + column * r->ldv))[i] = form.vectors[column][i];
}

static int find_requested(const void *request, const struct caller *caller)
{
    const struct eigen_request *r = request;
    const struct stored_triangle t =
        stored_by_columns(BLATRS_UPPER, BLATRS_NON_UNIT, r->order, r->t, r->ldt);
    struct triangle l = lower_view(&t, r->left, r->left);
    struct block v = {(real *)r->v, PARTS, r->ldv * PARTS};
    l.quasi = PARTS == 1;
    if (!r->left)
        v = (struct block){entry(v, r->order - 1, r->count - 1), -PARTS, -r->ldv * PARTS};
    (r->order <= LARGEST_SMALL_FORM ? find_small_first : find_in_groups)(r, &l, v, caller);
    return BLATRS_OK;
}

void TYPED(find_eigenvectors)(const struct eigen_request *r, const struct caller *caller)
{
    if (r->order > 0 && r->count > 0)
        (void)run_with_stack(AMPLE_STACK, find_requested, r, caller);
}
