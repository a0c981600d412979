#include "reference.h"

#include "tap.h"

#include <stdlib.h>

static void set_pivots(struct triangles *t, int f, const struct system *s, number shift)
{
    for (int64_t i = 0; i < s->order; i++) {
        const number pivot = coefficient(s, i, i) - shift;
        t->factor[f].t[row_start(&t->factor[f], i) + i] = pivot;
        t->factor[f].modulus[row_start(&t->factor[f], i) + i] = modulus(pivot);
        t->singular |= pivot == 0;
    }
}

void shift_pivots(struct triangles *t, const struct system *s, number shift)
{
    t->singular = false;
    set_pivots(t, 0, s, shift);
}

/* Interchanges spread the L of a band LU over its whole triangle. */
static int64_t band_of(const struct system *s, const struct product *product)
{
    if (!product || !product->ab)
        return s->ab ? s->band : s->order;
    if (!product->pivots)
        return product->kl;
    return s->v.uplo == BLATRS_UPPER ? product->kl + product->ku : product->kl > 0 ? s->order : 0;
}

static void load_factor(struct triangles *t, const struct system *s, int64_t band)
{
    const int64_t n = s->order;
    struct factor *f = &t->factor[t->count];
    f->band = band;
    f->t = allocate(row_start(f, n) + n, sizeof *f->t);
    f->modulus = allocate(row_start(f, n) + n, sizeof *f->modulus);
    f->first = allocate(n, sizeof *f->first);
    for (int64_t i = 0; i < n; i++) {
        f->first[i] = i > band ? i - band : 0;
        for (int64_t j = f->first[i]; j <= i; j++) {
            const number value = coefficient(s, i, j);
            if (value == 0 && f->first[i] == j && j < i) {
                f->first[i]++;
                continue;
            }
            f->t[row_start(f, i) + j] = value;
            f->modulus[row_start(f, i) + j] = modulus(value);
            t->finite &= is_finite(value);
        }
    }
    set_pivots(t, t->count++, s, 0);
}

/* a[0] b[0] + ... + a[3] b[3], which is zero only if it is exactly so. */
static long double exact_products(const long double a[4], const long double b[4])
{
    long double terms[8], sum = 0;
    for (int i = 0; i < 8; i++) {
        const long double product = a[i / 2] * b[i / 2];
        terms[i] = i % 2 ? fmal(a[i / 2], b[i / 2], -product) : product;
        for (int j = 0; j < i; j++) {
            const long double total = terms[i] + terms[j], back = total - terms[i];
            terms[j] = (terms[i] - (total - back)) + (terms[j] - back);
            terms[i] = total;
        }
    }
    for (int i = 0; i < 8; i++)
        sum += terms[i];
    return sum;
}

static struct block_pivot block_pivot_at(const struct system *s, bool hermitian, int64_t k,
                                         int64_t size)
{
    const int64_t last = k + size - 1;
    const number a = hermitian ? creall(coefficient(s, k, k)) : coefficient(s, k, k),
                 c = hermitian ? creall(coefficient(s, last, last)) : coefficient(s, last, last),
                 below = coefficient(s, last, k), above = hermitian ? conjl(below) : below;
    if (size == 1)
        return (struct block_pivot){1, {{a}}, a};
    const long double left[] = {creall(a), cimagl(a), -creall(above), -cimagl(above)};
    return (struct block_pivot){
        2,
        {{a, above}, {below, c}},
        make_number(exact_products(left, (long double[]){creall(c), -cimagl(c), creall(below),
                                                         -cimagl(below)}),
                    exact_products(left, (long double[]){cimagl(c), creall(c), cimagl(below),
                                                         creall(below)}))};
}

/* Each interchange is made in the earlier columns too. */
static void load_indefinite(struct triangles *t, const struct system *s,
                            const struct product *product)
{
    const int64_t n = s->order;
    struct system l = new_system(
        s->p,
        (struct variant){BLATRS_ROW_MAJOR, BLATRS_LEFT, BLATRS_LOWER, BLATRS_NO_TRANS, BLATRS_UNIT},
        n, 0, 0);
    t->d = allocate(n, sizeof *t->d);
    for (int64_t i = 0; i < n; i++)
        for (int64_t j = 0; j < i; j++)
            set_coefficient(&l, i, j, coefficient(s, i, j));
    for (int64_t k = 0; k < n; k += t->d[k].size) {
        const struct indefinite_pivot pivot = indefinite_pivot_at(s, product, k);
        const int64_t last = k + pivot.size - 1;
        t->d[k] = block_pivot_at(s, product->hermitian, k, pivot.size);
        t->finite &= is_finite(t->d[k].determinant);
        t->singular |= t->d[k].determinant == 0;
        set_coefficient(&l, last, k, 0);
        for (int64_t j = 0; j < k && pivot.other != last; j++) {
            const number kept = coefficient(&l, last, j);
            set_coefficient(&l, last, j, coefficient(&l, pivot.other, j));
            set_coefficient(&l, pivot.other, j, kept);
        }
    }
    load_factor(t, &l, n);
    l.v.trans = product->hermitian ? BLATRS_CONJ_TRANS : BLATRS_TRANS;
    load_factor(t, &l, n);
    free_system(&l);
}

