/* A triangular system as a caller stores it, and the answer that a solver gave. */
#ifndef TEST_SYSTEM_H
#define TEST_SYSTEM_H

#include "blatrs.h"
#include "number.h"

#include <stddef.h>

struct variant {
    blatrs_layout layout;
    blatrs_side side;
    blatrs_uplo uplo;
    blatrs_trans trans;
    blatrs_diag diag;
};

/* The first half of the variants have no unit diagonal. */
enum { VARIANTS = 48, NON_UNIT_VARIANTS = 24 };
struct variant variant_number(int index);

struct system {
    const struct precision *p;
    struct variant v;
    int64_t order, columns;
    int64_t lda, ldb;
    int64_t a_count, b_count; /* entries from the first to the last, padding included */
    void *a, *b;
    void *shift; /* for each column, or null. It is freed with the system. */
    void *alpha; /* the factor of B in ?trsm, or null. So is this. */
    /* If `ab` is not null the solver gets that, with the same entries in band storage. */
    void *ab;
    int64_t band, ldab;
};

/* Everything starts as NaN, so whatever is not set afterwards must not be used. */
struct system new_system(const struct precision *p, struct variant v, int64_t order,
                         int64_t columns, int64_t padding);
void free_system(struct system *s);
/* For diagnostics. */
void describe_system(const struct system *s);

/* Equations and unknowns are numbered in the order of substitution, so that equation i has
 * coefficients for the unknowns j <= i in every variant. */
number coefficient(const struct system *s, int64_t i, int64_t j);
/* Does nothing on a unit diagonal. */
void set_coefficient(const struct system *s, int64_t i, int64_t j, number value);
int64_t b_index(const struct system *s, int64_t i, int64_t column);
void set_b(const struct system *s, int64_t i, int64_t column, number value);
void set_triangle(const struct system *s, number diagonal, number off_diagonal);
void set_all_b(const struct system *s, number value);

/* Zeroes what lies beyond the band, and stores the rest with NaN in the corners and the padding.
 * The system must be column-major, and on the left side. */
void make_banded(struct system *s, int64_t band, int64_t padding);

struct answer {
    int result;
    void *x, *scale;
    int64_t *exponent;
};

/* x starts as a copy of B, and the scales and exponents as values that no solve returns. */
struct answer new_answer(const struct system *s);
void free_answer(struct answer *answer);
/* Calls blatrs_?solve on answer->x. `threads` is 0 for null options. */
void solve_into(const struct system *s, int threads, struct answer *answer);
struct answer solve(const struct system *s, int threads);
number solution(const struct system *s, const struct answer *answer, int64_t i, int64_t column);
/* These compare bits: of two columns with their shifts, or with their scales, or of all. */
bool same_input(const struct system *s, int64_t column, int64_t other_column);
bool same_output(const struct system *s, const struct answer *one, int64_t column,
                 const struct answer *other, int64_t other_column);
bool same_bits(const struct system *s, const struct answer *a, const struct answer *b);

#endif
