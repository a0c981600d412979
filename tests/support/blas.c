#include "blas.h"

#include "tap.h"

#include <stdlib.h>
#include <string.h>

/* NOLINTBEGIN(bugprone-macro-parentheses, readability-named-parameter): types */
#define DECLARE(p, alpha_type)                                                                     \
    void p##trsm_(void);                                                                           \
    void p##trsv_(void);                                                                           \
    void cblas_##p##trsm(int, int, int, int, int, int, int, alpha_type, const void *, int, void *, \
                         int);                                                                     \
    void cblas_##p##trsv(int, int, int, int, int, const void *, int, void *, int);
DECLARE(s, float)
DECLARE(d, double)
DECLARE(c, const void *)
DECLARE(z, const void *)
/* NOLINTEND(bugprone-macro-parentheses, readability-named-parameter) */

lapack_routine blas_drop_in(const struct precision *p, const char *name)
{
    static const lapack_routine trsm[] = {strsm_, dtrsm_, ctrsm_, ztrsm_},
                                trsv[] = {strsv_, dtrsv_, ctrsv_, ztrsv_};
    return (strcmp(name, "trsm") == 0 ? trsm : trsv)[p - precisions];
}

static struct answer blas_answer(const struct system *s, double alpha[2])
{
    struct answer answer = new_answer(s);
    answer.result = 0;
    put(s->p, alpha, 0, s->alpha ? get(s->p, s->alpha, 0) : 1);
    return answer;
}

static bool is_vector(const struct system *s)
{
    return s->columns == 1 && !s->alpha && s->v.side == BLATRS_LEFT;
}

struct answer solve_by_fortran_blas(lapack *library, const struct system *s)
{
    double alpha[2];
    const struct answer answer = blas_answer(s, alpha);
    const bool by_rows = s->v.layout == BLATRS_ROW_MAJOR,
               left = (s->v.side == BLATRS_LEFT) != by_rows;
    struct flags flags = flags_of(s->v);
    flags.uplo = (flags.uplo == 'U') != by_rows ? 'U' : 'L';
    if (is_vector(s) && !by_rows)
        CALL_LAPACK(library(s->p, "trsv"), &flags.uplo, &flags.trans, &flags.diag,
                    INTEGER(s->order), s->a, INTEGER(s->lda), answer.x, INTEGER(1));
    else
        CALL_LAPACK(library(s->p, "trsm"), left ? "L" : "R", &flags.uplo, &flags.trans, &flags.diag,
                    INTEGER(left ? s->order : s->columns), INTEGER(left ? s->columns : s->order),
                    alpha, s->a, INTEGER(s->lda), answer.x, INTEGER(s->ldb));
    return answer;
}

static struct answer solve_by_fortran(const struct system *s)
{
    return solve_by_fortran_blas(blas_drop_in, s);
}

/* The vector is stored backwards, three entries apart. */
static void solve_vector_backwards(const struct system *s, char *x)
{
    const int64_t size = s->p->size, step = s->v.layout == BLATRS_ROW_MAJOR ? s->ldb : 1;
    const int n = (int)s->order;
    char *backwards = allocate(3 * s->order - 2, size);
    for (int64_t i = 0; i < n; i++)
        memcpy(backwards + 3 * (n - 1 - i) * size, x + i * step * size, (size_t)size);
    IN_PRECISION(s->p, cblas_, trsv, s->v.layout, s->v.uplo, s->v.trans, s->v.diag, n, s->a,
                 (int)s->lda, backwards, -3);
    for (int64_t i = 0; i < n; i++)
        memcpy(x + i * step * size, backwards + 3 * (n - 1 - i) * size, (size_t)size);
    free(backwards);
}

static struct answer solve_by_cblas(const struct system *s)
{
    double alpha[2];
    const struct answer answer = blas_answer(s, alpha);
    const bool left = s->v.side == BLATRS_LEFT;
#define CALL(letter, factor)                                                                       \
    cblas_##letter##trsm(s->v.layout, s->v.side, s->v.uplo, s->v.trans, s->v.diag,                 \
                         (int)(left ? s->order : s->columns), (int)(left ? s->columns : s->order), \
                         factor, s->a, (int)s->lda, answer.x, (int)s->ldb)
    if (is_vector(s))
        solve_vector_backwards(s, answer.x);
    else if (s->p->letter == 's')
        CALL(s, (float)get_real(s->p, alpha, 0));
    else if (s->p->letter == 'd')
        CALL(d, alpha[0]);
    else if (s->p->letter == 'c')
        CALL(c, alpha);
    else
        CALL(z, alpha);
    return answer;
}

struct trial scripted_blas_trial(struct script *s, const struct precision *p, int64_t most_order,
                                 int64_t most_columns)
{
    const int options = choose(s, 8);
    void *alpha = allocate(1, p->size);
    put(p, alpha, 0, choose_number(s, p));
    struct trial t = scripted_trial(s, p, TRIANGLE, false, most_order, most_columns);
    t.unscaled = true;
    t.by_blas = options % 2 ? solve_by_cblas : solve_by_fortran;
    if (options >= 2 && get(p, alpha, 0) != 0)
        t.s.alpha = alpha;
    else
        free(alpha);
    return t;
}
