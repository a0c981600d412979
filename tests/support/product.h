/* LU and Cholesky factors, as two systems on one array. The first is the one that is solved first,
 * and has the right-hand sides. */
#ifndef TEST_PRODUCT_H
#define TEST_PRODUCT_H

#include "system.h"

struct product {
    struct system second; /* it owns nothing */
    int32_t *pivots;      /* null for Cholesky */
};

/* Counts through the layouts, and every trans of LU and uplo of Cholesky. */
enum { PRODUCT_VARIANTS = 10 };
struct variant first_variant(int index, bool *cholesky);

/* With no interchanges. */
struct product new_product(const struct system *first, bool cholesky);
void solve_product_into(const struct system *first, const struct product *product, int threads,
                        struct answer *answer);
struct answer solve_product(const struct system *first, const struct product *product, int threads);

#endif
