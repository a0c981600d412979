/* ?gecon, ?pocon and ?trcon. Each only says which solves make up its inverse. */
#include "condest/estimator.h"
#include "host/float_state.h"
#include "host/host.h"

#include <stdlib.h>

/* One of the triangles, or its conjugate transpose. */
struct factor {
    struct stored_triangle stored;
    bool adjoint;
};

/* For A = F[0] F[1] ...  The infinity norm of inv(A) is the 1-norm of inv(A)^H. */
static struct inverse inverse_of(const struct factor *factors, int count, blatrs_norm norm)
{
    struct inverse m = {.factors = count};
    struct triangle *of_a = norm == BLATRS_NORM_ONE ? m.forward : m.adjoint;
    struct triangle *of_adjoint = norm == BLATRS_NORM_ONE ? m.adjoint : m.forward;
    for (int f = 0; f < count; f++) {
        const bool adjoint = factors[f].adjoint;
        of_a[f] = lower_view(&factors[f].stored, adjoint, adjoint);
        of_adjoint[count - 1 - f] = lower_view(&factors[f].stored, !adjoint, !adjoint);
    }
    return m;
}

static bool has_finite_factors(const struct inverse *m)
{
    for (int f = 0; f < m->factors; f++)
        if (!survey_triangle(&m->forward[f]).finite)
            return false;
    return true;
}

static int measure_triangle(const struct triangle *t, struct big_number *norm)
{
    double *sums = blatrs_allocate((size_t)t->order * sizeof *sums);
    if (!sums)
        return BLATRS_NO_MEMORY;
    *norm = TYPED(triangle_norm)(t, sums);
    free(sums);
    return BLATRS_OK;
}

/* Without `anorm`, the matrix is the one factor. */
static NOINLINE int reciprocal_condition(const struct inverse *m, const real *anorm, real *rcond,
                                         const blatrs_options *options)
{
    if (anorm && !(*anorm <= REAL_MAX)) {
        *rcond = (real)NAN;
        return BLATRS_NONFINITE;
    }
    if (m->forward[0].order == 0) {
        *rcond = 1;
        return BLATRS_OK;
    }
    struct big_number inverse_norm, norm = big_number_of(anorm ? (double)*anorm : 1, 0);
    int result =
        norm.value == 0 ? BLATRS_SINGULAR : TYPED(estimate_norm)(m, options, &inverse_norm);
    if (result == BLATRS_SINGULAR && !has_finite_factors(m))
        result = BLATRS_NONFINITE;
    if (result == BLATRS_OK && !anorm)
        result = measure_triangle(&m->forward[0], &norm);

    if (result == BLATRS_OK) {
        /* Only a false anorm can make this overflow. */
        const struct shift shift =
            shift_by(smaller(MAX_EXPONENT, -norm.exponent - inverse_norm.exponent));
        const real reciprocal = 1 / (real)(norm.value * inverse_norm.value);
        *rcond = real_min(REAL_MAX, reciprocal * shift.first * shift.second);
    } else if (result != BLATRS_NO_MEMORY) {
        *rcond = result == BLATRS_SINGULAR ? 0 : (real)NAN;
    }
    return result;
}

/* A comparison would trap on a signalling NaN, and miss a subnormal that the host flushes. */
static NOINLINE bool is_negative(const real *x)
{
    return *x < 0;
}

/* All three end with n, the matrix, lda, (anorm,) rcond and options. `position` is that of n. */
static int estimate(const struct factor *factors, int count, blatrs_norm norm, const real *anorm,
                    real *rcond, const blatrs_options *options, int position)
{
    const struct stored_triangle *a = &factors[0].stored;
    const int rcond_position = position + (anorm ? 4 : 3);
    if (a->order < 0)
        return -position;
    if (!a->a && a->order > 0)
        return -(position + 1);
    if (!is_leading_dimension(a->lda, a->order, a->order))
        return -(position + 2);

    const struct inverse m = inverse_of(factors, count, norm);
    const float_state host = enter_default_float_state();
    const int result = anorm && is_negative(anorm) ? -(position + 3)
                       : !rcond                    ? -rcond_position
                       : !are_options(options)     ? -(rcond_position + 1)
                                               : reciprocal_condition(&m, anorm, rcond, options);
    restore_float_state(&host);
    return result;
}

static bool is_norm(blatrs_norm norm)
{
    return norm == BLATRS_NORM_ONE || norm == BLATRS_NORM_INF;
}

int TYPED(gecon)(blatrs_layout layout, blatrs_norm norm, int64_t n, const scalar *lu, int64_t lda,
                 real anorm, real *rcond, const blatrs_options *options)
{
    if (!is_layout(layout))
        return -1;
    if (!is_norm(norm))
        return -2;
    /* P A = L U, and the permutation changes neither norm of the inverse. */
    const struct factor factors[] = {{{layout, BLATRS_LOWER, BLATRS_UNIT, n, lu, lda}, false},
                                     {{layout, BLATRS_UPPER, BLATRS_NON_UNIT, n, lu, lda}, false}};
    return estimate(factors, 2, norm, &anorm, rcond, options, 3);
}

int TYPED(pocon)(blatrs_layout layout, blatrs_uplo uplo, int64_t n, const scalar *factor,
                 int64_t lda, real anorm, real *rcond, const blatrs_options *options)
{
    if (!is_layout(layout))
        return -1;
    if (!is_uplo(uplo))
        return -2;
    /* A = U^H U, or L L^H. */
    const struct stored_triangle stored = {layout, uplo, BLATRS_NON_UNIT, n, factor, lda};
    const struct factor factors[] = {{stored, uplo == BLATRS_UPPER},
                                     {stored, uplo == BLATRS_LOWER}};
    return estimate(factors, 2, BLATRS_NORM_ONE, &anorm, rcond, options, 3);
}

int TYPED(trcon)(blatrs_layout layout, blatrs_norm norm, blatrs_uplo uplo, blatrs_diag diag,
                 int64_t n, const scalar *a, int64_t lda, real *rcond,
                 const blatrs_options *options)
{
    if (!is_layout(layout))
        return -1;
    if (!is_norm(norm))
        return -2;
    if (!is_uplo(uplo))
        return -3;
    if (!is_diag(diag))
        return -4;
    const struct factor factor = {{layout, uplo, diag, n, a, lda}, false};
    return estimate(&factor, 1, norm, NULL, rcond, options, 5);
}
