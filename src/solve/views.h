/* From matrices as callers store them to the triangles and problems of the solver. */
#ifndef BLATRS_VIEWS_H
#define BLATRS_VIEWS_H

#include "factors/tridiagonal/tridiagonal.h"
#include "solve/problem.h"

/* The step between lines. With one line or none it is never taken, and could overflow. */
INLINE ptrdiff_t line_step(int64_t leading, int64_t length, int64_t lines)
{
    return (lines > 1 && length > 0 ? leading : 2) * PARTS;
}

/* A triangle as a caller describes it. */
struct stored_triangle {
    blatrs_layout layout;
    blatrs_uplo uplo;
    blatrs_diag diag;
    int64_t order;
    const scalar *a;
    int64_t lda, band;
};

INLINE struct stored_triangle stored_by_columns(blatrs_uplo uplo, blatrs_diag diag, int64_t order,
                                                const scalar *a, int64_t lda)
{
    return (struct stored_triangle){BLATRS_COL_MAJOR, uplo, diag, order, a, lda, DENSE};
}

/* LAPACK's band storage is dense storage with a leading dimension of one less. */
INLINE struct stored_triangle stored_band(blatrs_uplo uplo, blatrs_diag diag, int64_t order,
                                          int64_t band, const scalar *ab, int64_t ldab)
{
    const scalar *corner = uplo == BLATRS_UPPER && order > 0 ? ab + band : ab;
    return (struct stored_triangle){
        BLATRS_COL_MAJOR, uplo, diag, order, corner, ldab - 1, band < order - 1 ? band : DENSE};
}

/* The matrix or its transpose, reversed if that is what makes it lower triangular. */
INLINE struct triangle lower_view(const struct stored_triangle *s, bool transpose, bool conjugate)
{
    const ptrdiff_t step = line_step(s->lda, s->order, s->order);
    /* A diagonal is its own transpose, and its step between lines may be zero. */
    const bool by_columns = (s->layout == BLATRS_COL_MAJOR) != transpose || s->band == 0;
    const bool reverses = (s->uplo == BLATRS_UPPER) != transpose && s->order > 0;
    const ptrdiff_t along = reverses ? -PARTS : PARTS, across = reverses ? -step : step;
    const real *first = (const real *)s->a;
    /* With a field left out, GCC builds this in memory, which shows in the smallest solves. */
    return (struct triangle){{reverses ? first + (s->order - 1) * (step + PARTS) : first,
                              by_columns ? along : across, by_columns ? across : along},
                             s->order,
                             s->band,
                             s->diag == BLATRS_UNIT,
                             PARTS == 2 && conjugate,
                             false};
}

INLINE struct triangle view_of_op(const struct stored_triangle *s, blatrs_trans trans)
{
    return lower_view(s, trans != BLATRS_NO_TRANS, trans == BLATRS_CONJ_TRANS);
}

/* Those of op(A), in the order of solving. */
struct factors {
    struct factor factor[MOST_FACTORS];
    int count;
};

INLINE struct factors one_triangle(struct triangle t)
{
    return (struct factors){{triangular_factor(t), triangular_factor(t)}, 1};
}

INLINE struct factors two_triangles(struct triangle first, struct triangle second)
{
    return (struct factors){{triangular_factor(first), triangular_factor(second)}, 2};
}

/* OpenBLAS has this besides the standard's three, as 'R' and CblasConjNoTrans. */
enum { CONJUGATE_ONLY = BLATRS_CONJ_TRANS + 1 };

/* X op(A) = B is op(A)^T X^T = B^T. */
INLINE struct factors view_for_side(const struct stored_triangle *a, int operation, bool left)
{
    const bool transposes = operation == BLATRS_TRANS || operation == BLATRS_CONJ_TRANS;
    return one_triangle(lower_view(a, transposes == left, operation >= BLATRS_CONJ_TRANS));
}

INLINE struct factors views_of_lu(blatrs_layout layout, blatrs_trans trans, int64_t order,
                                  const scalar *lu, int64_t lda)
{
    const struct stored_triangle l = {layout, BLATRS_LOWER, BLATRS_UNIT, order, lu, lda, DENSE},
                                 u = {layout, BLATRS_UPPER, BLATRS_NON_UNIT, order, lu, lda, DENSE};
    const struct triangle of_l = view_of_op(&l, trans), of_u = view_of_op(&u, trans);
    return trans == BLATRS_NO_TRANS ? two_triangles(of_l, of_u) : two_triangles(of_u, of_l);
}

/* A = U^H U, or L L^H. */
INLINE struct factors views_of_cholesky(const struct stored_triangle *s)
{
    const bool upper = s->uplo == BLATRS_UPPER;
    return two_triangles(lower_view(s, upper, upper), lower_view(s, !upper, !upper));
}

