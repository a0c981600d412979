#include "oracle.h"

#include "tap.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

/* An entry of the true solution, and of inv(M) |b|, where M is the comparison matrix. The second
 * bounds the error of substitution, and is the modulus of the first if nothing cancels. Both are
 * times 2^exponent, which moves only in large steps. */
struct reference {
    number x;
    long double bound;
    int64_t exponent;
};

struct oracle {
    const struct system *s;
    const struct answer *answer;
    number *t; /* the triangle, by rows */
    long double *t_modulus;
    bool finite, singular;
    number *b, *x; /* of the column being judged */
    long double *x_modulus;
    struct reference *reference;
};

static int64_t row_start(int64_t i)
{
    return i * (i + 1) / 2;
}

static void accumulate(struct reference *sum, number x, long double bound, int64_t exponent)
{
    if (bound == 0)
        return;
    if (sum->bound == 0 || exponent > sum->exponent)
        *sum = (struct reference){scaled_number(sum->x, sum->exponent - exponent),
                                  scaled(sum->bound, sum->exponent - exponent), exponent};
    sum->x += scaled_number(x, exponent - sum->exponent);
    sum->bound += scaled(bound, exponent - sum->exponent);
}

static void substitute(const struct oracle *o)
{
    for (int64_t i = 0; i < o->s->order; i++) {
        const number *row = o->t + row_start(i);
        const long double *row_modulus = o->t_modulus + row_start(i);
        struct reference sum = {o->b[i], modulus(o->b[i]), 0};
        for (int64_t j = 0; j < i; j++) {
            const struct reference *r = &o->reference[j];
            accumulate(&sum, -times(row[j], r->x), row_modulus[j] * r->bound, r->exponent);
        }
        sum.x /= row[i];
        sum.bound /= row_modulus[i];
        const int64_t step = 2048, excess = sum.bound == 0 ? 0 : ilogbl(sum.bound) / step * step;
        o->reference[i] = (struct reference){scaled_number(sum.x, -excess),
                                             scaled(sum.bound, -excess), sum.exponent + excess};
    }
}

/* Each entry is right to within its own bound, or to within the spacing of the subnormals. */
static bool is_accurate(const struct oracle *o, int64_t exponent)
{
    const struct precision *p = o->s->p;
    const long double tolerance = 4 * (long double)(o->s->order + 2) * p->roundoff;
    substitute(o);
    for (int64_t i = 0; i < o->s->order; i++) {
        const struct reference *r = &o->reference[i];
        const long double bound = scaled(r->bound, r->exponent + exponent);
        const number expected = scaled_number(r->x, r->exponent + exponent);
        if (isfinite(bound) && !(size_of(o->x[i] - expected) <= tolerance * bound + p->smallest))
            return tap_fail("x[%" PRId64 "] is %La%+Lai, expected %La%+Lai", i, creall(o->x[i]),
                            cimagl(o->x[i]), creall(expected), cimagl(expected));
    }
    return true;
}

/* The componentwise backward error, allowing only for the rounding of x to subnormals. */
static bool has_small_residual(const struct oracle *o, int64_t exponent)
{
    const struct precision *p = o->s->p;
    const long double tolerance = (8 + 2 * sqrtl((long double)o->s->order)) * p->roundoff;
    for (int64_t i = 0; i < o->s->order; i++) {
        number residual = scaled_number(o->b[i], exponent);
        long double allowed = tolerance * modulus(residual);
        for (int64_t j = 0; j <= i; j++) {
            residual -= times(o->t[row_start(i) + j], o->x[j]);
            allowed += o->t_modulus[row_start(i) + j] * (tolerance * o->x_modulus[j] + p->smallest);
        }
        if (!(size_of(residual) <= allowed))
            return tap_fail("the residual of equation %" PRId64 " is %La, and may be %La", i,
                            size_of(residual), allowed);
    }
    return true;
}

