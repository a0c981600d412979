#include "resolvent.h"

#include "random.h"
#include "tap.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

struct resolvent new_resolvent(struct schur form, blatrs_trans trans, int64_t columns)
{
    const struct variant v = {BLATRS_COL_MAJOR, BLATRS_LEFT, BLATRS_UPPER, trans, BLATRS_NON_UNIT};
    struct resolvent r = {form, new_system(precision_named(form.p->is_single ? 'c' : 'z'), v,
                                           form.order, columns, columns % 2)};
    r.s.shift = allocate(columns, r.s.p->size);
    set_all_b(&r.s, 0);
    return r;
}

void free_resolvent(struct resolvent *r)
{
    free(r->form.t);
    free_system(&r->s);
}

/* An eigenvalue as near as the precision has it. */
static number eigenvalue_at(const struct schur *t, int64_t row)
{
    const int64_t k = first_of_pivot(t, row);
    const long double square = order_of_pivot(t, k) == 1
                                   ? 0
                                   : -creall(schur_entry(t, k, k + 1) * schur_entry(t, k + 1, k));
    return make_number(creall(schur_entry(t, k, k)), (row == k ? 1 : -1) * sqrtl(square));
}

struct resolvent scripted_resolvent(struct script *s, const struct precision *p, int64_t most_order,
                                    int64_t most_columns)
{
    const int variant = choose(s, 256), pattern = choose(s, 256);
    const int64_t columns = choose_size(s, most_columns);
    struct resolvent r = new_resolvent(scripted_form(s, p, most_order),
                                       (blatrs_trans)(BLATRS_NO_TRANS + variant % 3), columns);
    const struct precision *pair = r.s.p;
    const number shift = choose_number(s, pair), level = choose_number(s, pair),
                 special = choose_special(s);
    const int64_t n = r.s.order;
    uint64_t random = (uint64_t)pattern;
    for (int64_t c = 0; c < columns; c++) {
        const int64_t kind = (c + pattern) % 6, row = random_between(&random, 0, n - 1);
        put(pair, r.s.shift, c,
            kind == 0   ? eigenvalue_at(&r.form, row)
            : kind < 3  ? shift
            : kind == 3 ? 0
                        : random_normal_number(&random));
        for (int64_t i = 0; i < n; i++) {
            const number any = random_normal_number(&random);
            set_b(&r.s, i, c,
                  within_range(pair, (c + variant / 3) % 3 ? times(any, c % 2 ? 1 : level)
                                                           : (i == row) * (c % 2 ? level : 1)));
        }
        if (variant >= 240 && c == 1)
            put(pair, pattern % 2 ? r.s.shift : r.s.b, pattern % 2 ? c : c * r.s.ldb + row,
                special);
    }
    return r;
}

static void *transpose_of(const void *a, int64_t size, int64_t rows, int64_t columns, int64_t lda,
                          void *to, int64_t ld)
{
    for (int64_t j = 0; j < columns; j++)
        for (int64_t i = 0; i < rows; i++)
            memcpy((char *)to + (i * ld + j) * size, (const char *)a + (i + j * lda) * size,
                   (size_t)size);
    return to;
}

struct answer solve_resolvent(const struct resolvent *r, bool by_rows, int threads)
{
    const struct system *s = &r->s;
    const int64_t n = s->order, m = s->columns, size = s->p->size;
    struct answer answer = new_answer(s);
    void *t = by_rows ? transpose_of(r->form.t, size / 2, n, n, r->form.ldt,
                                     allocate(n * n, size / 2), n)
                      : r->form.t,
         *b = by_rows ? transpose_of(s->b, size, n, m, s->ldb, allocate(n * m, size), m) : answer.x;
#define ARGUMENTS                                                                                  \
    by_rows ? BLATRS_ROW_MAJOR : BLATRS_COL_MAJOR, s->v.trans, n, m, t, by_rows ? n : r->form.ldt, \
        s->shift, b, by_rows ? m : s->ldb, answer.scale, answer.exponent, &options
    const blatrs_options options = {.threads = threads};
    answer.result =
        s->p->is_single ? blatrs_ssolve_schur(ARGUMENTS) : blatrs_dsolve_schur(ARGUMENTS);
    if (by_rows) {
        (void)transpose_of(b, size, m, n, m, answer.x, s->ldb);
        free(t);
        free(b);
    }
    return answer;
}

