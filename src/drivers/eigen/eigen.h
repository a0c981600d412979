/* Eigenvectors of a Schur form, as shifted solves. Seen as a lower triangle L, the form has for the
 * pivot in rows k a vector that is zero above them, and below them solves
 *
 *     (L[below, below] - lambda I) x[below] = -L[below, k] x[k]. */
#ifndef BLATRS_EIGEN_H
#define BLATRS_EIGEN_H

#include "solve/route.h"

/* The vectors on one side, with the meanings of LAPACK's ?trevc. */
struct eigen_request {
    const scalar *t;
    int64_t order, ldt;
    bool left;
    struct integers select; /* null for all. Either row of a pair selects it. */
    bool back_transform;
    scalar *v;
    int64_t ldv, count;
    real *work; /* for a vector or a pair of them, if nothing can be allocated */
};

/* It needs the default floating-point state. */
void TYPED(find_eigenvectors)(const struct eigen_request *request, const struct caller *caller);

/* Whether the caller wants the vector for the pivot in these rows of L. */
INLINE bool is_wanted(const struct eigen_request *r, int64_t row, int64_t rows)
{
    const int64_t first = r->left ? row : r->order - row - rows;
    return !r->select.at || integer_at(r->select, first) || integer_at(r->select, first + rows - 1);
}

/* A floor for the pivots of a zero eigenvalue. It is negligible beside every entry of T. */
INLINE int64_t least_pivot_exponent(struct survey survey)
{
    return magnitude((double)smallest_nonzero_part(survey)) - DIGITS - 2;
}

/* groups.c: sets a pair's x[k], by row, then by part. Returns the imaginary part of its shift. */
real TYPED(start_pair)(real own[2][2], const struct triangle *l, int64_t row, bool left);

/* small.c: finds what vectors it can of a small form, and says whether that is all. */
struct small_form {
    const struct eigen_request *request;
    const struct triangle *l;
    struct block v; /* as in struct group */
    real floor;
    real vectors[LARGEST_SMALL_FORM]
                [LARGEST_SMALL_FORM * PARTS]; /* the columns that V is to have */
    bool found[LARGEST_SMALL_FORM];
};

bool TYPED(find_small_vectors)(struct small_form *form);

/* One vector, or the two columns of a complex pair. */
struct eigenvector {
    int64_t row, rows; /* of its pivot in L */
    int64_t column;    /* of the group's X */
    int64_t output;    /* of V */
    real own[2][2];    /* x[k], by row and then by column or part */
    real raised[2][2]; /* a pair's, at the exponent of its right-hand side */
    bool is_extreme;   /* underflow has spoilt that, or x[k], or the shift */
};

/* Vectors that are found together. X holds -x for each, with the pairs on the left in falling order
 * of their pivots and the rest on the right in rising order. So the columns that have begun by any
 * row lie side by side. */
struct group {
    struct eigen_request request;
    struct triangle l;
    struct block v; /* its rows run as L's do. So do its columns, if it holds Q. */
    struct eigenvector *vectors;
    int64_t count, pair_columns, columns, padded_columns;
    int64_t first_row; /* of X, which has none above */
    struct block x;
    real *shifts;
    int64_t *exponents; /* of the right-hand sides, and then of the vectors */
    real *products;     /* for each thread, or null to do without */
    int64_t product_reals;
};

enum { PIECE_OF_ROWS = 64 };

/* wide_pair.c: solves again for an extreme pair. */
void TYPED(solve_pair_widely)(const struct group *g, const struct eigenvector *v,
                              int64_t least_exponent);

/* vectors.c: tasks on pieces of rows, and the last on vectors. */
shared_task TYPED(set_right_sides), TYPED(copy_vectors), TYPED(back_transform),
    TYPED(normalise_vectors);
int64_t TYPED(product_reals)(int64_t order, int64_t width);

#endif
