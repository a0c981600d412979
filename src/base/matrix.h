/* Views of matrices. Steps may be negative, so that transposing a matrix, or reversing it to make
 * an upper triangle a lower one, moves no data. One of the two steps is always +-PARTS. */
#ifndef BLATRS_MATRIX_H
#define BLATRS_MATRIX_H

#include "base/integers.h"
#include "base/precision.h"

struct block {
    real *at;
    ptrdiff_t row_step, column_step;
};

struct const_block {
    const real *at;
    ptrdiff_t row_step, column_step;
};

struct rows {
    int64_t first, end;
};

/* A bandwidth that no matrix reaches. */
#define DENSE (INT64_MAX / 2)

enum { MOST_FACTORS = 2 }; /* triangles that are solved with in turn */

/* A lower triangular matrix. Its two steps have the same sign. */
struct triangle {
    struct const_block entries;
    int64_t order;
    int64_t band;   /* entries further below the diagonal are zero, and are not read */
    bool unit;      /* the diagonal is 1, and is not read */
    bool conjugate; /* every entry stands for its conjugate */
    bool quasi;     /* a real Schur form: a non-zero entry (i, i + 1) makes a 2 by 2 pivot */
};

INLINE real *entry(struct block b, int64_t row, int64_t column)
{
    return b.at + row * b.row_step + column * b.column_step;
}

INLINE const real *const_entry(struct const_block b, int64_t row, int64_t column)
{
    return b.at + row * b.row_step + column * b.column_step;
}

INLINE struct block block_from(struct block b, int64_t row, int64_t column)
{
    return (struct block){entry(b, row, column), b.row_step, b.column_step};
}

INLINE struct const_block const_block_from(struct const_block b, int64_t row, int64_t column)
{
    return (struct const_block){const_entry(b, row, column), b.row_step, b.column_step};
}

INLINE struct const_block as_const(struct block b)
{
    return (struct const_block){b.at, b.row_step, b.column_step};
}

INLINE struct block rows_reversed(struct block b, int64_t rows)
{
    return (struct block){entry(b, rows - 1, 0), -b.row_step, b.column_step};
}

INLINE struct const_block const_rows_reversed(struct const_block b, int64_t rows)
{
    return (struct const_block){const_entry(b, rows - 1, 0), -b.row_step, b.column_step};
}

INLINE struct const_block both_reversed(struct const_block b, int64_t rows, int64_t columns)
{
    return (struct const_block){const_entry(b, rows - 1, columns - 1), -b.row_step, -b.column_step};
}

INLINE struct const_block transposed(struct const_block b)
{
    return (struct const_block){b.at, b.column_step, b.row_step};
}

INLINE bool has_contiguous_columns(struct const_block b)
{
    return b.row_step == PARTS || b.row_step == -PARTS;
}

/* The same rows, in the order in which they lie in memory. */
INLINE struct block rows_ascending(struct block b, int64_t rows)
{
    return b.row_step < 0 ? rows_reversed(b, rows) : b;
}

/* Rows that ascend in memory, in the order in which T solves for them; and the way back. */
INLINE struct block in_direction_of(const struct triangle *t, struct block x, int64_t rows)
{
    return t->entries.row_step < 0 ? rows_reversed(x, rows) : x;
}

INLINE struct triangle diagonal_block(const struct triangle *t, int64_t first, int64_t order)
{
    return (struct triangle){const_block_from(t->entries, first, first),
                             order,
                             t->band,
                             t->unit,
                             t->conjugate,
                             t->quasi};
}

/* T is the L that ?gbtrf leaves, which interchanges each row with another before it eliminates with
 * it, or else the transpose, which does so after it has solved for the row. */
INLINE bool interchanges_first(const struct triangle *t)
{
    return t->entries.row_step > 0;
}

INLINE int64_t interchanged_row(const struct triangle *t, struct integers pivots, int64_t row)
{
    /* The last column has nothing to interchange with, and its pivot is not read. */
    const int64_t last = t->order - 1, column = interchanges_first(t) ? row : last - row;
    const int64_t other = column == last ? last : integer_at(pivots, column) - 1;
    return interchanges_first(t) ? other : last - other;
}

INLINE bool starts_pivot_2x2(const struct triangle *t, int64_t row)
{
    return PARTS == 1 && t->quasi && row + 1 < t->order &&
           *const_entry(t->entries, row, row + 1) != 0;
}

/* Where a block that wants to end before `row` does end: inside T, and not inside a pivot. */
INLINE int64_t cut_at(const struct triangle *t, int64_t row)
{
    return row >= t->order ? t->order : row > 0 && starts_pivot_2x2(t, row - 1) ? row - 1 : row;
}

/* The entries of one column or row of T that lie left of its diagonal, and side by side. */
struct run {
    const real *lowest_address;
    int64_t first, count; /* its rows, or its columns */
};

