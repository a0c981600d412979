#include "families.h"

#include "latrs.h"
#include "random.h"
#include "tap.h"

#include <stdlib.h>

const char *const family_names[FAMILIES] = {
    "stencils on a line",   "stencils on a plane", "exponential covariances",
    "Gaussian covariances", "KKT matrices",        "Markov matrices"};
const char *const data_names[KINDS_OF_DATA] = {"smooth", "localised", "unit", "missing"};

struct matrix {
    long double *a;
    int64_t order, band;
};

static long double *at(const struct matrix *m, int64_t i, int64_t j)
{
    return m->a + i + j * m->order;
}

/* On or below the diagonal. `strength` is from 0 to 1. */
static long double lower_entry(enum family family, int64_t n, int64_t i, int64_t j, double strength)
{
    const int64_t side = (int64_t)sqrt((double)n), gap = i - j, unknowns = n - n / 4;
    const double coupling = 0.1 + 5 * strength, length = 0.7 + 4 * strength;
    if (family == EXPONENTIAL_COVARIANCE)
        return exp(-(double)gap / length);
    if (family == GAUSSIAN_COVARIANCE)
        return exp(-(double)(gap * gap) / (length * length)) + (gap == 0 ? 0.01 : 0);
    if (family == PLANE_STENCIL)
        return gap == 0 ? 1 + 4 * coupling : -coupling * (gap == side || (gap == 1 && i % side));
    if (family == KKT_MATRIX && i >= unknowns)
        return j < unknowns && j / 3 == i - unknowns ? 20 - 15 * (double)(j % 3) : 0;
    return gap == 0 ? 1 + 2 * coupling : -coupling * (gap == 1);
}

static struct matrix draw_matrix(const struct draw *d, bool is_symmetric, uint64_t *random)
{
    const int64_t n = d->order;
    const double strength = random_uniform(random, 0, 1);
    const long double unit = powl(10, d->decades);
    struct matrix m = {allocate(n * n, sizeof *m.a), n};
    for (int64_t j = 0; j < n; j++) {
        for (int64_t i = j; i < n; i++) {
            const long double below = lower_entry(d->family, n, i, j, strength);
            *at(&m, i, j) = *at(&m, j, i) = unit * below;
            m.band = below != 0 && i - j > m.band ? i - j : m.band;
        }
    }
    for (int64_t i = 0; i < n && d->family == MARKOV_MATRIX; i++) {
        const long double up = is_symmetric ? 0.5 : 0.1 + 0.8 * strength;
        *at(&m, i, i) = unit;
        if (i > 0) {
            *at(&m, i - 1, i) = -0.95L * unit * up;
            *at(&m, i, i - 1) = -0.95L * unit * (1 - up);
        }
    }
    return m;
}

static void swap(long double *one, long double *other)
{
    const long double kept = *one;
    *one = *other;
    *other = kept;
}

static int64_t largest_below(const struct matrix *m, int64_t first, int64_t column)
{
    int64_t row = first;
    for (int64_t i = first; i < m->order; i++)
        row = fabsl(*at(m, i, column)) > fabsl(*at(m, row, column)) ? i : row;
    return row;
}

/* Turns column k into multipliers, and updates what lies beyond it. */
static void eliminate_column(const struct matrix *m, int64_t k)
{
    for (int64_t i = k + 1; i < m->order; i++)
        *at(m, i, k) /= *at(m, k, k);
    for (int64_t j = k + 1; j < m->order; j++)
        for (int64_t i = k + 1; i < m->order && i <= k + 2 * m->band && *at(m, k, j) != 0; i++)
            *at(m, i, j) -= *at(m, i, k) * *at(m, k, j);
}

/* A band's interchanges leave the earlier columns alone. */
static void factor_lu(const struct matrix *m, int32_t *pivots, bool as_band)
{
    for (int64_t k = 0; k < m->order; k++) {
        const int64_t row = largest_below(m, k, k);
        for (int64_t j = as_band ? k : 0; j < m->order; j++)
            swap(at(m, k, j), at(m, row, j));
        if (pivots)
            pivots[k] = (int32_t)row + 1;
        eliminate_column(m, k);
    }
}

/* It leaves the factor above the diagonal, and its transpose below. */
static void factor_cholesky(const struct matrix *m)
{
    for (int64_t k = 0; k < m->order; k++) {
        eliminate_column(m, k);
        const long double root = sqrtl(*at(m, k, k));
        for (int64_t j = k; j < m->order; j++)
            *at(m, j, k) = *at(m, k, j) /= root;
    }
}

/* The choice of Bunch and Kaufman. */
static struct indefinite_pivot choose_pivot(const struct matrix *m, int64_t k)
{
    const long double alpha = (1 + sqrtl(17)) / 8, own = fabsl(*at(m, k, k));
    const int64_t row = largest_below(m, k, k);
    const long double in_column = fabsl(*at(m, row, k));
    long double in_row = 0;
    for (int64_t j = k; j < m->order; j++)
        in_row = j == row ? in_row : fmaxl(in_row, fabsl(*at(m, row, j)));
    if (own >= alpha * in_column || own * in_row >= alpha * in_column * in_column)
        return (struct indefinite_pivot){1, k};
    return (struct indefinite_pivot){1 + (fabsl(*at(m, row, row)) < alpha * in_row), row};
}

