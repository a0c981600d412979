#include "factors.h"

#include "random.h"
#include "tap.h"

#include <stdlib.h>
#include <string.h>

struct factors new_factors(const struct precision *p, enum factorisation kind, int variant,
                           int64_t order, int64_t padding)
{
    const int64_t lda = (order > 0 ? order : 1) + padding,
                  count = order > 0 ? (order - 1) * lda + order : 0;
    return (struct factors){.p = p,
                            .kind = kind,
                            .layout = variant & 1 ? BLATRS_ROW_MAJOR : BLATRS_COL_MAJOR,
                            .norm = variant & 2 ? BLATRS_NORM_INF : BLATRS_NORM_ONE,
                            .uplo = variant & 4 ? BLATRS_LOWER : BLATRS_UPPER,
                            .diag =
                                variant & 8 && kind == TRIANGULAR ? BLATRS_UNIT : BLATRS_NON_UNIT,
                            .order = order,
                            .lda = lda,
                            .a = memset(allocate(count, p->size), 0xff, (size_t)(count * p->size))};
}

static int64_t position(const struct factors *f, int64_t i, int64_t j)
{
    return f->layout == BLATRS_COL_MAJOR ? i + j * f->lda : i * f->lda + j;
}

static bool is_stored(const struct factors *f, int64_t i, int64_t j)
{
    return f->kind == LU ||
           (i == j ? f->diag == BLATRS_NON_UNIT : (i < j) == (f->uplo == BLATRS_UPPER));
}

void set_factor_entry(const struct factors *f, int64_t i, int64_t j, number value)
{
    if (is_stored(f, i, j))
        put(f->p, f->a, position(f, i, j), value);
}

int estimate_rcond(const struct factors *f, void *rcond, const blatrs_options *options)
{
    union {
        float s, c;
        double d, z;
    } anorm;
    memcpy(&anorm, f->anorm, sizeof anorm);
#define CALL(letter)                                                                            \
    (f->kind == LU         ? blatrs_##letter##gecon(f->layout, f->norm, f->order, f->a, f->lda, \
                                                    anorm.letter, rcond, options)               \
     : f->kind == CHOLESKY ? blatrs_##letter##pocon(f->layout, f->uplo, f->order, f->a, f->lda, \
                                                    anorm.letter, rcond, options)               \
                           : blatrs_##letter##trcon(f->layout, f->norm, f->uplo, f->diag,       \
                                                    f->order, f->a, f->lda, rcond, options))
    return f->p->letter == 's'   ? CALL(s)
           : f->p->letter == 'd' ? CALL(d)
           : f->p->letter == 'c' ? CALL(c)
                                 : CALL(z);
}

/* Every kind is L U, where a triangular matrix has the identity as its other factor. */
static number factor_entry(const struct factors *f, bool of_u, int64_t i, int64_t j)
{
    const bool stored_side = of_u == (f->uplo == BLATRS_UPPER);
    if (f->kind == CHOLESKY && !stored_side)
        return conjl(get(f->p, f->a, position(f, j, i)));
    if (f->kind == TRIANGULAR && (!stored_side || !is_stored(f, i, j)))
        return i == j;
    return f->kind == LU && !of_u && i == j ? 1 : get(f->p, f->a, position(f, i, j));
}

/* Row i of L, then row i of U, in rows of n + 1. */
static number *unpack(const struct factors *f)
{
    const int64_t n = f->order;
    number *rows = allocate(n * (n + 1), sizeof *rows);
    for (int64_t i = 0; i < n; i++)
        for (int64_t j = 0; j <= n; j++)
            rows[i * (n + 1) + j] = factor_entry(f, j > i, i, j > i ? j - 1 : j);
    return rows;
}

static number dot(const struct factors *f, const number *a, const number *x, int64_t first,
                  int64_t end)
{
    number sum = 0;
    for (int64_t k = first; k < end; k++)
        sum += f->p->is_complex ? times(a[k], x[k]) : creall(a[k]) * creall(x[k]);
    return sum;
}

static long double norm_by_columns(const struct factors *f, bool inverse)
{
    const int64_t n = f->order;
    number *rows = unpack(f), *x = allocate(n, sizeof *x);
    long double *sums = allocate(n, sizeof *sums), norm = 0;
    for (int64_t j = 0; j < n; j++) {
        for (int64_t i = 0; i < n; i++) {
            const number *l = rows + i * (n + 1), *u = l + 1;
            x[i] = inverse ? ((i == j) - dot(f, l, x, j, i)) / l[i] : i <= j ? u[j] : 0;
        }
        for (int64_t i = n - 1; i >= 0; i--) {
            const number *l = rows + i * (n + 1), *u = l + 1;
            x[i] = inverse ? (x[i] - dot(f, u, x, i + 1, n)) / u[i] : dot(f, l, x, 0, i + 1);
            sums[f->norm == BLATRS_NORM_ONE ? j : i] += modulus(x[i]);
        }
    }
    for (int64_t i = 0; i < n; i++)
        norm = fmaxl(norm, sums[i]);
    free(rows);
    free(x);
    free(sums);
    return norm;
}

long double norm_of_product(const struct factors *f)
{
    return norm_by_columns(f, false);
}

long double norm_of_inverse(const struct factors *f)
{
    return norm_by_columns(f, true);
}

void eliminate(double complex *a, int64_t n, int32_t *pivots)
{
    for (int64_t k = 0; k < n; k++) {
        double complex *column = a + k * n;
        int64_t pivot = k, end = k + 1;
        for (int64_t i = k; i < n; i++) {
            end = column[i] != 0 ? i + 1 : end;
            pivot = column[i] != 0 && cabs(column[i]) > cabs(column[pivot]) ? i : pivot;
        }
        if (pivots)
            pivots[k] = (int32_t)pivot + 1;
        for (int64_t j = 0; j < n && pivot != k; j++) {
            const double complex moved = a[pivot + j * n];
            a[pivot + j * n] = a[k + j * n];
            a[k + j * n] = moved;
        }
        for (int64_t i = k + 1; i < end; i++)
            column[i] /= column[k];
        for (int64_t j = k + 1; j < n; j++)
            for (int64_t i = k + 1; i < end && a[k + j * n] != 0; i++)
                a[i + j * n] -= column[i] * a[k + j * n];
    }
}

void set_random_factors(const struct factors *f, int64_t level, uint64_t *random)
{
    for (int64_t i = 0; i < f->order; i++) {
        for (int64_t j = 0; j < f->order; j++) {
            const double re = random_gaussian(random), im = random_gaussian(random);
            const number value = i == j ? make_number(2 + fabs(re), f->kind == CHOLESKY ? 0 : im)
                                        : make_number(re, im) / (3 * sqrtl((long double)f->order));
            const bool unit_factor = f->diag == BLATRS_UNIT || (f->kind == LU && i > j);
            set_factor_entry(f, i, j,
                             scaled_number(value, unit_factor           ? 0
                                                  : f->kind == CHOLESKY ? level / 2
                                                                        : level));
        }
    }
}
