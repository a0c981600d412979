/* Checks and views that the entry points share. */
#ifndef BLATRS_ARGUMENTS_H
#define BLATRS_ARGUMENTS_H

#include "solve/solve.h"

INLINE bool is_layout(blatrs_layout layout)
{
    return layout == BLATRS_ROW_MAJOR || layout == BLATRS_COL_MAJOR;
}

INLINE bool is_uplo(blatrs_uplo uplo)
{
    return uplo == BLATRS_UPPER || uplo == BLATRS_LOWER;
}

INLINE bool is_diag(blatrs_diag diag)
{
    return diag == BLATRS_NON_UNIT || diag == BLATRS_UNIT;
}

/* Whether `lines` runs of `length` entries can lie `leading` apart in one address space. */
INLINE bool is_leading_dimension(int64_t leading, int64_t length, int64_t lines)
{
    if (leading < larger(1, length))
        return false;
    if (length == 0 || lines == 0)
        return true;
    int64_t extent;
    return !__builtin_mul_overflow(leading, lines - 1, &extent) &&
           extent <= PTRDIFF_MAX / (int64_t)sizeof(scalar) - length;
}

INLINE bool are_options(const blatrs_options *options)
{
    if (!options)
        return true;
    int64_t reserved = 0;
    for (size_t i = 0; i < sizeof options->reserved / sizeof *options->reserved; i++)
        reserved |= options->reserved[i];
    return options->threads >= 0 && options->estimator_columns >= 0 && reserved == 0;
}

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
    int64_t lda;
};

/* The matrix or its transpose, reversed if that is what makes it lower triangular. */
INLINE struct triangle lower_view(const struct stored_triangle *s, bool transpose, bool conjugate)
{
    const ptrdiff_t step = line_step(s->lda, s->order, s->order);
    const bool by_columns = (s->layout == BLATRS_COL_MAJOR) != transpose;
    struct const_block entries = {(const real *)s->a, by_columns ? PARTS : step,
                                  by_columns ? step : PARTS};
    if ((s->uplo == BLATRS_UPPER) != transpose && s->order > 0)
        entries = both_reversed(entries, s->order, s->order);
    return (struct triangle){entries, s->order, s->diag == BLATRS_UNIT, PARTS == 2 && conjugate};
}

/* `b` has a right-hand side in each line if `b_by_columns`, and across its lines if not. */
INLINE struct problem problem_of(struct triangle t, scalar *b, int64_t ldb, bool b_by_columns,
                                 int64_t columns)
{
    real *at = (real *)b;
    struct block view = b_by_columns ? (struct block){at, PARTS, line_step(ldb, t.order, columns)}
                                     : (struct block){at, line_step(ldb, columns, t.order), PARTS};
    if (t.entries.row_step < 0 && columns > 0)
        view = rows_reversed(view, t.order);
    return (struct problem){.t = t, .b = view, .columns = columns};
}

#endif
