#include "latrs.h"

#include "blatrs_lapack.h"
#include "oracle.h"
#include "tap.h"

#include <stdlib.h>

struct latrs_call latrs_call_for(const struct system *s, enum routine routine,
                                 const struct answer *answer, void *cnorm, void *work)
{
    return (struct latrs_call){routine,
                               "UL"[s->v.uplo - BLATRS_UPPER],
                               "NTC"[s->v.trans - BLATRS_NO_TRANS],
                               "NU"[s->v.diag - BLATRS_NON_UNIT],
                               'N',
                               s->order,
                               s->columns,
                               s->lda,
                               s->ldb,
                               1,
                               s->a,
                               answer->x,
                               answer->scale,
                               cnorm,
                               work};
}

int64_t call_latrs(const struct precision *p, const struct latrs_call *c)
{
    const int32_t n = (int32_t)c->n, nrhs = (int32_t)c->nrhs, lda = (int32_t)c->lda,
                  ldx = (int32_t)c->ldx, lwork = (int32_t)c->lwork;
    int32_t info = 99;
    int64_t info_64 = 99;
    switch (c->routine) {
    case LATRS:
        IN_PRECISION(p, , latrs_, &c->uplo, &c->trans, &c->diag, &c->normin, &n, c->a, &lda, c->x,
                     c->scale, c->cnorm, &info);
        return info;
    case LATRS3:
        IN_PRECISION(p, , latrs3_, &c->uplo, &c->trans, &c->diag, &c->normin, &n, &nrhs, c->a, &lda,
                     c->x, &ldx, c->scale, c->cnorm, c->work, &lwork, &info);
        return info;
    case LATRS_64:
        IN_PRECISION(p, , latrs_64_, &c->uplo, &c->trans, &c->diag, &c->normin, &c->n, c->a,
                     &c->lda, c->x, c->scale, c->cnorm, &info_64);
        return info_64;
    default:
        IN_PRECISION(p, , latrs3_64_, &c->uplo, &c->trans, &c->diag, &c->normin, &c->n, &c->nrhs,
                     c->a, &c->lda, c->x, &c->ldx, c->scale, c->cnorm, c->work, &c->lwork,
                     &info_64);
        return info_64;
    }
}

struct answer solve_by_latrs(const struct system *s, enum routine routine, void *cnorm)
{
    struct answer answer = new_answer(s);
    double work;
    struct latrs_call call = latrs_call_for(s, routine, &answer, cnorm, &work);
    const int64_t calls = routine == LATRS || routine == LATRS_64 ? s->columns : 1;
    answer.result = 0;
    for (int64_t column = 0; column < calls && answer.result == 0; column++) {
        call.x = (char *)answer.x + column * s->ldb * s->p->size;
        call.scale = (char *)answer.scale + column * s->p->real_size;
        answer.result = (int)call_latrs(s->p, &call);
        call.normin = 'Y';
    }
    return answer;
}

struct answer solve_with_scale(lapack *library, const struct system *s, bool blocked)
{
    const struct precision *p = s->p;
    const struct flags flags = flags_of(s->v);
    const int64_t lwork = (s->order + 64) * (s->order + s->columns + 64);
    void *cnorm = allocate(s->order, p->real_size), *work = allocate(lwork, p->real_size);
    const void *n = INTEGER(s->order);
    struct answer answer = new_answer(s);
#define CALL_SCALED(name, ...)                                                                 \
    CALL_LAPACK(library(p, name), &flags.uplo, &flags.trans, &flags.diag, "N", n, __VA_ARGS__, \
                &answer.result)
    if (blocked)
        CALL_SCALED("latrs3", INTEGER(s->columns), s->a, INTEGER(s->lda), answer.x, INTEGER(s->ldb),
                    answer.scale, cnorm, work, INTEGER(lwork));
    for (int64_t column = 0; column < s->columns && !blocked; column++) {
        void *x = (char *)answer.x + column * s->ldb * p->size,
             *scale = (char *)answer.scale + column * p->real_size;
        if (s->ab)
            CALL_SCALED("latbs", INTEGER(s->band), s->ab, INTEGER(s->ldab), x, scale, cnorm);
        else
            CALL_SCALED("latrs", s->a, INTEGER(s->lda), x, scale, cnorm);
    }
    free(cnorm);
    free(work);
    return answer;
}

bool latrs_keeps_promises(const struct system *s, struct answer *answer)
{
    if (answer->result != 0)
        return tap_fail("INFO is %d", answer->result);
    struct answer native = solve(s, 1);
    answer->result = native.result;
    for (int64_t column = 0; column < s->columns; column++) {
        const long double scale = get_real(s->p, answer->scale, column);
        answer->exponent[column] = scale > 0 ? ilogbl(scale) : native.exponent[column];
    }
    free_answer(&native);
    return keeps_promises(s, answer);
}
