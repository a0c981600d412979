/* Sylvester equations. Every form is reduced to L X + sign X M^T = 2^e C, where L and M are lower
 * triangular but for pivots of order 2, and M is the smaller.
 *
 * X is found in a copy of C, a tile at a time. The tiles of an antidiagonal are independent. Each
 * lowers an exponent of its own as it grows, and after each antidiagonal all take the lowest.
 *
 * Why it cannot overflow: no entry of X passes 2^limit, which leaves room for any sum of products
 * with L and M. Why underflow does no harm: unless the sizes rule it out, a probe shows how much
 * the equation amplifies that, and unless it stays out of sight X is found again in wide
 * arithmetic. */
#ifndef BLATRS_SYLVESTER_H
#define BLATRS_SYLVESTER_H

#include "base/exponent.h"
#include "base/wide_number.h"
#include "host/team.h"
#include "solve/views.h"

enum {
    LONG_DROP = MAX_EXPONENT / 4, /* how far under the limit X is brought */
    SHORT_DROP =
        MAX_EXPONENT / 32, /* the same below exponent 0, where each bit costs small entries */
    LARGEST_SYLVESTER_TILE = 96
};

/* LAPACK raises a pivot that is under an ulp of the entries of L and M. These say of which. */
enum sylvester_routine {
    NATIVE_SYLVESTER, /* none is raised */
    TRSYL,            /* all, but for a pivot of four unknowns only its own */
    BLOCKED_TRSYL,    /* the same within the diagonal blocks that hold the pivot */
    LOCAL_TRSYL,      /* only its own, where those norms are NaN, or not known */
    INFINITE_TRSYL    /* the same where they are infinite. It then becomes infinite, as in LAPACK.
                       */
};

/* The rows in a block of LAPACK's ?TRSYL3, by its ILAENV. */
INLINE int64_t lapack_sylvester_block(int64_t shorter_side)
{
    return PARTS == 1 ? smaller(240, larger(48, shorter_side * 16 / 100))
                      : smaller(80, larger(24, shorter_side * 8 / 100));
}

struct sylvester {
    struct triangle l, m;
    int sign;
    struct block c; /* its rows run as those of L do, and its columns as those of M */
    int sign_of_c;
    enum sylvester_routine routine;

    /* Results */
    int64_t exponent;
    bool raised;
};

/* For op(A) X + sign X op(B) = C. Neither size is 0. */
INLINE void pose_sylvester(struct sylvester *s, const struct stored_triangle *a,
                           blatrs_trans transa, const struct stored_triangle *b,
                           blatrs_trans transb, int sign, scalar *c, int64_t ldc)
{
    /* Transposed and times the sign, the equation is M X^T + sign X^T L^T = sign C^T. */
    const bool transposes = a->order < b->order, by_columns = a->layout == BLATRS_COL_MAJOR;
    const ptrdiff_t line = line_step(ldc, 1, by_columns ? b->order : a->order);
    struct triangle of_a = view_of_op(a, transa),
                    of_b = lower_view(b, transb == BLATRS_NO_TRANS, transb == BLATRS_CONJ_TRANS);
    of_a.quasi = of_b.quasi = PARTS == 1;
    s->l = transposes ? of_b : of_a;
    s->m = transposes ? of_a : of_b;
    s->c.at = (real *)c;
    s->c.row_step = by_columns != transposes ? PARTS : line;
    s->c.column_step = by_columns != transposes ? line : PARTS;
    if (s->l.entries.row_step < 0)
        s->c = rows_reversed(s->c, s->l.order);
    if (s->m.entries.row_step < 0)
        s->c = (struct block){entry(s->c, 0, s->m.order - 1), s->c.row_step, -s->c.column_step};
    s->sign = sign;
    s->sign_of_c = transposes ? sign : 1;
    s->routine = NATIVE_SYLVESTER;
    s->raised = false;
    s->exponent = 0;
}

/* It needs the default floating-point state, and returns a BLATRS_ result. */
int TYPED(solve_equation)(struct sylvester *s, const struct caller *caller);

/* The scale may be subnormal, so this too needs that state, and is not inlined. */
void TYPED(report_one_exponent)(real *scale, int64_t *exponent, int64_t value);

INLINE void copy_with_sign(real *to, const real *from, int sign, bool conjugate)
{
    to[PARTS - 1] = (sign < 0) != conjugate ? -from[PARTS - 1] : from[PARTS - 1];
    to[0] = sign < 0 ? -from[0] : from[0];
}

/* L[i, i] + sign M[j, j] */
INLINE void add_eigenvalues(real *sum, const struct triangle *l, int64_t i, int sign,
                            const struct triangle *m, int64_t j)
{
    real other[PARTS];
    copy_with_sign(sum, const_entry(l->entries, i, i), 1, l->conjugate);
    copy_with_sign(other, const_entry(m->entries, j, j), sign, m->conjugate);
    for (int part = 0; part < PARTS; part++)
        sum[part] += other[part];
}

/* What holds for all the pivots of an equation. */
struct pivot_limits {
    int64_t limit;
    real most;    /* 2^limit */
    real largest; /* of the finite entries of L and M */
    /* A pivot below these is left to wide arithmetic. The second is for four unknowns. */
    real least_plain, least_of_four;
    enum sylvester_routine routine;
    int sign_of_c; /* and so of a raised pivot, which is positive in the caller's equation */
};

struct tile_outcome {
    int64_t exponent; /* the equation's, until the tile lowers it */
    real largest;     /* of its finite entries */
    bool singular, raised;
    int64_t smallest; /* the true magnitude of the least number it has held, but for zeros */
    /* Those two as they were when X overflowed, if it has. */
    bool has_overflowed;
    int64_t exponent_before, smallest_before;
};

/* Flushing loses less than gradual underflow would at exponent 0. */
INLINE bool is_high_enough_to_flush(int64_t exponent)
{
    return exponent > DIGITS;
}

/* A tile whose updates are complete. */
struct sylvester_tile {
    struct triangle l, m; /* their diagonal blocks */
    int sign;
    struct block x; /* its rows are contiguous, and hold whole vectors */
    real *scratch;  /* for a tile */
    const struct pivot_limits *limits;
    const real *block_of_l, *block_of_m; /* for BLOCKED_TRSYL: each row's block's largest entry */
    struct tile_outcome *outcome;
};

/* pivots.c */
typedef void sylvester_tile_solver(struct sylvester_tile *tile);
ONE_FOR_EACH_SET(sylvester_tile_solver, solve_sylvester_tile)

INLINE int64_t magnitude_if_finite(struct wide_complex x)
{
    return isfinite(x.re.value) && isfinite(x.im.value) ? magnitude_of_entry(x) : MAGNITUDE_OF_ZERO;
}

/* The unknowns of one pivot: `rows` by `columns` of them, from that row and column of a tile. */
struct pivot_place {
    int64_t row, column;
    int rows, columns;
};

/* wide_pivot.c: turns their numerators into their values. */
void TYPED(divide_by_sylvester_pivot)(struct sylvester_tile *tile, struct pivot_place at,
                                      struct wide_complex x[4]);
/* The same for ordinary numbers, which become 2^k times their values, where k <= 0 keeps them under
 * the limit. Returns k. */
int64_t TYPED(solve_pivot_widely)(struct sylvester_tile *tile, struct pivot_place at,
                                  real x[4 * PARTS]);

#endif
