#include "equation.h"

#include "tap.h"

#include <inttypes.h>
#include <omp.h>
#include <stdlib.h>
#include <string.h>

void free_equation(struct equation *e)
{
    free(e->a.t);
    free(e->b.t);
    free(e->c);
}

static void *copy_of(const struct precision *p, const void *from, int64_t rows, int64_t columns,
                     int64_t ld, bool transposes)
{
    char *to = allocate(rows * columns, p->size);
    for (int64_t j = 0; j < columns; j++)
        for (int64_t i = 0; i < rows; i++)
            memcpy(to + (transposes ? j + i * columns : i + j * rows) * p->size,
                   (const char *)from + (i + j * ld) * p->size, (size_t)p->size);
    return to;
}

struct solution solve_equation(const struct equation *e, int threads)
{
    const int64_t m = e->a.order, n = e->b.order;
    void *a = copy_of(e->p, e->a.t, m, m, e->a.ldt, e->by_rows),
         *b = copy_of(e->p, e->b.t, n, n, e->b.ldt, e->by_rows);
    void *c = copy_of(e->p, e->c, m, n, m, e->by_rows);
    struct solution s = {.exponent = 77};
    s.result = IN_PRECISION(e->p, blatrs_, solve_sylvester,
                            e->by_rows ? BLATRS_ROW_MAJOR : BLATRS_COL_MAJOR, e->transa, e->transb,
                            e->sign, m, n, a, m, b, n, c, e->by_rows ? n : m, (void *)s.scale,
                            &s.exponent, &(blatrs_options){.threads = threads});
    s.x = e->by_rows ? copy_of(e->p, c, n, m, n, true) : copy_of(e->p, c, m, n, m, false);
    free(a);
    free(b);
    free(c);
    return s;
}

struct solution solve_equation_by(lapack *library, const char *name, const struct equation *e)
{
    const int64_t m = e->a.order, n = e->b.order, side = (m + n) / 2 + 8;
    struct solution s = {99, copy_of(e->p, e->c, m, n, m, false)};
    void *iwork = allocate(side, sizeof(int32_t)), *swork = allocate(side * side, e->p->real_size);
#define CALL(...)                                                                                 \
    CALL_LAPACK(library(e->p, name), &"NTC"[e->transa - BLATRS_NO_TRANS],                         \
                &"NTC"[e->transb - BLATRS_NO_TRANS], INTEGER(e->sign), INTEGER(m), INTEGER(n),    \
                e -> a.t, INTEGER(e->a.ldt), e->b.t, INTEGER(e->b.ldt), s.x, INTEGER(m), s.scale, \
                __VA_ARGS__)
    if (strcmp(name, "trsyl") == 0)
        CALL(&s.result);
    else if (e->p->is_complex)
        CALL(swork, INTEGER(side), &s.result);
    else
        CALL(iwork, INTEGER(side), swork, INTEGER(side), &s.result);
    const long double scale = get_real(e->p, s.scale, 0);
    s.exponent = scale > 0 ? ilogbl(scale) : INT32_MIN;
    free(iwork);
    free(swork);
    return s;
}

/* op(A), and the transpose of sign op(B). */
struct operands {
    struct quasi_triangle l, m;
    long double norm; /* the size of their largest finite entry */
    bool finite;      /* with C */
};

static struct quasi_triangle operand(struct operands *o, const struct schur *t, blatrs_trans trans,
                                     bool transposes, int sign)
{
    const int64_t n = t->order;
    const struct quasi_triangle op = {allocate(n * n, sizeof(number)), n,
                                      (trans == BLATRS_NO_TRANS) != transposes};
    for (int64_t k = 0; k < n * n; k++) {
        const number z = op.upper ? schur_entry(t, k / n, k % n) : schur_entry(t, k % n, k / n);
        op.t[k] = (long double)sign * (trans == BLATRS_CONJ_TRANS ? conjl(z) : z);
        o->norm = is_finite(z) ? fmaxl(o->norm, size_of(z)) : o->norm;
        o->finite &= is_finite(z);
    }
    return op;
}

static struct operands operands_of(const struct equation *e)
{
    struct operands o = {.finite = true};
    o.l = operand(&o, &e->a, e->transa, false, 1);
    o.m = operand(&o, &e->b, e->transb, true, e->sign);
    for (int64_t k = 0; k < e->a.order * e->b.order; k++)
        o.finite &= is_finite(get(e->p, e->c, k));
    return o;
}

