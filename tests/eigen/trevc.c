/* ?TREVC and ?TREVC3 on seeded Schur forms, with both sizes of integer. */
#define BLATRS_LAPACK_EVERY_ROUTINE
#include "blatrs_lapack.h"

#include "../support/random.h"
#include "../support/schur.h"
#include "../support/tap.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

typedef void (*routine)(void);
#define ROUTINES(p)                                                                             \
    {                                                                                           \
        (routine) p##trevc_, (routine)p##trevc3_, (routine)p##trevc_64_, (routine)p##trevc3_64_ \
    }
static const routine routines[PRECISIONS][4] = {ROUTINES(s), ROUTINES(d), ROUTINES(c), ROUTINES(z)};

enum { MOST_RESIDUAL = 16 }; /* roundoffs */

static void *all_nan(const struct schur *t, int64_t count)
{
    return memset(allocate(count, t->p->size), 0xff, (size_t)(count * t->p->size));
}

static struct trevc_call new_call(const struct schur *t, int which, char side, char howmny)
{
    const int64_t n = t->order, ld = n + 1, lwork = (t->p->is_complex ? 2 : 3) * n + (n == 0);
    return (struct trevc_call){routines[t->p - precisions][which],
                               which % 2,
                               which / 2,
                               side,
                               howmny,
                               allocate(n, sizeof(int64_t)),
                               all_nan(t, ld * n),
                               all_nan(t, ld * n),
                               ld,
                               ld,
                               n,
                               -1,
                               allocate(lwork + n + 1, t->p->size),
                               lwork};
}

static bool free_call(struct trevc_call *c, bool passed)
{
    free(c->select);
    free(c->vl);
    free(c->vr);
    free(c->work);
    return passed;
}

static char *column_of(const struct schur *t, const struct trevc_call *c, bool left, int64_t column)
{
    return (char *)(left ? c->vl : c->vr) + column * c->ldvr * t->p->size;
}

/* A small residual, the zero triangle, and untouched padding. A large form is sampled. */
static bool are_eigenvectors(const struct schur *t, const struct trevc_call *c, bool left,
                             int64_t first, int64_t end)
{
    const int64_t n = t->order;
    for (int64_t k = first; k < end; k += order_of_pivot(t, k)) {
        const void *v = column_of(t, c, left, k);
        for (int64_t i = 0; i < n; i++)
            if (!is_finite(vector_entry(t, k, v, c->ldvr, i)) ||
                ((left ? i < k : i >= k + order_of_pivot(t, k)) &&
                 vector_entry(t, k, v, c->ldvr, i) != 0))
                return tap_fail("entry %" PRId64 " of vector %" PRId64 " is wrong, left %d", i, k,
                                left);
        const double residual =
            n > 100 && k % (n / 6) > 1 ? 0 : eigenvector_residual(t, left, k, v, c->ldvr);
        if (!(residual <= MOST_RESIDUAL) || is_finite(get(t->p, v, n)))
            return tap_fail("vector %" PRId64 " has residual %g, left %d", k, residual, left);
    }
    return true;
}

static int64_t logical_at(const struct trevc_call *c, int64_t k)
{
    return c->wide ? ((int64_t *)c->select)[k] : ((int32_t *)c->select)[k];
}

/* Selected vectors on one side have the bits that they have among all on both. */
static bool selects(const struct schur *t, const struct trevc_call *all, int which, bool left,
                    uint64_t *random)
{
    struct trevc_call c = new_call(t, which, left ? 'l' : 'r', 's');
    bool *wanted = allocate(t->order + 1, sizeof *wanted);
    const double rarity = random_uniform(random, 1, (double)t->order);
    for (int64_t k = 0; k < t->order; k++) {
        const bool chosen = random_uniform(random, 0, rarity) < 1;
        wanted[first_of_pivot(t, k)] |= chosen;
        if (c.wide)
            ((int64_t *)c.select)[k] = chosen;
        else
            ((int32_t *)c.select)[k] = chosen;
    }
    bool passed = call_trevc(t, &c) == 0;
    int64_t count = 0;
    for (int64_t k = 0; k < t->order && passed; k++) {
        passed = logical_at(&c, k) == wanted[k];
        if (wanted[first_of_pivot(t, k)])
            passed &= memcmp(column_of(t, &c, left, count++), column_of(t, all, left, k),
                             (size_t)(t->order * t->p->size)) == 0;
    }
    free(wanted);
    return free_call(&c, (passed && c.m == count) ||
                             tap_fail("selected vectors differ, left %d", left));
}

