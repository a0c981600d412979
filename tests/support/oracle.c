#include "oracle.h"

#include "substitution.h"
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

/* A triangle by rows, each from its first entry that is not zero. */
struct factor {
    number *t;
    long double *modulus;
    int64_t *first;
};

/* Vectors are in the order of the first factor, and the second runs the other way. */
struct oracle {
    const struct system *s;
    const struct product *product; /* or null */
    const struct answer *answer;
    int factors;
    struct factor factor[2];
    bool finite, singular;
    number *b, *x; /* of the column being judged */
    struct reference *reference;
    struct plain_entry *plain;
};

static int64_t row_start(int64_t i)
{
    return i * (i + 1) / 2;
}

static int64_t place(const struct oracle *o, int factor, int64_t i)
{
    return factor == 0 ? i : o->s->order - 1 - i;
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

static void substitute(const struct oracle *o, int f)
{
    for (int64_t i = 0; i < o->s->order; i++) {
        const number *row = o->factor[f].t + row_start(i);
        const long double *row_modulus = o->factor[f].modulus + row_start(i);
        struct reference sum = o->reference[place(o, f, i)];
        for (int64_t j = o->factor[f].first[i]; j < i; j++) {
            const struct reference *r = &o->reference[place(o, f, j)];
            accumulate(&sum, -times(row[j], r->x), row_modulus[j] * r->bound, r->exponent);
        }
        sum.x /= row[i];
        sum.bound /= row_modulus[i];
        const int64_t step = 2048, excess = sum.bound == 0 ? 0 : ilogbl(sum.bound) / step * step;
        o->reference[place(o, f, i)] = (struct reference){
            scaled_number(sum.x, -excess), scaled(sum.bound, -excess), sum.exponent + excess};
    }
}

/* A part that is surely too large to represent must be an infinity of its sign. */
static bool is_near(const struct precision *p, long double x, long double expected,
                    long double error)
{
    if (fabsl(expected) + error <= p->largest)
        return fabsl(x - expected) <= error;
    return !isnan(x) &&
           (!(fabsl(expected) - error > 2 * p->largest) || x == copysignl(INFINITY, expected));
}

/* Each entry is right to within its own bound, or to within the spacing of the subnormals. */
static bool is_accurate(const struct oracle *o, int64_t exponent)
{
    const struct precision *p = o->s->p;
    const long double tolerance = 4 * (long double)(o->factors * (o->s->order + 2)) * p->roundoff;
    for (int64_t i = 0; i < o->s->order; i++)
        o->reference[i] = (struct reference){o->b[i], modulus(o->b[i]), 0};
    for (int f = 0; f < o->factors; f++)
        substitute(o, f);
    for (int64_t i = 0; i < o->s->order; i++) {
        const struct reference *r = &o->reference[i];
        const long double bound = scaled(r->bound, r->exponent + exponent);
        const number expected = scaled_number(r->x, r->exponent + exponent);
        const long double error = tolerance * bound + p->smallest;
        if (isfinite(bound) && !(is_near(p, creall(o->x[i]), creall(expected), error) &&
                                 is_near(p, cimagl(o->x[i]), cimagl(expected), error)))
            return tap_fail("x[%" PRId64 "] is %La%+Lai, expected %La%+Lai", i, creall(o->x[i]),
                            cimagl(o->x[i]), creall(expected), cimagl(expected));
    }
    return true;
}

/* Plain substitution is within its bound of the truth, and x must be too. */
static bool is_no_worse_than_plain(const struct oracle *o, int64_t exponent)
{
    const struct precision *p = o->s->p;
    for (int64_t i = 0; i < o->s->order; i++)
        o->plain[i] = (struct plain_entry){o->b[i], 0};
    for (int f = 0; f < o->factors; f++)
        for (int64_t i = 0; i < o->s->order; i++)
            substitute_plainly(p, o->factor[f].t + row_start(i),
                               o->factor[f].modulus + row_start(i), o->factor[f].first[i], i,
                               o->plain + place(o, f, 0), f == 0 ? 1 : -1);
    for (int64_t i = 0; i < o->s->order; i++) {
        const number plain = scaled_number(o->plain[i].x, exponent);
        const long double error = scaled(2 * o->plain[i].error, exponent) + p->smallest;
        if (isfinite(error) && !(is_near(p, creall(o->x[i]), creall(plain), error) &&
                                 is_near(p, cimagl(o->x[i]), cimagl(plain), error)))
            return tap_fail("x[%" PRId64 "] is %La%+Lai, and plain substitution gets %La%+Lai", i,
                            creall(o->x[i]), cimagl(o->x[i]), creall(plain), cimagl(plain));
    }
    return true;
}

/* Multiplies each reference by the factor, and its bound by the factor's moduli. */
static void multiply(const struct oracle *o, int f)
{
    for (int64_t i = o->s->order - 1; i >= 0; i--) {
        struct reference sum = {0};
        for (int64_t j = o->factor[f].first[i]; j <= i; j++) {
            const struct reference *r = &o->reference[place(o, f, j)];
            sum.x += times(o->factor[f].t[row_start(i) + j], r->x);
            sum.bound += o->factor[f].modulus[row_start(i) + j] * r->bound;
        }
        o->reference[place(o, f, i)] = sum;
    }
}

/* The componentwise backward error, allowing only for the rounding of x to subnormals. */
static bool has_small_residual(const struct oracle *o, int64_t exponent)
{
    const struct precision *p = o->s->p;
    const long double tolerance =
        o->factors * (8 + 2 * sqrtl((long double)o->s->order)) * p->roundoff;
    for (int64_t i = 0; i < o->s->order; i++)
        o->reference[i] = (struct reference){o->x[i], tolerance * modulus(o->x[i]) + p->smallest};
    for (int f = o->factors - 1; f >= 0; f--)
        multiply(o, f);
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

static void set_pivots(struct oracle *o, int f, const struct system *s, number shift)
{
    for (int64_t i = 0; i < s->order; i++) {
        const number pivot = coefficient(s, i, i) - shift;
        o->factor[f].t[row_start(i) + i] = pivot;
        o->factor[f].modulus[row_start(i) + i] = modulus(pivot);
        o->singular |= pivot == 0;
    }
}

/* A = P L U, so b is interchanged for A, and x for its transpose. */
static void load_column(struct oracle *o, int64_t column)
{
    const struct system *s = o->s;
    for (int64_t i = 0; i < s->order; i++) {
        o->b[i] = get(s->p, s->b, b_index(s, i, column));
        o->x[i] = solution(s, o->answer, i, column);
    }
    for (int64_t i = 0; i < s->order && o->product && o->product->pivots; i++) {
        number *v = s->v.trans == BLATRS_NO_TRANS ? o->b : o->x;
        const number kept = v[i];
        v[i] = v[o->product->pivots[i] - 1];
        v[o->product->pivots[i] - 1] = kept;
    }
    if (s->shift) {
        o->singular = false;
        set_pivots(o, 0, s, get(s->p, s->shift, column));
    }
}

/* Raises `result` to what the column makes it. */
static bool judge_column(struct oracle *o, int64_t column, int *result)
{
    const struct system *s = o->s;
    const int64_t exponent = o->answer->exponent[column];
    const long double scale = get_real(s->p, o->answer->scale, column),
                      omega = scaled(1, s->p->omega);
    bool finite_input = o->finite && (!s->shift || is_finite(get(s->p, s->shift, column)));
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
    const int own = !finite_input ? BLATRS_NONFINITE : o->singular ? BLATRS_SINGULAR : BLATRS_OK;
    *result = own > *result ? own : *result;
    bool right;
    if (!finite_input) {
        right = has_nan && scale == 1 && exponent == 0;
    } else if (!finite_x || peak > omega || scale != (power < s->p->smallest ? 0 : power)) {
        right = false;
    } else if (o->singular) {
        right = exponent == BLATRS_EXPONENT_SINGULAR && peak > 0 && has_small_residual(o, exponent);
    } else {
        right = exponent != BLATRS_EXPONENT_SINGULAR &&
                (exponent == 0 || (exponent < 0 && peak > omega / 2)) &&
                has_small_residual(o, exponent) && is_accurate(o, exponent) &&
                is_no_worse_than_plain(o, exponent);
    }
    return right || tap_fail("column %" PRId64 ": max|x| %La, scale %La, exponent %" PRId64, column,
                             peak, scale, exponent);
}

/* The rows before the first that meets a NaN, an infinity or a zero pivot are substitution's. */
static bool judge_values(struct oracle *o, int64_t column)
{
    const int64_t n = o->s->order;
    bool finite_b = true, finite_x = true;
    load_column(o, column);
    for (int64_t i = 0; i < n; i++) {
        finite_b &= is_finite(o->b[i]);
        finite_x &= is_finite(o->x[i]);
    }
    if (finite_b && o->finite && !o->singular)
        return is_accurate(o, 0) && is_no_worse_than_plain(o, 0);
    for (int64_t i = 0; i < n && o->factors == 1; i++) {
        const number *row = o->factor[0].t + row_start(i);
        bool meets = !is_finite(o->b[i]);
        for (int64_t j = 0; j <= i; j++)
            meets |= !is_finite(row[j]);
        o->plain[i] = (struct plain_entry){o->b[i], 0};
        substitute_plainly(o->s->p, row, o->factor[0].modulus + row_start(i), 0, i, o->plain, 1);
        if (meets || !(o->plain[i].error <= o->s->p->largest / 4))
            break;
        if (!(size_of(o->x[i] - o->plain[i].x) <= 2 * o->plain[i].error + o->s->p->smallest))
            return tap_fail("x[%" PRId64 "] of column %" PRId64 " is spoilt too soon", i, column);
    }
    return finite_b || !finite_x || !o->finite ||
           tap_fail("column %" PRId64 " hides its NaN", column);
}

/* A column with the same input and output as one near the start needs no second verdict. */
static bool repeats(const struct oracle *o, int64_t column)
{
    const struct system *s = o->s;
    for (int64_t model = 0; model < column && model < 8; model++)
        if (o->answer->exponent[model] == o->answer->exponent[column] &&
            get_real(s->p, o->answer->scale, model) == get_real(s->p, o->answer->scale, column) &&
            (!s->shift || get(s->p, s->shift, model) == get(s->p, s->shift, column)) &&
            same_entries(s, s->b, model, s->b, column) &&
            same_entries(s, o->answer->x, model, o->answer->x, column))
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

static void load_factor(struct oracle *o, const struct system *s)
{
    const int64_t n = s->order;
    struct factor *f = &o->factor[o->factors];
    *f = (struct factor){allocate(row_start(n), sizeof(number)),
                         allocate(row_start(n), sizeof(long double)), allocate(n, sizeof(int64_t))};
    for (int64_t i = 0; i < n; i++) {
        for (int64_t j = 0; j <= i; j++) {
            const number value = coefficient(s, i, j);
            if (value == 0 && f->first[i] == j && j < i) {
                f->first[i]++;
                continue;
            }
            f->t[row_start(i) + j] = value;
            f->modulus[row_start(i) + j] = modulus(value);
            o->finite &= is_finite(value);
        }
    }
    set_pivots(o, o->factors++, s, 0);
}

static bool judge(const struct system *s, const struct product *product,
                  const struct answer *answer, bool has_scales)
{
    const int64_t n = s->order;
    struct oracle o = {s,
                       product,
                       answer,
                       .finite = true,
                       .b = allocate(n, sizeof(number)),
                       .x = allocate(n, sizeof(number)),
                       .reference = allocate(n, sizeof(struct reference)),
                       .plain = allocate(n, sizeof(struct plain_entry))};
    load_factor(&o, s);
    if (product)
        load_factor(&o, &product->second);

    bool kept = padding_is_untouched(s, answer);
    int expected = BLATRS_OK;
    for (int64_t column = 0; column < s->columns && kept; column++)
        kept = repeats(&o, column) ||
               (has_scales ? judge_column(&o, column, &expected) : judge_values(&o, column));
    if (kept && has_scales && answer->result != expected)
        kept = tap_fail("the result is %d, expected %d", answer->result, expected);
    if (!kept)
        describe_system(s);

    for (int f = 0; f < o.factors; f++) {
        free(o.factor[f].t);
        free(o.factor[f].modulus);
        free(o.factor[f].first);
    }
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