/* Of op(T) - shift I, in the order of solving, so that it is lower triangular but for its blocks.
 */
static number shifted_entry(const struct resolvent *r, number shift, int64_t i, int64_t j)
{
    const int64_t last = r->s.order - 1;
    return j > i + 1 ? 0
                     : (r->s.v.trans == BLATRS_NO_TRANS ? schur_entry(&r->form, last - i, last - j)
                                                        : schur_entry(&r->form, j, i)) -
                           (i == j ? shift : 0);
}

static int64_t rows_of_pivot(const struct resolvent *r, int64_t i)
{
    return 1 + (i + 1 < r->s.order && shifted_entry(r, 0, i, i + 1) != 0);
}

/* With the errors of its products, which long double has no room for. */
static bool is_singular(const struct resolvent *r, number shift)
{
    for (int64_t i = 0; i < r->s.order; i += rows_of_pivot(r, i)) {
        const number d = shifted_entry(r, shift, i, i);
        if (rows_of_pivot(r, i) == 1) {
            if (d == 0)
                return true;
            continue;
        }
        const long double im = cimagl(d), b = creall(shifted_entry(r, 0, i, i + 1)),
                          c = -creall(shifted_entry(r, 0, i + 1, i));
        if (creall(d) == 0 && im * im == b * c && fmal(im, im, -im * im) == fmal(b, c, -b * c))
            return true;
    }
    return false;
}

static bool has_small_residual(const struct resolvent *r, const struct answer *answer, int64_t c)
{
    const struct system *s = &r->s;
    const number shift = get(s->p, s->shift, c);
    for (int64_t i = 0; i < s->order; i++) {
        const int64_t e = answer->exponent[c];
        number residual =
            e == BLATRS_EXPONENT_SINGULAR ? 0 : scaled_number(get(s->p, s->b, b_index(s, i, c)), e);
        long double terms = modulus(residual), entries = 0;
        for (int64_t j = 0; j <= i + 1 && j < s->order; j++) {
            const number a = shifted_entry(r, shift, i, j), x = solution(s, answer, j, c);
            residual -= times(a, x);
            terms += modulus(a) * modulus(x);
            entries += modulus(a);
        }
        const long double allowed = (long double)(2 * s->order + 32) * s->p->roundoff * terms +
                                    4 * entries * s->p->smallest;
        if (!(modulus(residual) <= allowed))
            return tap_fail("the residual of equation %" PRId64 " is %La, and may be %La", i,
                            modulus(residual), allowed);
    }
    return true;
}

/* Substitution in long double, with a running bound on what rounding can do. A residual would not
 * show an entry that was lost to underflow and then amplified. */
static bool keeps_entries(const struct resolvent *r, const struct answer *answer, int64_t c)
{
    const struct system *s = &r->s;
    const number shift = get(s->p, s->shift, c);
    const long double roundoff = (long double)(2 * s->order + 32) * s->p->roundoff;
    number *x = allocate(s->order, sizeof *x);
    long double *error = allocate(s->order, sizeof *error);
    bool passed = true, knows = true;
    for (int64_t i = 0, rows; i < s->order && passed && knows; i += rows) {
        rows = rows_of_pivot(r, i);
        number rest[2] = {0}, m[2][2] = {{1, 0}, {0, 1}};
        long double doubt[2] = {0};
        for (int64_t k = 0; k < rows; k++) {
            rest[k] = get(s->p, s->b, b_index(s, i + k, c));
            doubt[k] = roundoff * modulus(rest[k]);
            for (int64_t j = 0; j < i; j++) {
                const number a = shifted_entry(r, shift, i + k, j);
                rest[k] -= times(a, x[j]);
                doubt[k] += modulus(a) * (error[j] + roundoff * modulus(x[j]));
            }
            for (int64_t j = 0; j < rows; j++)
                m[k][j] = shifted_entry(r, shift, i + k, i + j);
        }
        const number determinant = m[0][0] * m[1][1] - m[0][1] * m[1][0];
        const long double spread = roundoff *
                                   (modulus(m[0][0] * m[1][1]) + modulus(m[0][1] * m[1][0])) /
                                   modulus(determinant);
        for (int64_t k = 0; k < rows && knows; k++) {
            x[i + k] = (m[!k][!k] * rest[k] - m[k][!k] * rest[!k]) / determinant;
            error[i + k] = 2 * (modulus(m[!k][!k]) * doubt[k] + modulus(m[k][!k]) * doubt[!k]) /
                               modulus(determinant) +
                           2 * spread * modulus(x[i + k]);
            knows = spread < 0.25L && error[i + k] < 0x1p6000L &&
                    error[i + k] > 0x1p-6000L * (x[i + k] != 0) - 0x1p-9000L;
            const long double off = modulus(solution(s, answer, i + k, c) -
                                            scaled_number(x[i + k], answer->exponent[c]));
            if (knows && !(off <= scaled(error[i + k], answer->exponent[c]) + 2 * s->p->smallest))
                passed = tap_fail("x[%" PRId64 "] is off by %La", i + k, off);
        }
    }
    free(x);
    free(error);
    return passed;
}