/* Q has a 1 and a half in each row, so the products are easy to make. */
static bool back_transforms(const struct schur *t, const struct trevc_call *all, int which)
{
    const int64_t n = t->order;
    const number half = t->p->is_complex ? make_number(0.25, -0.25) : 0.5;
    struct trevc_call c = new_call(t, which, 'B', 'B');
    for (int left = 0; left < 2; left++)
        for (int64_t j = 0; j < n; j++)
            for (int64_t i = 0; i < n; i++)
                put(t->p, column_of(t, &c, left, j), i, (j == n - 1 - i) + (j == i / 2 ? half : 0));
    bool passed = call_trevc(t, &c) == 0 && c.m == n;
    number *product = allocate(n, sizeof *product);
    for (int left = 0; left < 2; left++) {
        for (int64_t k = 0; k < n && passed; k += order_of_pivot(t, k)) {
            const void *x = column_of(t, all, left, k);
            long double peak = 0;
            for (int64_t i = 0; i < n; i++) {
                product[i] = vector_entry(t, k, x, c.ldvr, n - 1 - i) +
                             times(half, vector_entry(t, k, x, c.ldvr, i / 2));
                peak = fmaxl(peak, fabsl(creall(product[i])) + fabsl(cimagl(product[i])));
            }
            for (int64_t i = 0; i < n && passed; i++)
                passed = size_of(vector_entry(t, k, column_of(t, &c, left, k), c.ldvr, i) -
                                 product[i] / peak) <= 32 * t->p->roundoff ||
                         tap_fail("entry %" PRId64 " of product %" PRId64 " is wrong, left %d", i,
                                  k, left);
        }
    }
    free(product);
    return free_call(&c, passed);
}

static bool check(const struct precision *p, enum form form, int64_t order, uint64_t seed)
{
    uint64_t random = seed;
    const int which = (int)(seed % 4);
    const struct schur t = new_schur(p, order, random_between(&random, 0, 2), form, &random);
    const size_t bytes = (size_t)(t.ldt * order * p->size);
    void *before = memcpy(allocate(t.ldt * order, p->size), t.t, bytes);
    struct trevc_call all = new_call(&t, which, 'B', 'A');
    const bool passed =
        call_trevc(&t, &all) == 0 && all.m == order &&
        are_eigenvectors(&t, &all, false, 0, order) && are_eigenvectors(&t, &all, true, 0, order) &&
        selects(&t, &all, 3 - which, false, &random) && selects(&t, &all, which, true, &random) &&
        back_transforms(&t, &all, which) && memcmp(before, t.t, bytes) == 0;
    free(before);
    free(t.t);
    return free_call(&all, passed || tap_fail("order %" PRId64 ", seed %#" PRIx64, order, seed));
}

static bool check_form(const struct precision *p, enum form form, int64_t count)
{
    bool passed = true;
    for (int64_t i = 0; i < count && passed; i++) {
        const uint64_t seed =
            (uint64_t)setting("BLATRS_TEST_SEED", 0) << 40 | (uint64_t)form << 32 | (uint64_t)i;
        uint64_t random = ~seed;
        passed = check(p, form,
                       i % 12 == 11 ? random_between(&random, 250, 330)
                                    : random_between(&random, 1, i % 2 ? 12 : 90),
                       seed);
    }
    return passed;
}

