#include "oracle.h"

#include "substitution.h"
#include "tap.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

struct oracle {
    const struct system *s;
    const struct product *product; /* or null */
    const struct answer *answer;
    struct triangles t;
    number *b, *x; /* of the column being judged */
    struct reference *reference;
    struct plain_entry *plain;
};

/* A part that is surely too large to represent must be an infinity of its sign. */
static bool is_near(const struct precision *p, long double x, long double expected,
                    long double error)
{
    if (fabsl(expected) + error <= p->largest)
        return fabsl(x - expected) <= error;
    return !isnan(x) &&
           (!(fabsl(expected) - error > 2 * p->largest) || x == copysignl(INFINITY, expected));
}

static bool is_near_both(const struct precision *p, number x, number expected, long double re_error,
                         long double im_error)
{
    return (!isfinite(re_error) || is_near(p, creall(x), creall(expected), re_error)) &&
           (!isfinite(im_error) || is_near(p, cimagl(x), cimagl(expected), im_error));
}

/* Each entry is right to within its own bound, or to within the spacing of the subnormals. Where
 * plain substitution has a smaller bound, x is within that too. What is tainted must show. */
static bool is_accurate(const struct oracle *o, int64_t exponent)
{
    const struct precision *p = o->s->p;
    solve_exactly(&o->t, o->b, o->reference);
    solve_plainly(p, &o->t, o->b, o->plain);
    for (int64_t i = 0; i < o->s->order; i++) {
        const struct reference *r = &o->reference[i];
        const struct plain_entry *e = &o->plain[i];
        const number x = o->x[i], expected = scaled_number(r->x, r->exponent + exponent);
        const number plain = scaled_number(make_number(e->x[0], e->x[1]), exponent);
        const long double error =
            substitution_tolerance(p, &o->t) * scaled(r->bound, r->exponent + exponent) +
            p->smallest;
        if (r->taint == UNDEFINED || (r->taint != UNTAINTED && !is_finite(x)))
            continue;
        if (r->taint == TAINTED)
            return tap_fail("x[%" PRId64 "] hides a NaN, an infinity or a zero pivot", i);
        if (!is_near_both(p, x, expected, error, error))
            return tap_fail("x[%" PRId64 "] is %La%+Lai, expected %La%+Lai", i, creall(x),
                            cimagl(x), creall(expected), cimagl(expected));
        /* That comparison takes b for exact, which a product with alpha is not. */
        if (!o->s->alpha &&
            !is_near_both(p, x, plain, scaled(2 * e->error[0], exponent) + p->smallest,
                          scaled(2 * e->error[1], exponent) + p->smallest))
            return tap_fail("x[%" PRId64 "] is %La%+Lai, and plain substitution gets %La%+Lai", i,
                            creall(x), cimagl(x), creall(plain), cimagl(plain));
    }
    return true;
}

/* Multiplies each reference by the factor, and its bound by the factor's moduli. */
static void multiply(const struct oracle *o, int f)
{
    for (int64_t i = o->s->order - 1; i >= 0; i--) {
        struct reference sum = {0};
        for (int64_t j = o->t.factor[f].first[i]; j <= i; j++) {
            const struct reference *r = &o->reference[place(&o->t, f, j)];
            sum.x += times(o->t.factor[f].t[row_start(&o->t.factor[f], i) + j], r->x);
            sum.bound += o->t.factor[f].modulus[row_start(&o->t.factor[f], i) + j] * r->bound;
        }
        o->reference[place(&o->t, f, i)] = sum;
    }
}

static void multiply_by_d(const struct oracle *o)
{
    for (int64_t k = 0; k < o->s->order; k += o->t.d[k].size) {
        const struct block_pivot *d = &o->t.d[k];
        const struct reference x[] = {o->reference[k], o->reference[k + d->size - 1]};
        for (int64_t i = 0; i < d->size; i++)
            o->reference[k + i] = (struct reference){
                times(d->entry[i][0], x[0].x) + times(d->entry[i][1], x[1].x),
                modulus(d->entry[i][0]) * x[0].bound + modulus(d->entry[i][1]) * x[1].bound};
    }
}

/* The componentwise backward error, allowing only for the rounding of x to subnormals. */
static bool has_small_residual(const struct oracle *o, int64_t exponent)
{
    const struct precision *p = o->s->p;
    const long double tolerance =
        stages_of(&o->t) * (8 + 2 * sqrtl((long double)o->s->order)) * p->roundoff;
    for (int64_t i = 0; i < o->s->order; i++)
        o->reference[i] = (struct reference){o->x[i], tolerance * modulus(o->x[i]) + p->smallest};
    for (int f = o->t.count - 1; f >= 0; f--) {
        multiply(o, f);
        if (f == 1 && o->t.d)
            multiply_by_d(o);
    }
    for (int64_t i = 0; i < o->s->order; i++) {
        const number b = scaled_number(o->b[i], exponent);
        const long double residual = size_of(b - o->reference[i].x);
        const long double allowed = tolerance * modulus(b) + o->reference[i].bound;
        if (!(residual <= allowed))
            return tap_fail("the residual of equation %" PRId64 " is %La, and may be %La", i,
                            residual, allowed);
    }
    return true;
}

static void interchange(number *v, int64_t one, int64_t other)
{
    const number kept = v[one];
    v[one] = v[other];
    v[other] = kept;
}

/* A = P L U, so b is interchanged for A, and x for its transpose. With indefinite factors both are.
 */