/* What ?sytrf or ?hetrf leaves, for A or for A^H. */
INLINE struct factors views_of_indefinite(const struct stored_triangle *s, bool hermitian,
                                          bool adjoint, struct integers pivots)
{
    struct factors a = {
        {{lower_view(s, false, adjoint && !hermitian), INDEFINITE, hermitian, pivots},
         {lower_view(s, true, adjoint || hermitian), INDEFINITE, hermitian, pivots}},
        2};
    a.factor[0].t.unit = true;
    return a;
}

/* What ?gbtrf leaves. Both factors count as bands, however wide. */
INLINE struct factors views_of_band_lu(blatrs_trans trans, int64_t order, int64_t kl, int64_t ku,
                                       const scalar *ab, int64_t ldab, struct integers pivots)
{
    struct stored_triangle u = stored_band(BLATRS_UPPER, BLATRS_NON_UNIT, order, kl + ku, ab, ldab);
    const struct stored_triangle l = {
        BLATRS_COL_MAJOR, BLATRS_LOWER, BLATRS_UNIT, order, u.a, u.lda, smaller(kl, order - 1)};
    if (l.band <= 0)
        return one_triangle(view_of_op(&u, trans));
    u.band = smaller(u.band, order - 1);
    const struct factor of_l = {view_of_op(&l, trans), BAND_LOWER, false, pivots},
                        of_u = triangular_factor(view_of_op(&u, trans));
    return trans == BLATRS_NO_TRANS ? (struct factors){{of_l, of_u}, 2}
                                    : (struct factors){{of_u, of_l}, 2};
}

/* The arrays that ?gttrf or ?pttrf leaves. Their views point into this. */
struct stored_diagonals {
    struct diagonals lower, upper;
    int64_t order;
    struct integers pivots;
};

INLINE struct stored_diagonals diagonals_of_lu(int64_t order, const scalar *dl, const scalar *d,
                                               const scalar *du, const scalar *du2,
                                               struct integers pivots)
{
    return (struct stored_diagonals){
        {ELIMINATION, NULL, dl, NULL}, {SUBSTITUTION, d, du, du2}, order, pivots};
}

INLINE struct stored_diagonals diagonals_of_ldl(int64_t order, const real *d, const scalar *e)
{
    return (struct stored_diagonals){
        {ELIMINATION, NULL, e, NULL}, {DIVISION_FIRST, d, e, NULL}, order, {NULL, 0}};
}

INLINE struct factor view_of_diagonals(const struct stored_diagonals *s, bool is_lower,
                                       ptrdiff_t step, bool conjugate)
{
    return (struct factor){
        {{s->upper.pivots, step, -step}, s->order, 0, true, PARTS == 2 && conjugate, false},
        TRIDIAGONAL,
        false,
        is_lower ? s->pivots : (struct integers){NULL, 0},
        is_lower ? &s->lower : &s->upper};
}

INLINE struct factors views_of_tridiagonal_lu(const struct stored_diagonals *s, blatrs_trans trans)
{
    const bool l_first = trans == BLATRS_NO_TRANS, conjugate = trans == BLATRS_CONJ_TRANS;
    return (struct factors){{view_of_diagonals(s, l_first, PARTS, conjugate),
                             view_of_diagonals(s, !l_first, -PARTS, conjugate)},
                            2};
}

/* A = U^H D U, or L D L^H. */
INLINE struct factors views_of_tridiagonal_ldl(const struct stored_diagonals *s, blatrs_uplo uplo)
{
    return (struct factors){{view_of_diagonals(s, true, PARTS, uplo == BLATRS_UPPER),
                             view_of_diagonals(s, false, -PARTS, uplo == BLATRS_LOWER)},
                            2};
}

/* `b` has a right-hand side in each line if `b_by_columns`, and across its lines if not. */
INLINE void pose_problem(struct problem *p, struct factors a, scalar *b, int64_t ldb,
                         bool b_by_columns, int64_t columns)
{
    const struct triangle t = a.factor[0].t;
    real *at = (real *)b;
    struct block view = b_by_columns ? (struct block){at, PARTS, line_step(ldb, t.order, columns)}
                                     : (struct block){at, line_step(ldb, columns, t.order), PARTS};
    /* Field by field, as clearing it all would show in the smallest solves. */
    p->factor[0] = a.factor[0];
    if (a.count > 1)
        p->factor[1] = a.factor[1];
    p->factors = a.count;
    p->interchanges = NO_INTERCHANGES;
    p->known_regular = false;
    p->shifts = (struct shifts){.value = NULL};
    p->b = t.entries.row_step < 0 && columns > 0 ? rows_reversed(view, t.order) : view;
    p->columns = columns;
    p->first_column = 0;
    p->b_exponent = NULL;
    p->alpha = NULL;
    p->surveys = NULL;
    p->goal = SOLUTION;
    p->scale = NULL;
    p->exponent = NULL;
    p->envelope[0] = p->envelope[1] = NULL;
    p->whole_order = t.order;
}

#endif