static void free_operands(const struct operands *o)
{
    free(o->l.t);
    free(o->m.t);
}

struct true_unknown *true_solution(const struct equation *e, int64_t exponent)
{
    const struct operands o = operands_of(e);
    number *c = allocate(e->a.order * e->b.order, sizeof *c);
    for (int64_t k = 0; k < e->a.order * e->b.order; k++)
        c[k] = get(e->p, e->c, k);
    struct true_unknown *x =
        solve_by_blocks(e->p, &o.l, &o.m, c, scaled(e->p->smallest, -exponent));
    free(c);
    free_operands(&o);
    return x;
}

/* Of the finite parts, even where the other part is not. */
static long double peak_of(const struct equation *e, const struct solution *s)
{
    long double peak = 0;
    for (int64_t k = 0; k < e->a.order * e->b.order * (1 + e->p->is_complex); k++) {
        const long double size = fabsl(get_real(e->p, s->x, k));
        peak = isfinite(size) ? fmaxl(peak, size) : peak;
    }
    return peak;
}

/* A raised pivot perturbs the equation by no more than this allows. */
bool has_small_sylvester_residual(const struct equation *e, const struct solution *s)
{
    const struct precision *p = e->p;
    const int64_t m = e->a.order, n = e->b.order;
    const struct operands o = operands_of(e);
    long double worst = 0;
    for (int64_t k = 0; k < m * n; k++) {
        const int64_t i = k % m, j = k / m;
        number r = scaled_number(get(p, e->c, k), s->exponent);
        for (int64_t l = 0; l < m; l++)
            r -= times(o.l.t[i * m + l], get(p, s->x, l + j * m));
        for (int64_t l = 0; l < n; l++)
            r -= times(get(p, s->x, i + l * m), o.m.t[j * n + l]);
        worst = is_finite(r) ? fmaxl(worst, size_of(r)) : INFINITY;
    }
    free_operands(&o);
    const long double allowed =
        4 * (long double)(m + n + 2) * o.norm * (p->roundoff * peak_of(e, s) + p->smallest);
    return worst <= allowed || tap_fail("the residual is %La and may be %La", worst, allowed);
}

/* X is scaled only if it would pass `most`, and then to just under Omega. */
static bool is_scaled_as_needed(const struct equation *e, const struct solution *s,
                                long double most)
{
    const long double omega = scaled(1, e->p->omega), power = scaled(1, s->exponent),
                      peak = peak_of(e, s);
    return (get_real(e->p, s->scale, 0) == (power < e->p->smallest ? 0 : power) &&
            (s->exponent == 0 ? peak <= most
                              : peak <= omega && peak > omega / 2 && peak > most * power)) ||
           tap_fail("max|x| is %La at exponent %" PRId64, peak, s->exponent);
}

bool keeps_normwise_promise(const struct equation *e, const struct solution *s)
{
    return has_small_sylvester_residual(e, s) && is_scaled_as_needed(e, s, scaled(1, e->p->omega));
}

/* Each entry is as good as substitution makes it at the answer's exponent, if nothing overflows
 * there. Otherwise room for the sums costs some bits at the bottom of the range. */
static bool keeps_entries(const struct equation *e, const struct solution *s,
                          const struct true_unknown *unscaled, long double norm)
{
    const struct precision *p = e->p;
    const int64_t m = e->a.order, count = m * e->b.order;
    bool fits = s->exponent == 0;
    for (const struct true_unknown *u = unscaled; u < unscaled + count; u++)
        fits &= !is_finite(u->x) || u->size + 2 * norm * u->error <= p->largest / 4;
    const int64_t room = 16 + (norm > 1 ? ilogbl(norm) : 0) + (s->exponent == 0 ? p->digits : 0);
    struct true_unknown *lowered = fits ? NULL : true_solution(e, s->exponent - room);
    bool kept = true;
    for (int64_t k = 0; k < count && kept; k++) {
        const struct true_unknown *u = fits ? &unscaled[k] : &lowered[k];
        const number x = get(p, s->x, k), expected = scaled_number(u->x, s->exponent);
        kept = !isfinite(u->error) ||
               modulus(x - expected) <= scaled(u->error, s->exponent) + p->smallest ||
               tap_fail("x[%" PRId64 ", %" PRId64 "] is %La%+Lai, expected %La%+Lai", k % m, k / m,
                        creall(x), cimagl(x), creall(expected), cimagl(expected));
    }
    free(lowered);
    return kept;
}

