#include "tridiagonal.h"

#include "tap.h"

#include <stdlib.h>
#include <string.h>

static number band_entry(const struct system *s, const struct product *f, int64_t i, int64_t j)
{
    return i - j > f->kl || j - i > f->kl + f->ku
               ? 0
               : get(s->p, f->ab, f->kl + f->ku + i - j + j * f->ldab);
}

/* U = D L^H must be exact, so each pivot becomes a power of two. */
static void make_ldl(const struct system *s)
{
    const struct precision *p = s->p;
    for (int64_t i = 0, at = 0; i < s->order; i++, at += s->lda + 1) {
        const number given = get(p, s->a, at);
        const long double d = given == 0 ? 0
                              : is_finite(given)
                                  ? copysignl(scaled(1, ilogbl(size_of(given))), creall(given))
                                  : NAN;
        put(p, s->a, at, d);
        if (i + 1 == s->order)
            break;
        const number l = get(p, s->a, at + 1), u = make_number(d * creall(l), -d * cimagl(l));
        put(p, s->a, at + s->lda, u);
        if (is_finite(u) && get(p, s->a, at + s->lda) != u) {
            put(p, s->a, at + 1, 0);
            put(p, s->a, at + s->lda, 0);
        }
    }
}

bool make_tridiagonal(struct trial *t, bool allows_ldl, uint64_t options)
{
    const struct system *s = &t->s;
    struct product *f = &t->product;
    if (!f->ab || !f->pivots)
        return false;
    const bool is_ldl = allows_ldl && options & 1 && s->v.trans == BLATRS_NO_TRANS;
    for (int64_t j = 0; j < s->order; j++) {
        for (int64_t i = 0; i < s->order; i++)
            put(s->p, s->a, i + j * s->lda, band_entry(s, f, i, j));
        f->pivots[j] = (int32_t)j + 1 + (f->pivots[j] > j + 1 && !is_ldl);
    }
    if (is_ldl)
        make_ldl(s);
    free(f->ab);
    make_band_factors(s, f, 1, !is_ldl);
    f->tridiagonal = (struct tridiagonal_call){true, is_ldl, options & 2, options & 4};
    return true;
}

/* Each is exactly as long as it must be. */
struct diagonals {
    void *dl, *d, *du, *du2;
};

static struct diagonals new_diagonals(const struct system *s, const struct product *f)
{
    const struct precision *p = s->p;
    const struct tridiagonal_call how = f->tridiagonal;
    const int64_t n = s->order;
    const struct diagonals g = {
        n > 1 ? allocate(n - 1, p->size) : NULL, allocate(n, how.is_ldl ? p->real_size : p->size),
        n > 1 ? allocate(n - 1, p->size) : NULL, n > 2 ? allocate(n - 2, p->size) : NULL};
    for (int64_t i = 0; i < n; i++) {
        if (how.is_ldl)
            put_real(p, g.d, i, creall(band_entry(s, f, i, i)));
        else
            put(p, g.d, i, band_entry(s, f, i, i));
        if (i + 1 < n) {
            const number l = band_entry(s, f, i + 1, i);
            put(p, g.dl, i, how.is_ldl && how.is_upper ? conjl(l) : l);
            put(p, g.du, i, band_entry(s, f, i, i + 1));
        }
        if (i + 2 < n)
            put(p, g.du2, i, band_entry(s, f, i, i + 2));
    }
    return g;
}

static void free_diagonals(struct diagonals g)
{
    free(g.dl);
    free(g.d);
    free(g.du);
    free(g.du2);
}

static void move_rows(const struct system *s, char *rows, char *columns, bool back)
{
    const size_t size = (size_t)s->p->size;
    for (int64_t i = 0; i < s->order; i++) {
        for (int64_t c = 0; c < s->columns; c++) {
            char *in_row = rows + (i * (s->columns + 1) + c) * s->p->size,
                 *in_column = columns + (i + c * s->ldb) * s->p->size;
            memcpy(back ? in_column : in_row, back ? in_row : in_column, size);
        }
    }
}