static void eliminate_two_columns(const struct matrix *m, int64_t k)
{
    const long double a = *at(m, k, k), b = *at(m, k + 1, k), c = *at(m, k + 1, k + 1);
    for (int64_t i = k + 2; i < m->order; i++) {
        const long double first = *at(m, i, k), second = *at(m, i, k + 1);
        *at(m, i, k) = (first * c - second * b) / (a * c - b * b);
        *at(m, i, k + 1) = (second * a - first * b) / (a * c - b * b);
        for (int64_t j = k + 2; j < m->order && (first != 0 || second != 0); j++)
            *at(m, i, j) -= *at(m, i, k) * *at(m, k, j) + *at(m, i, k + 1) * *at(m, k + 1, j);
    }
}

static void factor_indefinite(struct matrix *m, struct trial *t)
{
    t->product.indefinite = allocate(m->order, sizeof *t->product.indefinite);
    for (int64_t k = 0; k < m->order;) {
        const struct indefinite_pivot pivot = choose_pivot(m, k);
        const int64_t last = k + pivot.size - 1;
        m->band = pivot.other == last ? m->band : m->order;
        for (int64_t j = k; j < m->order; j++)
            swap(at(m, last, j), at(m, pivot.other, j));
        for (int64_t i = k; i < m->order; i++)
            swap(at(m, i, last), at(m, i, pivot.other));
        (pivot.size == 1 ? eliminate_column : eliminate_two_columns)(m, k);
        set_indefinite_pivot(&t->s, &t->product, k, pivot);
        k += pivot.size;
    }
}

/* A diagonal similarity makes a real matrix complex, and keeps it Hermitian. */
static number turned(const struct matrix *m, int64_t i, int64_t j, double wave)
{
    const long double value = *at(m, i, j);
    const double angle = wave * (double)(i - j);
    return value == 0 ? 0 : value * make_number(cos(angle), sin(angle));
}

static void store_factors(const struct system *s, const struct matrix *m, bool transposes,
                          double wave)
{
    const int64_t down = s->v.layout == BLATRS_COL_MAJOR ? 1 : s->lda, across = 1 + s->lda - down;
    for (int64_t j = 0; j < m->order; j++)
        for (int64_t i = 0; i < m->order; i++)
            put(s->p, s->a, transposes ? j * down + i * across : i * down + j * across,
                turned(m, i, j, wave));
}

static void fill_data(const struct system *s, enum data data, double wave, uint64_t *random)
{
    for (int64_t c = 0; c < s->columns; c++) {
        const int64_t centre = random_between(random, 0, s->order - 1);
        const double width = data == LOCALISED_DATA ? random_uniform(random, 1, 6) : 1e3;
        for (int64_t i = 0; i < s->order; i++) {
            const double distance = (double)(i - centre) / width;
            const double value = data == UNIT_DATA ? i == centre : exp(-distance * distance);
            set_b(s, i, c, value * make_number(cos(wave), sin(wave)));
        }
        if (data == MISSING_DATA && c % 3 == 0)
            set_b(s, centre, c, NAN);
    }
}

/* They lie beside the spectrum, as in a frequency response. */
static void add_frequencies(struct system *s, int decades)
{
    s->shift = allocate(s->columns, s->p->size);
    for (int64_t c = 0; c < s->columns; c++)
        put(s->p, s->shift, c, powl(10, decades) * make_number(-0.01L * c, 0.1L * c));
}

struct trial family_trial(const struct precision *p, enum routine_kind routine, bool for_lapack,
                          const struct draw *d)
{
    uint64_t random = d->seed;
    const bool has_lu = routine == FACTORS || routine == BAND_FACTORS;
    bool cholesky = false;
    struct variant v;
    do {
        v = variant_for(routine, random_between(&random, 0, 239), &cholesky);
    } while ((for_lapack && (v.layout != BLATRS_COL_MAJOR || v.side != BLATRS_LEFT)) ||
             (has_lu ? cholesky && d->family >= DEFINITE_FAMILIES : v.diag == BLATRS_UNIT));
    const double wave = p->is_complex && one_in(&random, 2) ? 0.7 : 0;
    struct trial t = {new_system(p, v, d->order, d->columns, 0), .has_factors = routine >= FACTORS};
    if (t.has_factors)
        t.product = new_product(&t.s, cholesky);
    struct matrix m = draw_matrix(d, routine == INDEFINITE, &random);
    if (routine == INDEFINITE) {
        factor_indefinite(&m, &t);
        t.product.hermitian = wave != 0;
        for (int64_t j = 0; j < m.order; j++)
            for (int64_t i = j; i < m.order; i++)
                set_coefficient(&t.s, i, j, turned(&m, i, j, wave));
    } else {
        if (cholesky)
            factor_cholesky(&m);
        else
            factor_lu(&m, t.product.pivots, routine == BAND_FACTORS);
        store_factors(&t.s, &m, !has_lu && v.uplo == BLATRS_LOWER, wave);
    }
    if (routine == BAND)
        make_banded(&t.s, 2 * m.band, 0);
    if (routine == BAND_FACTORS)
        make_band_factors(&t.s, &t.product, m.band, m.band);
    if (routine == SHIFTED)
        add_frequencies(&t.s, d->decades);
    fill_data(&t.s, d->data, wave, &random);
    free(m.a);
    return t;
}

struct schur family_form(const struct precision *p, const struct draw *d)
{
    uint64_t random = d->seed;
    const int64_t n = d->order;
    const struct matrix m = draw_matrix(d, false, &random);
    const struct schur form = {p, n, n, allocate(n * n, p->size)};
    factor_lu(&m, NULL, false);
    /* A stencil's pivots converge, and its form would be defective. */
    for (int64_t j = 0; j < n; j++)
        for (int64_t i = 0; i <= j; i++)
            put(p, form.t, i + j * n,
                turned(&m, i, j, 0.7) * (i == j ? random_uniform(&random, 1, 3) : 1));
    free(m.a);
    return form;
}
