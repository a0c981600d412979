#include "product.h"

#include "tap.h"

struct variant first_variant(int index, bool *cholesky)
{
    static const blatrs_trans transes[] = {BLATRS_NO_TRANS, BLATRS_TRANS, BLATRS_CONJ_TRANS,
                                           BLATRS_NO_TRANS, BLATRS_CONJ_TRANS};
    const int which = index / 2 % COUNT(transes);
    *cholesky = which >= 3;
    return (struct variant){index % 2 ? BLATRS_ROW_MAJOR : BLATRS_COL_MAJOR, BLATRS_LEFT,
                            transes[which] == BLATRS_NO_TRANS ? BLATRS_LOWER : BLATRS_UPPER,
                            transes[which], which == 0 ? BLATRS_UNIT : BLATRS_NON_UNIT};
}

struct product new_product(const struct system *first, bool cholesky)
{
    struct product product = {*first, cholesky ? NULL : allocate(first->order, sizeof(int32_t))};
    struct variant *v = &product.second.v;
    if (cholesky) {
        v->trans = v->trans == BLATRS_NO_TRANS ? BLATRS_CONJ_TRANS : BLATRS_NO_TRANS;
    } else {
        v->uplo = v->uplo == BLATRS_LOWER ? BLATRS_UPPER : BLATRS_LOWER;
        v->diag = v->uplo == BLATRS_LOWER ? BLATRS_UNIT : BLATRS_NON_UNIT;
    }
    for (int32_t i = 0; i < first->order && !cholesky; i++)
        product.pivots[i] = i + 1;
    return product;
}

void solve_product_into(const struct system *s, const struct product *product, int threads,
                        struct answer *answer)
{
    const blatrs_options options = {.threads = threads};
    if (product->pivots)
        answer->result = IN_PRECISION(s->p, blatrs_, getrs, s->v.layout, s->v.trans, s->order,
                                      s->columns, s->a, s->lda, product->pivots, answer->x, s->ldb,
                                      answer->scale, answer->exponent, &options);
    else
        answer->result =
            IN_PRECISION(s->p, blatrs_, potrs, s->v.layout, s->v.uplo, s->order, s->columns, s->a,
                         s->lda, answer->x, s->ldb, answer->scale, answer->exponent, &options);
}

struct answer solve_product(const struct system *first, const struct product *product, int threads)
{
    struct answer answer = new_answer(first);
    solve_product_into(first, product, threads, &answer);
    return answer;
}