INLINE struct run off_diagonal_run(const struct triangle *t, int64_t line)
{
    const bool by_columns = has_contiguous_columns(t->entries);
    const int64_t count = smaller(t->band, by_columns ? t->order - 1 - line : line);
    const int64_t first = by_columns ? line + 1 : line - count;
    const int64_t lowest = count == 0 ? line : t->entries.row_step < 0 ? first + count - 1 : first;
    return (struct run){by_columns ? const_entry(t->entries, lowest, line)
                                   : const_entry(t->entries, line, lowest),
                        first, count};
}

/* A copy of T that lies as T does, with no more room than its band needs. In reals. */
struct steps_of_copy {
    ptrdiff_t first, row_step, column_step;
};

INLINE int64_t reals_of_copy(const struct triangle *t)
{
    return ((t->order - 1) * ((t->band == DENSE ? t->order : t->band) + 1) + 1) * PARTS;
}

INLINE struct steps_of_copy steps_of_copy(const struct triangle *t)
{
    const bool by_columns = has_contiguous_columns(t->entries), reversed = t->entries.row_step < 0;
    const ptrdiff_t along = reversed ? -PARTS : PARTS,
                    across = along * (t->band == DENSE ? t->order : t->band);
    return (struct steps_of_copy){reversed ? reals_of_copy(t) - PARTS : 0,
                                  by_columns ? along : across, by_columns ? across : along};
}

/* An envelope records where the zeros of T begin, so that later sweeps need not look. It has a word
 * for each ENVELOPE_COLUMNS columns: how many rows, from their diagonal down, hold anything else.
 * A word is 0 until a sweep has found out. */
enum { ENVELOPE_COLUMNS = 64 };

INLINE int64_t envelope_words(int64_t order)
{
    return divide_up(order, ENVELOPE_COLUMNS);
}

/* The row at which the zeros of those columns begin, or the order if that is not known. */
INLINE int64_t reach_in_envelope(const _Atomic int64_t *envelope, int64_t column, int64_t order)
{
    const int64_t rows = envelope ? envelope[column / ENVELOPE_COLUMNS] : 0;
    return rows > 0 ? column + rows : order;
}

/* Column j is solved with T - value[j] I. */
struct shifts {
    const real *value; /* null for none */
    bool paired;       /* real columns 2k and 2k + 1, and their shifts, make complex ones */
    /* For eigenvectors a pivot is raised to 2^least_exponent, or to an ulp of its shift. */
    bool raises_pivots;
    int64_t least_exponent;
    int spare_digits; /* that the arithmetic has beyond the caller's, whose ulp that is */
};

/* The interchanges of LU factors. */
struct interchanges {
    struct integers rows; /* one-based; null for none */
    bool last;            /* they are undone on X, rather than done on B */
};

#define NO_INTERCHANGES ((struct interchanges){{NULL, 0}, false})

INLINE void swap_reals(real *one, real *other, int64_t count)
{
#pragma omp simd
    for (int64_t i = 0; i < count; i++) {
        const real kept = one[i];
        one[i] = other[i];
        other[i] = kept;
    }
}

INLINE void fill_rows(struct block x, int64_t first, int64_t end, const real value[PARTS])
{
    const real re = value[0], im = value[PARTS - 1];
    if (!has_contiguous_columns(as_const(x))) {
        for (int64_t i = first; i < end; i++)
            copy_entry(entry(x, i, 0), (const real[2]){re, im});
        return;
    }
    real *run = entry(x, x.row_step < 0 ? end - 1 : first, 0);
#pragma omp simd
    for (int64_t i = 0; i < end - first; i++) {
        run[i * PARTS + PARTS - 1] = im;
        run[i * PARTS] = re;
    }
}

#define NAN_ENTRY ((const real[2]){(real)NAN, (real)NAN})

INLINE void copy_column(struct block to, struct block from, int64_t rows)
{
    for (int64_t row = 0; row < rows; row++)
        copy_entry(entry(to, row, 0), entry(from, row, 0));
}

/* Called before a solve, and with `last` after it. The list says which of the two calls acts. */
INLINE void interchange_rows(struct interchanges list, bool last, struct block x, int64_t order,
                             int64_t columns)
{
    for (int64_t turn = 0; list.rows.at && list.last == last && turn < order; turn++) {
        const int64_t row = last ? order - 1 - turn : turn;
        swap_reals(entry(x, row, 0), entry(x, integer_at(list.rows, row) - 1, 0), columns * PARTS);
    }
}

/* C -= A X, where A is rows by depth and X is depth by columns. */
struct update {
    struct block c;
    struct const_block a, x;
    int64_t rows, depth, columns;
    bool conjugate; /* of A */
    /* Null, or a copy of a real X in strips: each has its rows side by side, and the last may be
     * narrow. */
    bool is_packed_backwards;
    const real *packed_x;
};

/* The same update with positive steps. In the solver A, X and C are reversed together. */
INLINE struct update in_memory_order(struct update u)
{
    if (u.a.row_step < 0) {
        u.c = rows_reversed(u.c, u.rows);
        u.a = both_reversed(u.a, u.rows, u.depth);
        u.x = const_rows_reversed(u.x, u.depth);
        u.is_packed_backwards = !u.is_packed_backwards;
    }
    return u;
}

#endif
