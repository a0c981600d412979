/* What the native solves and their batches share: how they check their arguments and pose B. */
#ifndef BLATRS_RIGHT_SIDES_H
#define BLATRS_RIGHT_SIDES_H

#include "fronts/api/arguments.h"
#include "solve/views.h"

/* Python's module has a private copy of these routines, in which a solve with neither scales nor
 * exponents gives the solution itself. */
#ifdef VARIANT_python
enum { GIVES_VALUES = true };
#else
enum { GIVES_VALUES = false };
#endif

/* The arguments that every solve ends with. */
struct right_sides {
    int position; /* of b */
    scalar *b;
    int64_t ldb;
    real *scale;
    int64_t *exponent;
    const blatrs_options *options;
    int64_t order, columns;
    bool by_columns;
};

/* From the arguments of an entry point, which all name them alike, and then the rest of the fields.
 */
#define RIGHT_SIDES(position, ...) \
    ((struct right_sides){position, b, ldb, scale, exponent, options, __VA_ARGS__})

/* Each check returns 0, or the result for the first of its arguments that is illegal. */
INLINE int check_b(const struct right_sides *r)
{
    if (!r->b && r->order > 0 && r->columns > 0)
        return -r->position;
    if (!is_leading_dimension(r->ldb, r->by_columns ? r->order : r->columns,
                              r->by_columns ? r->columns : r->order))
        return -(r->position + 1);
    return 0;
}

INLINE bool has_outputs(const struct right_sides *r)
{
    return r->scale || r->exponent || r->columns == 0 || GIVES_VALUES;
}

INLINE int check_right_sides(const struct right_sides *r)
{
    const int illegal = check_b(r);
    if (illegal)
        return illegal;
    if (!has_outputs(r))
        return -(r->position + 2);
    return are_options(r->options) ? 0 : -(r->position + 4);
}

INLINE void pose(struct problem *p, struct factors a, const struct right_sides *r)
{
    pose_problem(p, a, r->b, r->ldb, r->by_columns, r->columns);
    p->scale = r->scale;
    p->exponent = r->exponent;
    if (GIVES_VALUES && !r->scale && !r->exponent)
        p->goal = VALUES;
}

static inline bool is_count_of_columns(int64_t columns, int64_t order)
{
    return order > 0 ? columns >= 0 : is_count_of_scales(columns);
}

/* 0, or the result for the first illegal one of n, nrhs, the factors and lda, from position 3. */
static inline int check_factors(const struct right_sides *r, const scalar *factors, int64_t lda)
{
    return r->order < 0                                     ? -3
           : !is_count_of_columns(r->columns, r->order)     ? -4
           : !factors && r->order > 0                       ? -5
           : !is_leading_dimension(lda, r->order, r->order) ? -6
                                                            : 0;
}

INLINE void shape_right_sides(struct right_sides *r, blatrs_layout layout, blatrs_side side,
                              int64_t m, int64_t n)
{
    const bool left = side == BLATRS_LEFT;
    r->order = left ? m : n;
    r->columns = left ? n : m;
    r->by_columns = (layout == BLATRS_COL_MAJOR) == left;
}

/* From the layout up to lda. */
INLINE int check_triangle(const struct stored_triangle *s, blatrs_side side, blatrs_trans trans,
                          int64_t m, int64_t n, int position_of_m)
{
    const bool left = side == BLATRS_LEFT;
    const bool too_many_scales =
        s->order == 0 && (left ? n : m) > 0 && !is_count_of_scales(left ? n : m);
    return !is_layout(s->layout)                               ? -1
           : !is_side(side)                                    ? -2
           : !is_uplo(s->uplo)                                 ? -3
           : !is_trans(trans)                                  ? -4
           : !is_diag(s->diag)                                 ? -5
           : m < 0 || (too_many_scales && !left)               ? -position_of_m
           : n < 0 || too_many_scales                          ? -(position_of_m + 1)
           : !s->a && s->order > 0                             ? -(position_of_m + 2)
           : !is_leading_dimension(s->lda, s->order, s->order) ? -(position_of_m + 3)
                                                               : 0;
}

#endif