static int solve_natively(const struct system *s, const struct product *f, struct diagonals g,
                          int threads, const struct answer *answer)
{
    const struct tridiagonal_call how = f->tridiagonal;
    const blatrs_layout layout = how.by_rows ? BLATRS_ROW_MAJOR : BLATRS_COL_MAJOR;
    const int64_t ldb = how.by_rows ? s->columns + 1 : s->ldb;
    void *b = how.by_rows ? allocate(s->order * ldb - 1, s->p->size) : answer->x;
    if (how.by_rows)
        move_rows(s, b, answer->x, false);
#define SIDES                                                  \
    b, ldb, answer->scale, answer->exponent, &(blatrs_options) \
    {                                                          \
        .threads = threads                                     \
    }
    int result = how.is_ldl ? IN_PRECISION(s->p, blatrs_, pttrs, layout,
                                           how.is_upper ? BLATRS_UPPER : BLATRS_LOWER, s->order,
                                           s->columns, g.d, g.dl, SIDES)
                            : IN_PRECISION(s->p, blatrs_, gttrs, layout, s->v.trans, s->order,
                                           s->columns, g.dl, g.d, g.du, g.du2, f->pivots, SIDES);
    if (!how.by_rows)
        return result;
    move_rows(s, b, answer->x, true);
    for (int64_t i = 1; i < s->order; i++)
        if (get(s->p, b, i * ldb - 1) != 0)
            result = -99; /* the padding was written */
    free(b);
    return result;
}

int solve_tridiagonal(lapack *library, const struct system *s, const struct product *f, int threads,
                      const struct answer *answer)
{
    const struct diagonals g = new_diagonals(s, f);
    const void *n = INTEGER(s->order), *nrhs = INTEGER(s->columns), *ldb = INTEGER(s->ldb);
    int result = 99;
    if (!library)
        result = solve_natively(s, f, g, threads, answer);
    else if (!f->tridiagonal.is_ldl)
        CALL_LAPACK(library(s->p, "gttrs"), &(char){flags_of(s->v).trans}, n, nrhs, g.dl, g.d, g.du,
                    g.du2, f->pivots, answer->x, ldb, &result);
    else if (s->p->is_complex)
        CALL_LAPACK(library(s->p, "pttrs"), f->tridiagonal.is_upper ? "U" : "L", n, nrhs, g.d, g.dl,
                    answer->x, ldb, &result);
    else
        CALL_LAPACK(library(s->p, "pttrs"), n, nrhs, g.d, g.dl, answer->x, ldb, &result);
    free_diagonals(g);
    return result;
}

int estimate_tridiagonal(lapack *library, const struct trial *t, const struct condition *c,
                         void *rcond, int threads)
{
    const struct system *s = &t->s;
    const struct precision *p = s->p;
    const struct diagonals g = new_diagonals(s, &t->product);
    const bool is_one = s->v.trans == BLATRS_NO_TRANS;
    void *work = allocate(2 * s->order, p->size), *more = allocate(s->order, sizeof(int32_t));
    int result = 99;
#define GTCON(letter, type)                                                                       \
    blatrs_##letter##gtcon(is_one ? BLATRS_NORM_ONE : BLATRS_NORM_INF, s->order, g.dl, g.d, g.du, \
                           g.du2, t->product.pivots, (type)c->norm, rcond,                        \
                           &(blatrs_options){.threads = threads})
    if (library)
        CALL_LAPACK(library(p, "gtcon"), is_one ? "1" : "I", INTEGER(s->order), g.dl, g.d, g.du,
                    g.du2, t->product.pivots, c->anorm, rcond, work, p->is_complex ? &result : more,
                    p->is_complex ? NULL : &result);
    else
        result = p->is_complex  ? p->is_single ? GTCON(c, float) : GTCON(z, double)
                  : p->is_single ? GTCON(s, float)
                                : GTCON(d, double);
    free(work);
    free(more);
    free_diagonals(g);
    return result;
}
