#include "substitution.h"

static long double rounded(const struct precision *p, long double x)
{
    return p->is_single ? (long double)(float)x : (long double)(double)x;
}

/* Multiplying or dividing by a power of two only moves digits. */
static bool is_power(long double x)
{
    return frexpl(fabsl(x), &(int){0}) == 0.5L;
}

/* Whether long double has made no error in sum = a - b, by Knuth's TwoSum. */
static bool is_exact_difference(long double a, long double b, long double sum)
{
    const long double back = a - sum;
    return (a - (sum + back)) + (back - b) == 0;
}

/* One part of a numerator. */
struct sum {
    long double value, size, inherited;
    int64_t terms;
    bool exact;
};

static struct sum start_sum(const struct plain_entry *b, int part)
{
    return (struct sum){b->x[part], fabsl(b->x[part]), b->error[part], b->x[part] != 0, true};
}

/* sum -= a x, where x has that error. */
static void subtract_term(const struct precision *p, struct sum *sum, long double a, long double x,
                          long double error)
{
    if (a == 0 || (x == 0 && error == 0))
        return;
    const long double product = a * x, term = rounded(p, product);
    const long double next = rounded(p, sum->value - term);
    /* Two terms have one sum in any order. */
    sum->exact = ++sum->terms <= 2 && sum->exact && is_power(a) && term == product &&
                 is_exact_difference(sum->value, term, next);
    sum->value = next;
    sum->size += fabsl(product);
    sum->inherited += fabsl(a) * error;
}

static long double error_of(const struct precision *p, const struct sum *sum, bool exact_quotient)
{
    if (sum->inherited == 0 && (sum->size == 0 || (sum->exact && exact_quotient)))
        return 0;
    return sum->inherited + 4 * (long double)(sum->terms + 3) *
                                (p->roundoff * (sum->size + sum->inherited) + p->smallest);
}

static struct plain_entry quotient(const struct precision *p, const struct sum r[2], number pivot)
{
    const long double d[] = {rounded(p, creall(pivot)), rounded(p, cimagl(pivot))};
    const long double square = d[0] * d[0] + d[1] * d[1];
    const bool mixes = d[0] != 0 && d[1] != 0;
    const bool moves_digits = !mixes && is_power(d[0] + d[1]) && make_number(d[0], d[1]) == pivot;
    struct plain_entry x;
    for (int part = 0; part < 2; part++) {
        const struct sum *own = &r[part], *other = &r[1 - part];
        const long double value =
            (own->value * d[0] + (part == 0 ? other->value : -other->value) * d[1]) / square;
        x.x[part] = rounded(p, value);
        const bool exact = moves_digits && x.x[part] == value;
        long double error =
            (error_of(p, own, exact) * fabsl(d[0]) + error_of(p, other, exact) * fabsl(d[1])) /
            square;
        /* The ratio of the pivot's parts may underflow, and so may its product with a numerator. */
        if (mixes && r[0].size + r[1].size > 0)
            error += 2 * p->smallest * (1 + r[0].size + r[1].size) / sqrtl(square);
        x.error[part] = isfinite(x.x[part]) && isfinite(square) &&
                                r[0].size + r[1].size <= p->largest && !isnan(error)
                            ? error + (error > 0 ? p->smallest : 0)
                            : INFINITY;
    }
    return x;
}

static void substitute(const struct precision *p, const struct triangles *t, int f,
                       struct plain_entry *x)
{
    const int parts = 1 + p->is_complex;
    for (int64_t i = 0; i < t->order; i++) {
        const number *row = t->factor[f].t + row_start(&t->factor[f], i);
        struct plain_entry *own = &x[place(t, f, i)];
        struct sum r[2] = {{0}};
        for (int part = 0; part < parts; part++) {
            r[part] = start_sum(own, part);
            for (int64_t j = t->factor[f].first[i]; j < i; j++) {
                const struct plain_entry *earlier = &x[place(t, f, j)];
                subtract_term(p, &r[part], creall(row[j]), earlier->x[part], earlier->error[part]);
                subtract_term(p, &r[part], part == 0 ? -cimagl(row[j]) : cimagl(row[j]),
                              earlier->x[1 - part], earlier->error[1 - part]);
            }
        }
        *own = quotient(p, r, row[i]);
    }
}

/* There is no one plain way to divide by a pivot of order 2. */
static void divide_by_d(const struct precision *p, const struct triangles *t, struct plain_entry *x)
{
    for (int64_t k = 0; k < t->order; k += t->d[k].size) {
        const struct sum r[] = {start_sum(&x[k], 0), start_sum(&x[k], 1)};
        if (t->d[k].size == 1)
            x[k] = quotient(p, r, t->d[k].determinant);
        else
            x[k] = x[k + 1] = (struct plain_entry){{0, 0}, {INFINITY, INFINITY}};
    }
}

void solve_plainly(const struct precision *p, const struct triangles *t, const number *b,
                   struct plain_entry *x)
{
    for (int64_t i = 0; i < t->order; i++)
        x[i] = (struct plain_entry){{creall(b[i]), cimagl(b[i])}};
    for (int f = 0; f < t->count; f++) {
        if (f == 1 && t->d)
            divide_by_d(p, t, x);
        substitute(p, t, f, x);
    }
}
