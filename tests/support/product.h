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
    /* Null unless the first system's triangle holds what ?sytrf or ?hetrf leaves, with these
     * pivots. There is no second system then. */
    int32_t *indefinite;
    bool hermitian;
    struct tridiagonal_call {
        bool is_wanted, is_ldl, is_upper, by_rows;
    } tridiagonal; /* see tridiagonal.h */
};

/* Counts through the layouts, and every trans of LU and uplo of Cholesky. */
enum { PRODUCT_VARIANTS = 10 };
struct variant first_variant(int index, bool *cholesky);

/* With no interchanges. */
struct product new_product(const struct system *first, bool cholesky);
/* Zeroes what lies beyond the bands, stores the rest as ?gbtrf or ?pbtrf would, and then makes the
 * dense L what ?getrf would have left. The layout must be by columns. */
void make_band_factors(const struct system *first, struct product *product, int64_t kl, int64_t ku);

/* A pivot of those factors, numbered as `coefficient` numbers rows. Its last row is interchanged
 * with `other`. */
struct indefinite_pivot {
    int64_t size, other;
};

struct indefinite_pivot indefinite_pivot_at(const struct system *s, const struct product *product,
                                            int64_t first);
void set_indefinite_pivot(const struct system *s, const struct product *product, int64_t first,
                          struct indefinite_pivot pivot);
/* Chooses pivots for a triangle that has been filled. Most of order 2 are made like those that a
 * factorisation would choose. */
void make_indefinite(const struct system *first, struct product *product, uint64_t *random);
/* "sytrs" or "hetrs", for `ending` = "trs". */
const char *indefinite_name(const struct product *product, const char *ending);

void solve_product_into(const struct system *first, const struct product *product, int threads,
                        struct answer *answer);
struct answer solve_product(const struct system *first, const struct product *product, int threads);

#endif
