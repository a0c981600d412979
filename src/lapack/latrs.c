/* ?LATRS and ?LATRS3: LAPACK's arguments, checked in LAPACK's order, on the one solver. */
#include "api/arguments.h"
#include "blatrs_lapack.h"
#include "host/float_state.h"
#include "kernels/kernels.h"
#include "lapack/support.h"

#define ROUTINE(name) JOIN(LETTER, name, )
#define NAME(name) \
    (SINGLE ? (PARTS == 1 ? "S" name : "C" name) : (PARTS == 1 ? "D" name : "Z" name))

struct call {
    const char *uplo, *trans, *diag, *normin;
    int64_t n, nrhs;
    const scalar *a;
    int64_t lda;
    scalar *x;
    int64_t ldx;
    real *scale, *cnorm;
};

/* Not toupper, which depends on the locale. */
static bool is_flag(const char *flag, char capital)
{
    return *flag == capital || *flag == capital - 'A' + 'a';
}

/* The position of the first illegal one among the five arguments that both routines start with. */
static int first_illegal(const struct call *c)
{
    if (!is_flag(c->uplo, 'U') && !is_flag(c->uplo, 'L'))
        return 1;
    if (!is_flag(c->trans, 'N') && !is_flag(c->trans, 'T') && !is_flag(c->trans, 'C'))
        return 2;
    if (!is_flag(c->diag, 'N') && !is_flag(c->diag, 'U'))
        return 3;
    if (!is_flag(c->normin, 'Y') && !is_flag(c->normin, 'N'))
        return 4;
    return c->n < 0 ? 5 : 0;
}

static NOINLINE void compute_column_norms(const struct call *c)
{
    const struct kernels *kernels = chosen_kernels();
    const bool upper = is_flag(c->uplo, 'U');
    for (int64_t j = 0; j < c->n; j++) {
        const int64_t first = upper ? 0 : j + 1, end = upper ? j : c->n;
        c->cnorm[j] = kernels->sum_of_magnitudes((end - first) * PARTS,
                                                 (const real *)(c->a + j * c->lda + first));
    }
}

static void solve(const struct call *c)
{
    const struct stored_triangle stored = {BLATRS_COL_MAJOR,
                                           is_flag(c->uplo, 'U') ? BLATRS_UPPER : BLATRS_LOWER,
                                           is_flag(c->diag, 'U') ? BLATRS_UNIT : BLATRS_NON_UNIT,
                                           c->n,
                                           c->a,
                                           c->lda};
    const struct triangle t = lower_view(&stored, !is_flag(c->trans, 'N'), is_flag(c->trans, 'C'));
    struct problem problem = problem_of(t, c->x, c->ldx, true, c->nrhs);
    problem.scale = c->scale;

    const float_state host = enter_default_float_state();
    if (is_flag(c->normin, 'N'))
        compute_column_norms(c);
    while (TYPED(solve_problem)(&problem, 0) == BLATRS_NO_MEMORY) {
        double *reserve = blatrs_borrow_reserve(c->n);
        if (reserve) {
            (void)TYPED(solve_by_columns)(&problem, reserve);
            blatrs_return_reserve();
            break;
        }
    }
    restore_float_state(&host);
}

static int latrs(const struct call *c, enum integer_width width)
{
    int illegal = first_illegal(c);
    if (!illegal && !is_leading_dimension(c->lda, c->n, c->n))
        illegal = 7;
    if (illegal)
        blatrs_report_illegal(NAME("LATRS"), illegal, width);
    else
        solve(c);
    return -illegal;
}

static int latrs3(const struct call *c, real *work, int64_t lwork, enum integer_width width)
{
    const bool query = lwork == -1;
    int illegal = first_illegal(c);
    if (!illegal)
        illegal = c->nrhs < 0                                    ? 6
                  : !is_leading_dimension(c->lda, c->n, c->n)    ? 8
                  : !is_leading_dimension(c->ldx, c->n, c->nrhs) ? 10
                  : lwork < 1 && !query                          ? 14
                                                                 : 0;
    if (illegal) {
        blatrs_report_illegal(NAME("LATRS3"), illegal, width);
        return -illegal;
    }
    if (!query)
        solve(c);
    work[0] = 1;
    return 0;
}

void ROUTINE(latrs_)(const char *uplo, const char *trans, const char *diag, const char *normin,
                     const int32_t *n, const scalar *a, const int32_t *lda, scalar *x, real *scale,
                     real *cnorm, int32_t *info)
{
    *info = latrs(&(struct call){uplo, trans, diag, normin, *n, 1, a, *lda, x, *n, scale, cnorm},
                  INTEGER_32);
}

void ROUTINE(latrs_64_)(const char *uplo, const char *trans, const char *diag, const char *normin,
                        const int64_t *n, const scalar *a, const int64_t *lda, scalar *x,
                        real *scale, real *cnorm, int64_t *info)
{
    *info = latrs(&(struct call){uplo, trans, diag, normin, *n, 1, a, *lda, x, *n, scale, cnorm},
                  INTEGER_64);
}

void ROUTINE(latrs3_)(const char *uplo, const char *trans, const char *diag, const char *normin,
                      const int32_t *n, const int32_t *nrhs, const scalar *a, const int32_t *lda,
                      scalar *x, const int32_t *ldx, real *scale, real *cnorm, real *work,
                      const int32_t *lwork, int32_t *info)
{
    *info =
        latrs3(&(struct call){uplo, trans, diag, normin, *n, *nrhs, a, *lda, x, *ldx, scale, cnorm},
               work, *lwork, INTEGER_32);
}

void ROUTINE(latrs3_64_)(const char *uplo, const char *trans, const char *diag, const char *normin,
                         const int64_t *n, const int64_t *nrhs, const scalar *a, const int64_t *lda,
                         scalar *x, const int64_t *ldx, real *scale, real *cnorm, real *work,
                         const int64_t *lwork, int64_t *info)
{
    *info =
        latrs3(&(struct call){uplo, trans, diag, normin, *n, *nrhs, a, *lda, x, *ldx, scale, cnorm},
               work, *lwork, INTEGER_64);
}
