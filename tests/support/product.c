#include "product.h"

#include "tap.h"

#include <string.h>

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

void make_band_factors(const struct system *s, struct product *product, int64_t kl, int64_t ku)
{
    const bool upper = s->v.uplo == BLATRS_UPPER, is_lu = product->pivots != NULL;
    const int64_t n = s->order,
                  above = is_lu   ? kl + ku
                          : upper ? kl
                                  : 0,
                  below = is_lu || !upper ? kl : 0;
    const int64_t ldab = above + below + 1 + n % 2;
    *product = (struct product){
        product->second, product->pivots, allocate(ldab * n, s->p->size), kl, ku, ldab};
    memset(product->ab, 0xff, (size_t)(ldab * n * s->p->size));
    for (int64_t j = 0; j < n; j++) {
        for (int64_t i = 0; i < n; i++) {
            if (i - j > below || j - i > above)
                put(s->p, s->a, i + j * s->lda, 0);
            else
                put(s->p, product->ab, above + i - j + j * ldab, get(s->p, s->a, i + j * s->lda));
        }
        for (int64_t k = 0; k < j && is_lu; k++) {
            const int64_t one = j + k * s->lda, other = product->pivots[j] - 1 + k * s->lda;
            const number kept = get(s->p, s->a, one);
            put(s->p, s->a, one, get(s->p, s->a, other));
            put(s->p, s->a, other, kept);
        }
    }
}

void solve_product_into(const struct system *s, const struct product *product, int threads,
                        struct answer *answer)
{
    const blatrs_options options = {.threads = threads};
#define RIGHT_SIDES answer->x, s->ldb, answer->scale, answer->exponent, &options
    if (product->ab && product->pivots)
        answer->result =
            IN_PRECISION(s->p, blatrs_, gbtrs, s->v.trans, s->order, product->kl, product->ku,
                         s->columns, product->ab, product->ldab, product->pivots, RIGHT_SIDES);
    else if (product->ab)
        answer->result = IN_PRECISION(s->p, blatrs_, pbtrs, s->v.uplo, s->order, product->kl,
                                      s->columns, product->ab, product->ldab, RIGHT_SIDES);
    else if (product->pivots)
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