/* Returns the column's result, or -1 if it is wrong. */
static int judge_column(const struct resolvent *r, const struct answer *answer, int64_t c)
{
    const struct system *s = &r->s;
    const number shift = get(s->p, s->shift, c);
    const int64_t e = answer->exponent[c];
    bool finite = is_finite(shift), is_nan = true;
    long double largest = 0;
    for (int64_t i = 0; i < s->order; i++) {
        const number x = solution(s, answer, i, c);
        finite &= is_finite(get(s->p, s->b, b_index(s, i, c)));
        for (int64_t j = 0; j <= i + 1 && j < s->order; j++)
            finite &= is_finite(shifted_entry(r, 0, i, j));
        is_nan &= isnan(creall(x)) && isnan(cimagl(x));
        largest = fmaxl(largest, size_of(x));
    }
    const long double omega = scaled(1, s->p->omega), scale = get_real(s->p, answer->scale, c);
    if (!finite)
        return is_nan && e == 0 && scale == 1 ? BLATRS_NONFINITE : -1;
    if (!(largest <= omega) || e > 0 || scale != (e < s->p->lowest ? 0 : scaled(1, e)) ||
        !has_small_residual(r, answer, c))
        return -1;
    if (is_singular(r, shift))
        return e == BLATRS_EXPONENT_SINGULAR && largest > 0 ? BLATRS_SINGULAR : -1;
    return e != BLATRS_EXPONENT_SINGULAR && (e == 0 || largest > omega / 2) &&
                   keeps_entries(r, answer, c)
               ? BLATRS_OK
               : -1;
}

static bool ignores_neighbours(const struct resolvent *r, bool by_rows, const struct answer *before)
{
    const struct system *s = &r->s;
    const int64_t kept = s->order % s->columns;
    const number fillers[] = {0, 1, s->p->largest, s->p->smallest, NAN};
    for (int64_t c = 0; c < s->columns; c++)
        for (int64_t i = 0; i < s->order && c != kept; i++)
            set_b(s, i, c, fillers[(s->order + s->columns) % COUNT(fillers)]);
    struct answer after = solve_resolvent(r, by_rows, 1);
    const bool same = same_output(s, &after, kept, before, kept);
    free_answer(&after);
    return same || tap_fail("column %" PRId64 " depends on its neighbours", kept);
}

bool passes_resolvent(const struct resolvent *r, bool by_rows)
{
    enum { MOST_JUDGED = 14 };
    const struct system *s = &r->s;
    struct answer serial = solve_resolvent(r, by_rows, 1),
                  threaded = solve_resolvent(r, by_rows, 3);
    digest(s->p, serial.x, s->b_count);
    int expected = BLATRS_OK;
    bool passed = same_bits(s, &serial, &threaded) || tap_fail("threads give other bits");
    for (int64_t c = 0; c < s->columns && passed; c++) {
        if (c >= MOST_JUDGED && c + 2 < s->columns)
            continue;
        const int own = judge_column(r, &serial, c);
        expected = own > expected ? own : expected;
        passed = own >= 0 ||
                 tap_fail("column %" PRId64 ", with exponent %" PRId64, c, serial.exponent[c]);
    }
    if (passed && (s->columns > MOST_JUDGED ? serial.result < expected : serial.result != expected))
        passed = tap_fail("the result is %d, expected %d", serial.result, expected);
    passed = passed && ignores_neighbours(r, by_rows, &serial);
    free_answer(&serial);
    free_answer(&threaded);
    return passed || tap_fail("%csolve_schur: order %" PRId64 ", %" PRId64 " columns, trans %d",
                              r->form.p->letter, s->order, s->columns, s->v.trans);
}
