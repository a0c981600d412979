#include "eigenvectors.h"

#include "bartels_stewart.h"
#include "tap.h"

#include <inttypes.h>
#include <omp.h>
#include <stdlib.h>
#include <string.h>

void *vectors_by(lapack *library, const char *name, const struct schur *t, bool left, char howmny,
                 int64_t only)
{
    const int64_t n = t->order;
    int32_t *select = allocate(n, sizeof *select);
    void *v = allocate(n * n, t->p->size), *work = allocate(4 * n + 1, t->p->size);
    select[only] = 1;
    for (int64_t i = 0; i < n && howmny == 'B'; i++)
        put(t->p, v, i + i * n, 1);
    struct trevc_call c = {.function = library(t->p, name),
                           .blocked = strcmp(name, "trevc3") == 0,
                           .side = left ? 'L' : 'R',
                           .howmny = howmny,
                           .select = select,
                           .vl = v,
                           .vr = v,
                           .ldvl = n,
                           .ldvr = n,
                           .mm = n,
                           .work = work,
                           .lwork = 3 * n};
    if (call_trevc(t, &c) != 0)
        memset(v, 0xff, (size_t)(n * n * t->p->size));
    free(select);
    free(work);
    return v;
}

/* Of T for right vectors, and of its adjoint for left ones. */
static number entry_on_side(const struct schur *t, bool left, int64_t i, int64_t j)
{
    return left ? conjl(schur_entry(t, j, i)) : schur_entry(t, i, j);
}

/* The vector is 1 in row k, and solves a Sylvester equation of one column in the rows beyond. */
static struct true_unknown *true_vector(const struct schur *t, bool left, int64_t k)
{
    const int64_t rows = order_of_pivot(t, k), first = left ? k + rows : 0;
    const int64_t count = left ? t->order - first : k;
    struct true_unknown *x = allocate(t->order, sizeof *x);
    number lambda = entry_on_side(t, left, k, k);
    x[k].x = 1;
    if (rows == 2) {
        const long double im =
            sqrtl(-creall(schur_entry(t, k, k + 1)) * creall(schur_entry(t, k + 1, k)));
        lambda = make_number(creall(lambda), left ? -im : im);
        x[k + 1].x = make_number(0, cimagl(lambda)) / entry_on_side(t, left, k, k + 1);
    }
    const struct quasi_triangle l = {allocate(count * count, sizeof(number)), count, !left};
    number *c = allocate(count, sizeof *c);
    for (int64_t i = 0; i < count; i++) {
        for (int64_t j = 0; j < count; j++)
            l.t[i * count + j] = entry_on_side(t, left, first + i, first + j);
        for (int64_t j = k; j < k + rows; j++)
            c[i] -= times(entry_on_side(t, left, first + i, j), x[j].x);
    }
    struct true_unknown *rest =
        solve_by_blocks(t->p, &l, &(struct quasi_triangle){&(number){-lambda}, 1}, c, 0);
    memcpy(x + first, rest, (size_t)count * sizeof *x);
    free(rest);
    free(c);
    free(l.t);
    return x;
}

long double eigenvector_error(const struct schur *t, bool left, int64_t k, const void *v)
{
    const int64_t n = t->order;
    struct true_unknown *x = true_vector(t, left, k);
    int64_t top = k;
    long double allowed = 0, worst = 0;
    for (int64_t i = 0; i < n; i++) {
        top = modulus(x[i].x) > modulus(x[top].x) ? i : top;
        allowed = isfinite(x[i].error) ? fmaxl(allowed, x[i].error) : INFINITY;
    }
    allowed = 4 * allowed / modulus(x[top].x) + 16 * (long double)n * t->p->roundoff;
    for (int64_t i = 0; i < n && allowed < 0.25L; i++) {
        const number difference =
            vector_entry(t, k, v, n, i) / vector_entry(t, k, v, n, top) - x[i].x / x[top].x;
        worst = is_finite(difference) ? fmaxl(worst, modulus(difference) / allowed) : INFINITY;
    }
    free(x);
    return worst;
}

static bool is_finite_part(const struct schur *t, int64_t first, int64_t end)
{
    for (int64_t j = first; j < end; j++)
        for (int64_t i = first; i < end; i++)
            if (!is_finite(schur_entry(t, i, j)))
                return false;
    return true;
}

/* A vector depends on the corner of T that ends with its block. */
static bool is_right_vector(const struct schur *t, bool left, int64_t k, const char *v)
{
    const int64_t n = t->order, first = left ? k : 0, end = left ? n : k + order_of_pivot(t, k);
    if (!is_finite_part(t, first, end))
        return isnan(creall(get(t->p, v, first))) || tap_fail("it hides a NaN or an infinity");
    const struct schur corner = {t->p, end - first, t->ldt,
                                 (char *)t->t + first * (t->ldt + 1) * t->p->size};
    const double residual =
        eigenvector_residual(&corner, left, k - first, v + first * t->p->size, n);
    const long double error = eigenvector_error(t, left, k, v);
    return (residual <= 4 * (double)(n + 4) && error <= 1) ||
           tap_fail("its residual is %g roundoffs, and its error %Lg of the bound", residual,
                    error);
}

bool passes_eigenvectors(const struct schur *t, bool left, char howmny, int64_t only)
{
    const int64_t n = t->order, column = n * t->p->size, k = first_of_pivot(t, only);
    omp_set_num_threads(1);
    char *all = vectors_by(drop_in, "trevc3", t, left, howmny, 0),
         *alone = vectors_by(drop_in, "trevc3", t, left, 'S', only);
    omp_set_num_threads(3);
    char *threaded = vectors_by(drop_in, "trevc", t, left, howmny, 0);
    digest(t->p, all, n * n);
    bool passed =
        (memcmp(all, threaded, (size_t)(n * column)) == 0 || tap_fail("threads change the bits")) &&
        (howmny == 'B' ||
         memcmp(alone, all + k * column, (size_t)(order_of_pivot(t, k) * column)) == 0 ||
         tap_fail("vector %" PRId64 " differs when it is selected alone", k));
    /* Of a large form, a few vectors are enough. */
    for (int64_t j = 0; j < n && passed; j += order_of_pivot(t, j))
        if (n <= 16 || j == k || j == 0 || j + 2 >= n)
            passed =
                is_right_vector(t, left, j, all + j * column) || tap_fail("in vector %" PRId64, j);
    free(all);
    free(alone);
    free(threaded);
    return passed || tap_fail("%ctrevc3 on %s: order %" PRId64 ", %s, HOWMNY = %c", t->p->letter,
                              blatrs_kernel_name(), n, left ? "left" : "right", howmny);
}