/* Whether some pivot is within a few ulps of what LAPACK compares it with. */
static bool may_raise(const struct equation *e, const struct true_unknown *x, long double norm)
{
    for (const struct true_unknown *u = x; u < x + e->a.order * e->b.order; u++)
        if (!(u->pivot > 8 * e->p->roundoff * (u->largest > 0 ? u->largest : norm)))
            return true;
    return false;
}

static bool ignores_threads(const struct equation *e, const struct solution *serial,
                            struct solution threaded)
{
    const int64_t count = e->a.order * e->b.order;
    const bool same = threaded.result == serial->result && threaded.exponent == serial->exponent &&
                      memcmp(serial->x, threaded.x, (size_t)(count * e->p->size)) == 0;
    digest(e->p, serial->x, count);
    free(threaded.x);
    return same || tap_fail("threads change the bits");
}

static bool passes_natively(const struct equation *e, const struct true_unknown *x,
                            const struct operands *o)
{
    const int64_t count = e->a.order * e->b.order;
    const struct solution s = solve_equation(e, 1);
    bool passed;
    if (!o->finite)
        passed = s.result == BLATRS_NONFINITE && isnan(creall(get(e->p, s.x, count - 1)));
    else if (s.result == BLATRS_SINGULAR)
        passed = may_raise(e, x, 0) && memcmp(s.x, e->c, (size_t)(count * e->p->size)) == 0;
    else
        passed = s.result == BLATRS_OK && keeps_normwise_promise(e, &s) &&
                 keeps_entries(e, &s, x, o->norm);
    passed = passed && ignores_threads(e, &s, solve_equation(e, 3));
    free(s.x);
    return passed || tap_fail("the native result is %d", s.result);
}

/* The one reason to scale an X that is representable. */
static bool has_overflowing_terms(const struct equation *e, const struct solution *s,
                                  const struct operands *o)
{
    const int64_t m = e->a.order, n = e->b.order;
    for (int64_t k = 0; k < m * n && s->exponent < 0; k++) {
        const number of_l = o->l.t[k % m * (m + 1)], of_m = o->m.t[k / m * (n + 1)];
        if (size_of(of_l + of_m) <= 1 &&
            (1 + size_of(of_l)) * size_of(get(e->p, s->x, k)) > scaled(e->p->largest, s->exponent))
            return true;
    }
    return false;
}

static bool passes_in_drop_in(const struct equation *e, const struct true_unknown *x,
                              const struct operands *o)
{
    omp_set_num_threads(1);
    const struct solution s = solve_equation_by(drop_in, "trsyl", e);
    const bool has_scale = s.exponent > INT32_MIN;
    bool passed = s.result == 1 ? may_raise(e, x, o->norm) : s.result == 0;
    if (has_scale)
        passed = passed &&
                 is_scaled_as_needed(e, &s, has_overflowing_terms(e, &s, o) ? 0 : e->p->largest) &&
                 (!o->finite || o->norm == 0 || has_small_sylvester_residual(e, &s)) &&
                 (s.result == 1 || keeps_entries(e, &s, x, o->norm));
    omp_set_num_threads(3);
    /* ?trsyl3 may raise fewer pivots. */
    passed =
        passed &&
        ignores_threads(e, &s, solve_equation_by(drop_in, s.result == 0 ? "trsyl3" : "trsyl", e));
    free(s.x);
    return passed || tap_fail("?trsyl's INFO is %d", s.result);
}

bool passes_equation(const struct equation *e)
{
    const struct operands o = operands_of(e);
    struct true_unknown *x = true_solution(e, 0);
    const bool has_lapack_form =
        !e->p->is_complex || (e->transa != BLATRS_TRANS && e->transb != BLATRS_TRANS);
    const bool passed =
        passes_natively(e, x, &o) && (!has_lapack_form || passes_in_drop_in(e, x, &o));
    free(x);
    free_operands(&o);
    return passed || tap_fail("%c Sylvester equation on %s: %" PRId64 " x %" PRId64
                              ", trans %d and %d, sign %d",
                              e->p->letter, blatrs_kernel_name(), e->a.order, e->b.order, e->transa,
                              e->transb, e->sign);
}
