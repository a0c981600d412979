/* LU and Cholesky factors, as two systems on one array. The first is the one that is solved first,
 * and has the right-hand sides. */
#ifndef TEST_PRODUCT_H
#define TEST_PRODUCT_H

#include "system.h"

struct product {
    struct system second; /* it owns nothing */
    int32_t *pivots;      /* null for Cholesky */
    /* If `ab` is not null the solver gets that. A Cholesky factor has `kl` diagonals beside its
     * own. */
    void *ab;
    int64_t kl, ku, ldab;
};

/* Counts through the layouts, and every trans of LU and uplo of Cholesky. */
enum { PRODUCT_VARIANTS = 10 };
struct variant first_variant(int index, bool *cholesky);

/* With no interchanges. */
struct product new_product(const struct system *first, bool cholesky);
/* Zeroes what lies beyond the bands, stores the rest as ?gbtrf or ?pbtrf would, and then makes the
 * dense L what ?getrf would have left. The layout must be by columns. */
void make_band_factors(const struct system *first, struct product *product, int64_t kl, int64_t ku);
void solve_product_into(const struct system *first, const struct product *product, int threads,
                        struct answer *answer);
struct answer solve_product(const struct system *first, const struct product *product, int threads);

#endif
