#include "schur.h"

#include "random.h"
#include "tap.h"

#include <stdlib.h>
#include <string.h>

const char *const form_names[FORMS] = {"random",   "steep", "graded", "defective",      "clustered",
                                       "decaying", "huge",  "tiny",   "the whole range"};

static number form_entry(const struct precision *p, enum form form, int64_t n, int64_t i, int64_t j,
                         int64_t level, uint64_t *random)
{
    const double re = random_uniform(random, -1, 1);
    const number any = make_number(re, random_uniform(random, -1, 1));
    switch (form) {
    case STEEP_FORM:
        return i == j ? i + 1 : 4 * n;
    case GRADED_FORM:
        return scaled_number(any, (n - i - j) * (p->highest - 2) / n);
    case DEFECTIVE_FORM:
        return i == j ? level % 2 : j == i + 1 ? 1 : level % 3 ? any : 0;
    case CLUSTERED_FORM:
        return i == j ? 1 + 4 * p->roundoff * (long double)random_between(random, 0, 3) : any;
    case DECAYING_FORM:
        return i == j ? i + any : j <= i + 2 ? scaled_number(any, -level % 40) : 0;
    case HUGE_FORM:
        return any * p->largest;
    case TINY_FORM:
        return scaled_number(any, p->lowest + p->digits + level % (3 * (int64_t)p->digits) - 10);
    case WHOLE_RANGE_FORM:
        return scaled_number(any, random_between(random, p->lowest, p->highest - 1));
    default:
        return i == j ? any * sqrtl((long double)n) : any;
    }
}

struct schur new_schur(const struct precision *p, int64_t order, int64_t padding, enum form form,
                       uint64_t *random)
{
    const int64_t ldt = (order > 0 ? order : 1) + padding, level = random_between(random, 0, 1000);
    const struct schur t = {
        p, order, ldt,
        memset(allocate(ldt * order, p->size), 0xff, (size_t)(ldt * order * p->size))};
    for (int64_t j = 0; j < order; j++)
        for (int64_t i = 0; i <= j + !p->is_complex && i < order; i++)
            put(p, t.t, i + j * ldt, i > j ? 0 : form_entry(p, form, order, i, j, level, random));
    for (int64_t k = 0; k + 1 < order && !p->is_complex; k++) {
        const long double above = get_real(p, t.t, k + (k + 1) * ldt);
        if (above == 0 || !one_in(random, 3))
            continue;
        const long double size = form == DEFECTIVE_FORM ? 1
                                 : form == STEEP_FORM
                                     ? 0.25L / (long double)order
                                     : size_of(form_entry(p, form, order, k, k + 1, level, random));
        put(p, t.t, k + 1 + k * ldt, -copysignl(fmaxl(size, p->smallest), above));
        put(p, t.t, (k + 1) * (ldt + 1), get(p, t.t, k * (ldt + 1)));
        k++;
    }
    return t;
}

number schur_entry(const struct schur *t, int64_t i, int64_t j)
{
    return i > j + !t->p->is_complex ? 0 : get(t->p, t->t, i + j * t->ldt);
}

int64_t first_of_pivot(const struct schur *t, int64_t k)
{
    return k > 0 && schur_entry(t, k, k - 1) != 0 ? k - 1 : k;
}

int64_t order_of_pivot(const struct schur *t, int64_t k)
{
    return k + 1 < t->order && schur_entry(t, k + 1, k) != 0 ? 2 : 1;
}

number vector_entry(const struct schur *t, int64_t k, const void *v, int64_t ldv, int64_t i)
{
    return order_of_pivot(t, k) == 1
               ? get(t->p, v, i)
               : make_number(get_real(t->p, v, i), get_real(t->p, v, i + ldv));
}

double eigenvector_residual(const struct schur *t, bool left, int64_t k, const void *v, int64_t ldv)
{
    const int64_t n = t->order;
    number lambda = schur_entry(t, k, k);
    if (order_of_pivot(t, k) == 2)
        lambda = make_number(creall(lambda), sqrtl(-creall(schur_entry(t, k, k + 1)) *
                                                   creall(schur_entry(t, k + 1, k))));
    number *x = allocate(2 * n, sizeof *x), *residual = x + n;
    long double peak = 0, sum = 0, largest = 0, worst = 0;
    for (int64_t i = 0; i < n; i++) {
        x[i] = vector_entry(t, k, v, ldv, i);
        x[i] = left ? conjl(x[i]) : x[i];
        residual[i] = -times(lambda, x[i]);
        peak = fmaxl(peak, fabsl(creall(x[i])) + fabsl(cimagl(x[i])));
        sum += size_of(x[i]);
    }
    for (int64_t j = 0; j < n; j++) {
        for (int64_t i = 0; i <= j + 1 && i < n; i++) {
            const number a = schur_entry(t, i, j);
            largest = size_of(a) > largest ? size_of(a) : largest;
            residual[left ? j : i] += times(a, x[left ? i : j]);
        }
    }
    for (int64_t i = 0; i < n; i++)
        worst = is_finite(residual[i]) ? fmaxl(worst, size_of(residual[i])) : INFINITY;
    free(x);
    if (!(fabsl(peak - 1) <= 4 * t->p->roundoff))
        return NAN;
    return worst == 0 ? 0 : (double)(worst / (largest * sum * t->p->roundoff));
}

/* Every argument is a pointer, so the routines differ only in how many they take. */
typedef void *any;
typedef void with_14(any, any, any, any, any, any, any, any, any, any, any, any, any, any, size_t,
                     size_t);
typedef void with_15(any, any, any, any, any, any, any, any, any, any, any, any, any, any, any,
                     size_t, size_t);
typedef void with_17(any, any, any, any, any, any, any, any, any, any, any, any, any, any, any, any,
                     any, size_t, size_t);

int64_t call_trevc(const struct schur *t, struct trevc_call *c)
{
    enum { N, LDT, LDVL, LDVR, MM, M, LWORK, LRWORK, INFO, INTEGERS };
    int64_t wide[INTEGERS] = {
        t->order, t->ldt, c->ldvl, c->ldvr, c->mm, -1, c->lwork, t->order > 0 ? t->order : 1, 99};
    int32_t narrow[INTEGERS];
    any at[INTEGERS];
    for (int i = 0; i < INTEGERS; i++) {
        narrow[i] = (int32_t)wide[i];
        at[i] = c->wide ? (any)&wide[i] : (any)&narrow[i];
    }
    any rwork = (char *)c->work + (c->lwork > 0 ? c->lwork : 1) * t->p->size;
#define FIRST_13                                                                             \
    &c->side, &c->howmny, c->select, at[N], t->t, at[LDT], c->vl, at[LDVL], c->vr, at[LDVR], \
        at[MM], at[M], c->work
    if (c->blocked && t->p->is_complex)
        ((with_17 *)c->function)(FIRST_13, at[LWORK], rwork, at[LRWORK], at[INFO], 1, 1);
    else if (c->blocked || t->p->is_complex)
        ((with_15 *)c->function)(FIRST_13, c->blocked ? at[LWORK] : rwork, at[INFO], 1, 1);
    else
        ((with_14 *)c->function)(FIRST_13, at[INFO], 1, 1);
    c->m = c->wide ? wide[M] : narrow[M];
    return c->wide ? wide[INFO] : narrow[INFO];
}
