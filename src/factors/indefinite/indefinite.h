/* What ?sytrf and ?hetrf leave: A = L D L^T, or L D L^H (Bunch and Kaufman, Math. Comp. 31, 1977).
 * D has pivots of order 1 and 2. L is a product: for each pivot an interchange, and then the
 * elimination with its columns. The solve takes L as its first factor and D L^T as its second, and
 * reads both where they lie. */
#ifndef BLATRS_INDEFINITE_FACTORS_H
#define BLATRS_INDEFINITE_FACTORS_H

#include "base/wide_number.h"
#include "factors/factor.h"

struct indefinite {
    struct const_block l; /* with D in its pivots' places; reversed if it is stored as U */
    int64_t order;
    struct integers pivots;
    bool hermitian;
    bool conjugate; /* of L^T, and of a D that is not Hermitian */
};

INLINE bool is_first_factor(const struct factor *f)
{
    return f->t.unit;
}

/* From either factor. */
INLINE struct indefinite indefinite_of(const struct factor *f)
{
    const struct triangle *t = &f->t;
    return (struct indefinite){
        is_first_factor(f) ? t->entries : transposed(both_reversed(t->entries, t->order, t->order)),
        t->order, f->pivots, PARTS == 2 && f->hermitian, t->conjugate};
}

/* The rows of a pivot. The last is interchanged with `other`. */
struct pivot_rows {
    int64_t first, end, other;
};

INLINE struct pivot_rows pivot_at_row(const struct indefinite *f, int64_t row, bool is_last)
{
    const bool reversed = f->l.row_step < 0;
    const int64_t stored = integer_at(f->pivots, reversed ? f->order - 1 - row : row);
    const int64_t other = stored < 0 ? -stored : stored, more = stored < 0;
    return (struct pivot_rows){is_last ? row - more : row, (is_last ? row : row + more) + 1,
                               reversed ? f->order - other : other - 1};
}

INLINE struct pivot_rows pivot_from(const struct indefinite *f, int64_t first)
{
    return pivot_at_row(f, first, false);
}

INLINE struct pivot_rows pivot_before(const struct indefinite *f, int64_t end)
{
    return pivot_at_row(f, end - 1, true);
}

INLINE bool is_2x2(struct pivot_rows pivot)
{
    return pivot.end - pivot.first == 2;
}

/* An entry on or below the diagonal of D. A Hermitian diagonal is real, whatever is stored. */
struct entry_of_d {
    real part[2];
};

INLINE struct entry_of_d entry_of_d(const struct indefinite *f, int64_t row, int64_t column)
{
    const real *stored = const_entry(f->l, row, column);
    const real im = PARTS == 1 || (f->hermitian && row == column) ? 0 : stored[PARTS - 1];
    return (struct entry_of_d){{stored[0], f->conjugate && !f->hermitian ? -im : im}};
}

/* wide_pivots.c: divides a numerator, or two, by a pivot of D. Unless it follows IEEE's rules, a
 * singular pivot turns a unit vector into its null vector. */
void TYPED(divide_by_wide_pivot)(const struct indefinite *f, struct pivot_rows pivot,
                                 bool follows_ieee, struct wide_complex r[2]);

enum pivoting {
    NO_SEQUENCE, /* some are out of range, or negative without an equal twin */
    ANY_ROWS,    /* some reach a row that has been eliminated with */
    BUNCH_KAUFMAN
};

INLINE enum pivoting pivoting_of(struct integers pivots, int64_t order, bool upper)
{
    bool reaches_back = false;
    for (int64_t i = 0; i < order; i++) {
        const int64_t stored = integer_at(pivots, i), first = i;
        if (stored == 0 || stored > order || stored < -order ||
            (stored < 0 && (++i == order || integer_at(pivots, i) != stored)))
            return NO_SEQUENCE;
        const int64_t other = (stored < 0 ? -stored : stored) - 1;
        reaches_back |= upper ? other > first : other < i;
    }
    return reaches_back ? ANY_ROWS : BUNCH_KAUFMAN;
}

#endif
