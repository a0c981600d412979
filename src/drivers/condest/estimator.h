/* The block 1-norm estimator of Higham and Tisseur (SIAM J. Matrix Anal. Appl. 21, 2000), for any
 * matrix M that can be applied. */
#ifndef BLATRS_ESTIMATOR_H
#define BLATRS_ESTIMATOR_H

#include "kernels/kernels.h"

/* 1 / (a b), for a and b that are not zero. Only a false norm can make that overflow. */
INLINE real reciprocal_of_product(struct wide_real a, struct wide_real b)
{
    const struct scaling scaling =
        scaling_by(smaller(MAX_EXPONENT + 4, (int64_t)(-a.exponent - b.exponent)));
    return real_min(REAL_MAX, 1 / (real)(a.value * b.value) * scaling.first * scaling.second);
}

/* The squares must not overflow. Where they underflow, the entry must be too small to matter. */
INLINE double modulus(double re, double im)
{
    return PARTS == 1 ? fabs(re) : sqrt(re * re + im * im);
}

INLINE double scaled_modulus(const real *entry, struct scaling scaling)
{
    return modulus((double)(entry[0] * scaling.first * scaling.second),
                   (double)(entry[PARTS - 1] * scaling.first * scaling.second));
}

/* The order of the sum is fixed here, as a compiler's would vary with its vectors. */
INLINE double sum_of_moduli(int64_t count, const real *x, struct scaling scaling)
{
    enum { CHAINS_OF_SUM = 8 };
    if (PARTS == 1 && !SINGLE && scaling.first == 1)
        return (double)chosen_kernels()->sum_of_magnitudes(count, x);
    double sums[CHAINS_OF_SUM] = {0}, total = 0;
    int64_t i = 0;
    for (; i + CHAINS_OF_SUM <= count; i += CHAINS_OF_SUM) {
#pragma omp simd
        for (int chain = 0; chain < CHAINS_OF_SUM; chain++)
            sums[chain] += scaled_modulus(x + (i + chain) * PARTS, scaling);
    }
    for (; i < count; i++)
        total += scaled_modulus(x + i * PARTS, scaling);
    return total + (((sums[0] + sums[4]) + (sums[2] + sums[6])) +
                    ((sums[1] + sums[5]) + (sums[3] + sums[7])));
}

/* The columns that the estimator works on. */
struct probes {
    real *x; /* order by count, by columns */
    int64_t order, count;
    int64_t *exponent;
};

struct linear_map {
    int64_t order;
    /* x = 2^exponent M x, or the same with M^H, where the largest entry of each column has a size
     * in (1/2, 1] afterwards and at most 2 before. Returns a BLATRS_ result. */
    int (*apply)(void *context, bool adjoint, const struct probes *probes);
    void *context;
};

struct search {
    int64_t columns;     /* with one, the search is LAPACK's and one look more */
    int64_t exact_order; /* up to here every column of M is measured */
    bool persists;       /* several probes go on after LAPACK's search would have ended */
    real *last_vector;   /* null, or for the V of ?LACN2 */
};

INLINE int64_t probe_count(int64_t order, struct search search)
{
    return order <= search.exact_order ? order : search.columns;
}

/* `columns` is 0 for the default. */
struct search TYPED(thorough_search)(int64_t order, int64_t columns);

/* What a search needs for its own records, and for its probes. */
size_t TYPED(record_bytes)(int64_t order, struct search search);
size_t TYPED(probe_block_bytes)(int64_t order, struct search search);

/* A lower bound on the 1-norm of M, and usually the norm itself. Returns a BLATRS_ result. */
int TYPED(estimate_norm)(const struct linear_map *m, struct search search, int64_t *records,
                         real *probe_block, struct wide_real *norm);

#endif