struct triangles new_triangles(const struct system *first, const struct product *product)
{
    struct triangles t = {first->order, .finite = true};
    if (product && product->indefinite) {
        load_indefinite(&t, first, product);
        return t;
    }
    load_factor(&t, first, band_of(first, product));
    if (product)
        load_factor(&t, &product->second, band_of(&product->second, product));
    return t;
}

void free_triangles(struct triangles *t)
{
    for (struct factor *f = t->factor; f < t->factor + t->count; f++) {
        free(f->t);
        free(f->modulus);
        free(f->first);
    }
    free(t->d);
}

static void taint(struct reference *r, enum taint how)
{
    r->taint = how > r->taint ? how : r->taint;
}

/* sum -= a x */
static void subtract_term(struct reference *sum, number a, long double a_modulus,
                          const struct reference *x)
{
    const bool finite = isfinite(a_modulus);
    if (x->taint == UNDEFINED && a != 0 && sum->taint != TAINTED) {
        sum->taint = UNDEFINED;
        return;
    }
    if (!finite || x->taint == TAINTED) {
        taint(sum, a == 0 || (x->bound == 0 && x->taint != TAINTED) ? THROUGH_ZERO : TAINTED);
        return;
    }
    const long double bound = a_modulus * x->bound;
    if (bound == 0)
        return;
    if (sum->bound == 0 || x->exponent > sum->exponent) {
        sum->x = scaled_number(sum->x, sum->exponent - x->exponent);
        sum->bound = scaled(sum->bound, sum->exponent - x->exponent);
        sum->exponent = x->exponent;
    }
    sum->x -= scaled_number(times(a, x->x), x->exponent - sum->exponent);
    sum->bound += scaled(bound, x->exponent - sum->exponent);
}

static struct reference quotient(struct reference r, number pivot, long double pivot_modulus)
{
    if (!isfinite(pivot_modulus) || pivot == 0)
        return (struct reference){.taint = isinf(pivot_modulus) ? r.taint : TAINTED};
    const long double bound = r.bound / pivot_modulus;
    const int64_t step = 2048, excess = bound == 0 ? 0 : ilogbl(bound) / step * step;
    return (struct reference){scaled_number(r.x / pivot, -excess), scaled(bound, -excess),
                              r.exponent + excess, r.taint};
}

static void substitute(const struct triangles *t, int f, struct reference *x)
{
    const struct factor *factor = &t->factor[f];
    for (int64_t i = 0, last_tainted = -1; i < t->order; i++) {
        const number *row = factor->t + row_start(factor, i);
        const long double *moduli = factor->modulus + row_start(factor, i);
        struct reference sum = x[place(t, f, i)];
        if (last_tainted >= 0 && i - last_tainted <= factor->band)
            taint(&sum, THROUGH_ZERO);
        for (int64_t j = factor->first[i]; j < i; j++)
            subtract_term(&sum, row[j], moduli[j], &x[place(t, f, j)]);
        x[place(t, f, i)] = sum = quotient(sum, row[i], moduli[i]);
        last_tainted = sum.taint != UNTAINTED ? i : last_tainted;
    }
}

/* x = inv(D) r, for a pivot of order 2. Its bound allows for errors in D too. */
static void divide_by_block(const struct block_pivot *d, struct reference r[2])
{
    const long double size = modulus(d->determinant);
    if (!(isfinite(size) && size > 0) || r[0].taint != UNTAINTED || r[1].taint != UNTAINTED) {
        /* An infinite pivot may make its unknowns zero, or leave one to the other pivot. */
        for (int i = 0; i < 2; i++)
            r[i] = (struct reference){.taint =
                                          size == 0 || r[i].taint == TAINTED ? TAINTED : UNDEFINED};
        return;
    }
    struct reference x[2];
    for (int round = 0; round < 2; round++) {
        for (int i = 0; i < 2; i++) {
            const number own = d->entry[1 - i][1 - i], other = d->entry[i][1 - i];
            struct reference sum = {0};
            subtract_term(&sum, -own, modulus(own), &r[i]);
            subtract_term(&sum, other, modulus(other), &r[1 - i]);
            x[i] = quotient(sum, d->determinant, size);
        }
        for (int i = 0; i < 4 && round == 0; i++)
            subtract_term(&r[i / 2], 0, modulus(d->entry[i / 2][i % 2]),
                          &(struct reference){0, modulus(x[i % 2].x), x[i % 2].exponent});
    }
    r[0] = x[0];
    r[1] = x[1];
}

static void divide_by_d(const struct triangles *t, struct reference *x)
{
    for (int64_t k = 0; k < t->order; k += t->d[k].size) {
        if (t->d[k].size == 2)
            divide_by_block(&t->d[k], &x[k]);
        else
            x[k] = quotient(x[k], t->d[k].determinant, modulus(t->d[k].determinant));
    }
}

void solve_exactly(const struct triangles *t, const number *b, struct reference *x)
{
    for (int64_t i = 0; i < t->order; i++)
        x[i] = is_finite(b[i]) ? (struct reference){b[i], modulus(b[i])}
                               : (struct reference){.taint = TAINTED};
    for (int f = 0; f < t->count; f++) {
        if (f == 1 && t->d)
            divide_by_d(t, x);
        substitute(t, f, x);
    }
}

long double substitution_tolerance(const struct precision *p, const struct triangles *t)
{
    return 4 * (long double)(stages_of(t) * (t->order + 2)) * p->roundoff;
}