static bool judge_column(const struct oracle *o, int64_t column, bool *spoilt)
{
    const struct system *s = o->s;
    const int64_t exponent = o->answer->exponent[column];
    const long double scale = get_real(s->p, o->answer->scale, column),
                      omega = scaled(1, s->p->omega);
    bool finite_input = o->finite, finite_x = true, has_nan = false;
    long double peak = 0;
    for (int64_t i = 0; i < s->order; i++) {
        o->b[i] = get(s->p, s->b, b_index(s, i, column));
        o->x[i] = solution(s, o->answer, i, column);
        o->x_modulus[i] = modulus(o->x[i]);
        finite_input &= is_finite(o->b[i]);
        finite_x &= is_finite(o->x[i]);
        has_nan |= isnan(creall(o->x[i])) || isnan(cimagl(o->x[i]));
        peak = fmaxl(peak, size_of(o->x[i]));
    }

    const long double power = scaled(1, exponent);
    bool right;
    if (!finite_input) {
        *spoilt = true;
        right = has_nan && scale == 1 && exponent == 0;
    } else if (!finite_x || peak > omega || scale != (power < s->p->smallest ? 0 : power)) {
        right = false;
    } else if (o->singular) {
        right = exponent == BLATRS_EXPONENT_SINGULAR && peak > 0 && has_small_residual(o, exponent);
    } else {
        right = exponent != BLATRS_EXPONENT_SINGULAR &&
                (exponent == 0 || (exponent < 0 && peak > omega / 2)) &&
                has_small_residual(o, exponent) && is_accurate(o, exponent);
    }
    return right || tap_fail("column %" PRId64 ": max|x| %La, scale %La, exponent %" PRId64, column,
                             peak, scale, exponent);
}

static bool same_entries(const struct system *s, const char *array, int64_t one, int64_t other)
{
    for (int64_t i = 0; i < s->order; i++)
        if (memcmp(array + b_index(s, i, one) * s->p->size,
                   array + b_index(s, i, other) * s->p->size, (size_t)s->p->size) != 0)
            return false;
    return true;
}

/* A column with the same input and output as one near the start needs no second verdict. */
static bool repeats(const struct oracle *o, int64_t column)
{
    const struct system *s = o->s;
    for (int64_t model = 0; model < column && model < 8; model++)
        if (o->answer->exponent[model] == o->answer->exponent[column] &&
            get_real(s->p, o->answer->scale, model) == get_real(s->p, o->answer->scale, column) &&
            same_entries(s, s->b, model, column) && same_entries(s, o->answer->x, model, column))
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

bool keeps_promises(const struct system *s, const struct answer *answer)
{
    const int64_t n = s->order;
    struct oracle o = {s,
                       answer,
                       allocate(row_start(n), sizeof(number)),
                       allocate(row_start(n), sizeof(long double)),
                       true,
                       false,
                       allocate(n, sizeof(number)),
                       allocate(n, sizeof(number)),
                       allocate(n, sizeof(long double)),
                       allocate(n, sizeof(struct reference))};
    for (int64_t i = 0; i < n; i++) {
        for (int64_t j = 0; j <= i; j++) {
            const number value = coefficient(s, i, j);
            o.t[row_start(i) + j] = value;
            o.t_modulus[row_start(i) + j] = modulus(value);
            o.finite &= is_finite(value);
            o.singular |= i == j && value == 0;
        }
    }

    bool kept = padding_is_untouched(s, answer), spoilt = false;
    for (int64_t column = 0; column < s->columns && kept; column++)
        kept = repeats(&o, column) || judge_column(&o, column, &spoilt);
    const int expected = spoilt ? BLATRS_NONFINITE : o.singular ? BLATRS_SINGULAR : BLATRS_OK;
    if (kept && answer->result != expected)
        kept = tap_fail("the result is %d, expected %d", answer->result, expected);
    if (!kept)
        describe_system(s);

    free(o.t);
    free(o.t_modulus);
    free(o.b);
    free(o.x);
    free(o.x_modulus);
    free(o.reference);
    return kept;
}
