#include "product.h"

#include "random.h"
#include "tap.h"
#include "tridiagonal.h"

#include <stdio.h>
#include <stdlib.h>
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

static int64_t stored_row(const struct system *s, int64_t row)
{
    return s->v.uplo == BLATRS_UPPER ? s->order - 1 - row : row;
}

struct indefinite_pivot indefinite_pivot_at(const struct system *s, const struct product *product,
                                            int64_t first)
{
    const int32_t stored = product->indefinite[stored_row(s, first)];
    return (struct indefinite_pivot){1 + (stored < 0), stored_row(s, abs(stored) - 1)};
}

void set_indefinite_pivot(const struct system *s, const struct product *product, int64_t first,
                          struct indefinite_pivot pivot)
{
    for (int64_t row = first; row < first + pivot.size; row++)
        product->indefinite[stored_row(s, row)] =
            (int32_t)(stored_row(s, pivot.other) + 1) * (pivot.size == 2 ? -1 : 1);
}

/* The off-diagonal entry outweighs the geometric mean of the other two. */
static void make_double_pivot(const struct system *s, int64_t k, uint64_t *random)
{
    const number below = coefficient(s, k, k), turn = make_number(0.3L, one_in(random, 2) * 0.2L);
    const int64_t skew =
        one_in(random, 2) ? 0 : random_between(random, 0, one_in(random, 4) ? s->p->highest : 20);
    const number c = scaled_number(times(below, turn), skew);
    set_coefficient(s, k + 1, k, below);
    set_coefficient(s, k, k, one_in(random, 3) ? 0 : scaled_number(-times(below, turn), -skew));
    set_coefficient(s, k + 1, k + 1, one_in(random, 4) || !(size_of(c) < s->p->largest) ? 0 : c);
}

void make_indefinite(const struct system *s, struct product *product, uint64_t *random)
{
    static const double shares[] = {1, 0.5, 0.3, 0.025, 0};
    const int64_t n = s->order, reach = one_in(random, 2) ? 4 : n;
    const double doubles = shares[random_between(random, 0, COUNT(shares) - 1)],
                 moves = shares[random_between(random, 0, COUNT(shares) - 1)];
    const bool has_any_pivots = one_in(random, 5);
    product->indefinite = allocate(n, sizeof *product->indefinite);
    product->hermitian = s->p->is_complex && one_in(random, 2);
    for (int64_t k = 0, size; k < n; k += size) {
        size = 1 + (k + 1 < n && random_uniform(random, 0, 1) < doubles);
        const int64_t last = k + size - 1;
        const double places =
            random_uniform(random, 0, 1) < moves ? fmin((double)reach, (double)(n - last)) : 0;
        const int64_t other = last + (int64_t)random_uniform(random, 0, places);
        set_indefinite_pivot(s, product, k, (struct indefinite_pivot){size, other});
        if (size == 2 && !(has_any_pivots && one_in(random, 2)))
            make_double_pivot(s, k, random);
    }
}

const char *indefinite_name(const struct product *product, const char *ending)
{
    static _Thread_local char name[8];
    (void)snprintf(name, sizeof name, "%s%s", product->hermitian ? "he" : "sy", ending);
    return name;
}

void solve_product_into(const struct system *s, const struct product *product, int threads,
                        struct answer *answer)
{
    const blatrs_options options = {.threads = threads};
#define RIGHT_SIDES answer->x, s->ldb, answer->scale, answer->exponent, &options
#define INDEFINITE_FACTORS \
    s->v.layout, s->v.uplo, s->order, s->columns, s->a, s->lda, product->indefinite
    if (product->tridiagonal.is_wanted)
        answer->result = solve_tridiagonal(NULL, s, product, threads, answer);
    else if (product->hermitian)
        answer->result = s->p->is_single ? blatrs_chetrs(INDEFINITE_FACTORS, RIGHT_SIDES)
                                         : blatrs_zhetrs(INDEFINITE_FACTORS, RIGHT_SIDES);
    else if (product->indefinite)
        answer->result = IN_PRECISION(s->p, blatrs_, sytrs, INDEFINITE_FACTORS, RIGHT_SIDES);
    else if (product->ab && product->pivots)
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