static void load_column(struct oracle *o, int64_t column)
{
    const struct system *s = o->s;
    for (int64_t i = 0; i < s->order; i++) {
        o->b[i] = get(s->p, s->b, b_index(s, i, column));
        o->b[i] = s->alpha && is_finite(o->b[i]) ? times(get(s->p, s->alpha, 0), o->b[i]) : o->b[i];
        o->x[i] = solution(s, o->answer, i, column);
    }
    for (int64_t i = 0; i < s->order && o->product && o->product->pivots; i++)
        interchange(s->v.trans == BLATRS_NO_TRANS ? o->b : o->x, i, o->product->pivots[i] - 1);
    for (int64_t k = 0; k < s->order && o->t.d; k += o->t.d[k].size) {
        const struct indefinite_pivot pivot = indefinite_pivot_at(s, o->product, k);
        interchange(o->b, k + pivot.size - 1, pivot.other);
        interchange(o->x, k + pivot.size - 1, pivot.other);
    }
    if (s->shift)
        shift_pivots(&o->t, s, get(s->p, s->shift, column));
}

/* Raises `result` to what the column makes it. */
static bool judge_column(struct oracle *o, int64_t column, int *result)
{
    const struct system *s = o->s;
    const int64_t exponent = o->answer->exponent[column];
    const long double scale = get_real(s->p, o->answer->scale, column),
                      omega = scaled(1, s->p->omega);
    bool finite_input = o->t.finite && (!s->shift || is_finite(get(s->p, s->shift, column)));
    bool finite_x = true, has_nan = false;
    long double peak = 0;
    load_column(o, column);
    for (int64_t i = 0; i < s->order; i++) {
        finite_input &= is_finite(o->b[i]);
        finite_x &= is_finite(o->x[i]);
        has_nan |= isnan(creall(o->x[i])) || isnan(cimagl(o->x[i]));
        peak = fmaxl(peak, size_of(o->x[i]));
    }

    const long double power = scaled(1, exponent);
    const int own = !finite_input ? BLATRS_NONFINITE : o->t.singular ? BLATRS_SINGULAR : BLATRS_OK;
    *result = own > *result ? own : *result;
    bool right;
    if (!finite_input) {
        right = has_nan && scale == 1 && exponent == 0;
    } else if (!finite_x || peak > omega || scale != (power < s->p->smallest ? 0 : power)) {
        right = false;
    } else if (o->t.singular) {
        right = exponent == BLATRS_EXPONENT_SINGULAR && peak > 0 && has_small_residual(o, exponent);
    } else {
        right = exponent != BLATRS_EXPONENT_SINGULAR &&
                (exponent == 0 || (exponent < 0 && peak > omega / 2)) &&
                has_small_residual(o, exponent) && is_accurate(o, exponent);
    }
    return right || tap_fail("column %" PRId64 ": max|x| %La, scale %La, exponent %" PRId64, column,
                             peak, scale, exponent);
}

static bool judge_values(struct oracle *o, int64_t column)
{
    load_column(o, column);
    return is_accurate(o, 0) || tap_fail("in column %" PRId64, column);
}

/* A column with the same input and output as one near the start needs no second verdict. */
static bool repeats(const struct oracle *o, int64_t column)
{
    const struct system *s = o->s;
    for (int64_t model = 0; model < column && model < 8; model++)
        if (same_input(s, model, column) && same_output(s, o->answer, model, o->answer, column))
            return true;
    return false;
}

static bool padding_is_untouched(const struct system *s, const struct answer *answer)
{
    const int64_t length =
        (s->v.layout == BLATRS_COL_MAJOR) == (s->v.side == BLATRS_LEFT) ? s->order : s->columns;
    for (int64_t start = length; start < s->b_count; start += s->ldb)
        if (memcmp((char *)answer->x + start * s->p->size, (char *)s->b + start * s->p->size,
                   (size_t)((s->ldb - length) * s->p->size)) != 0)
            return tap_fail("the padding at %" PRId64 " was written", start);
    return true;
}

static bool judge(const struct system *s, const struct product *product,
                  const struct answer *answer, bool has_scales)
{
    const int64_t n = s->order;
    struct oracle o = {s,
                       product,
                       answer,
                       new_triangles(s, product),
                       .b = allocate(n, sizeof(number)),
                       .x = allocate(n, sizeof(number)),
                       .reference = allocate(n, sizeof(struct reference)),
                       .plain = allocate(n, sizeof(struct plain_entry))};
    bool kept = padding_is_untouched(s, answer);
    int expected = BLATRS_OK;
    for (int64_t column = 0; column < s->columns && kept; column++)
        kept = repeats(&o, column) ||
               (has_scales ? judge_column(&o, column, &expected) : judge_values(&o, column));
    if (kept && has_scales && answer->result != expected)
        kept = tap_fail("the result is %d, expected %d", answer->result, expected);
    if (!kept)
        describe_system(s);

    free_triangles(&o.t);
    free(o.b);
    free(o.x);
    free(o.reference);
    free(o.plain);
    return kept;
}

bool product_keeps_promises(const struct system *s, const struct product *product,
                            const struct answer *answer)
{
    return judge(s, product, answer, true);
}

bool has_ieee_values(const struct system *s, const struct product *product,
                     const struct answer *answer)
{
    return judge(s, product, answer, false);
}

bool keeps_promises(const struct system *s, const struct answer *answer)
{
    return product_keeps_promises(s, NULL, answer);
}
