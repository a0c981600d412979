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

struct triangles new_triangles(const struct system *first, const struct product *product)
{
    struct triangles t = {first->order, .finite = true};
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

void solve_exactly(const struct triangles *t, const number *b, struct reference *x)
{
    for (int64_t i = 0; i < t->order; i++)
        x[i] = is_finite(b[i]) ? (struct reference){b[i], modulus(b[i])}
                               : (struct reference){.taint = TAINTED};
    for (int f = 0; f < t->count; f++)
        substitute(t, f, x);
}

long double substitution_tolerance(const struct precision *p, const struct triangles *t)
{
    return 4 * (long double)(t->count * (t->order + 2)) * p->roundoff;
}