/* It is in the vectors that reach it, and the others are right. */
static bool shows_nan(const struct precision *p, int64_t i, int64_t j)
{
    uint64_t random = 7;
    const struct schur t = new_schur(p, 80, 0, RANDOM_FORM, &random);
    const number kept = schur_entry(&t, i, j);
    const int64_t right_end = first_of_pivot(&t, j),
                  left_first = first_of_pivot(&t, i) + order_of_pivot(&t, first_of_pivot(&t, i));
    struct trevc_call c = new_call(&t, 1, 'B', 'A');
    put(p, t.t, i + j * t.ldt, i == j ? INFINITY : NAN);
    bool passed = call_trevc(&t, &c) == 0;
    put(p, t.t, i + j * t.ldt, kept);
    passed = passed && are_eigenvectors(&t, &c, false, 0, right_end) &&
             are_eigenvectors(&t, &c, true, left_first, t.order);
    for (int64_t k = 0; k < t.order; k++)
        passed &= (k < right_end || isnan(creall(get(p, column_of(&t, &c, false, k), i)))) &&
                  (k >= left_first || isnan(creall(get(p, column_of(&t, &c, true, k), j))));
    free(t.t);
    return free_call(&c, passed);
}

/* [big 1; 0 -big]: the difference of the eigenvalues overflows, and the second vector is (0, 1). */
static bool distant_eigenvalues(const struct precision *p)
{
    double entries[8] = {0};
    const struct schur t = {p, 2, 2, entries};
    put(p, entries, 0, 0.56L * p->largest);
    put(p, entries, 2, 1);
    put(p, entries, 3, -0.56L * p->largest);
    struct trevc_call c = new_call(&t, 1, 'R', 'A');
    const void *v = column_of(&t, &c, false, 1);
    return free_call(&c, call_trevc(&t, &c) == 0 && size_of(get(p, v, 0)) < p->roundoff &&
                             get(p, v, 1) == 1);
}

/* Each fault comes on top of the last, and earlier in LAPACK's order. */
static bool reports_each_fault(const struct precision *p, int which)
{
    uint64_t random = 1;
    struct schur t = new_schur(p, 3, 0, RANDOM_FORM, &random);
    struct trevc_call c = new_call(&t, which, 'B', 'A');
    const int64_t least = c.lwork;
    c.lwork = -1;
    bool passed = !c.blocked || (call_trevc(&t, &c) == 0 && get_real(p, c.work, 0) >= least);
    c.lwork = least - 1;
    passed &= !c.blocked || call_trevc(&t, &c) == -14;
    c.lwork = least;
    int64_t *sizes[] = {&c.mm, &c.ldvr, &c.ldvl, &t.ldt, &t.order};
    const int positions[] = {11, 10, 8, 6, 4};
    for (int i = 0; i < COUNT(sizes); i++) {
        *sizes[i] = sizes[i] == &t.order ? -1 : 2;
        passed &= call_trevc(&t, &c) == -positions[i];
    }
    c.howmny = '/';
    passed &= call_trevc(&t, &c) == -2;
    c.side = '/';
    passed &=
        call_trevc(&t, &c) == -1 && !is_finite(get(p, c.vl, 0)) && !is_finite(get(p, c.vr, 0));
    free(t.t);
    return free_call(&c, passed);
}

int main(void)
{
    const int64_t count = setting("BLATRS_TEST_SYSTEMS", 48);
    EACH_PRECISION (p) {
        for (int form = 0; form < FORMS; form++)
            tap_ok(check_form(p, (enum form)form, (count + 3) / 4), "%c: %s forms", p->letter,
                   form_names[form]);
        tap_ok(check(p, STEEP_FORM, p->is_single ? 530 : 8192 / p->size + 30, 1),
               "%c: a large steep form", p->letter);
        tap_ok(shows_nan(p, 20, 50) && shows_nan(p, 33, 33) && shows_nan(p, 0, 79), "%c: NaN shows",
               p->letter);
        tap_ok(distant_eigenvalues(p), "%c: eigenvalues too far apart to subtract", p->letter);
        tap_ok(reports_each_fault(p, 0) && reports_each_fault(p, 1) && reports_each_fault(p, 2) &&
                   reports_each_fault(p, 3),
               "%c: illegal arguments, and the query", p->letter);
    }
    return tap_done();
}
