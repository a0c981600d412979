#include "latrs.h"

#include "blatrs_lapack.h"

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
