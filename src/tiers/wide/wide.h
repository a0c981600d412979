/* Substitution with an exponent for every entry, and for each part of a complex one. Nothing in it
 * can overflow or underflow, so it is right for all finite input. The sweep is faster, and leaves
 * to this the columns that it cannot vouch for. */
#ifndef BLATRS_WIDE_H
#define BLATRS_WIDE_H

#include "verdict/survey.h"

/* Columns that share the cost of widening T. */
enum { WIDE_GROUP = 8 };

struct wide_system {
    const struct triangle *t;
    real largest; /* bounds T off the diagonal */
    struct shifts shifts;
    const _Atomic int64_t *envelope; /* may be null */
};

/* Each real of x is times 2 to its own exponent. Those of row i start at exponents[i * PARTS]. */
struct wide_column {
    struct block x;
    double *exponents;
    int64_t index; /* among the shifts */
    bool started;  /* whether any row before these was not zero */
    struct magnitudes seen;
};

/* For rows that hold 2^exponent times their true values. */
INLINE struct wide_column wide_column_of(struct block x, int64_t rows, int64_t exponent,
                                         double *exponents, int64_t index)
{
    for (int64_t i = 0; i < rows * PARTS && exponents; i++)
        exponents[i] = (double)-exponent;
    return (struct wide_column){.x = x, .exponents = exponents, .index = index};
}

static inline struct wide_complex wide_row(const void *wide_column, int64_t row)
{
    const struct wide_column *column = wide_column;
    return wide_entry(entry(column->x, row, 0), column->exponents + row * PARTS, false);
}

static inline void set_wide_row(const struct wide_column *column, int64_t row,
                                struct wide_complex w)
{
    store_wide(entry(column->x, row, 0), column->exponents + row * PARTS, w);
}

/* Turns the rows into ordinary numbers, times 2^exponent. */
void TYPED(narrow_column)(const struct wide_column *column, int64_t rows, int64_t exponent);

/* x = inv(T) x, for finite input. A zero pivot counts as 1, so that the unit vector at the last one
 * gives a null vector. */
void TYPED(wide_solve)(const struct wide_system *system, struct wide_column *columns,
                       int64_t count);

/* c -= A x, where x has come from wide_solve. The system's triangle only lends its `conjugate`. */
void TYPED(wide_subtract)(const struct wide_system *system, struct const_block a, int64_t rows,
                          int64_t depth, const struct wide_column *x, const struct wide_column *c,
                          int64_t count);

INLINE bool has_finite_shift(struct shifts shifts, int64_t column)
{
    return !shifts.value || (is_finite(shifts.value + column * PARTS) &&
                             is_finite(shifts.value + (column ^ shifts.paired) * PARTS));
}

INLINE struct wide_complex wide_shift(struct shifts shifts, int64_t column)
{
    const real *value = shifts.value + column * PARTS;
    return (struct wide_complex){
        wide_real_of((double)value[0], 0),
        wide_real_of(PARTS == 2 || shifts.paired ? (double)value[1] : 0, 0)};
}

/* singular_shift.c: the first row of the last pivot that the column's shift makes singular, or -1.
 * The second is for one of order 2. */
int64_t TYPED(pivot_at_shift)(const struct triangle *t, struct shifts shifts, int64_t column);
bool TYPED(is_singular_block)(const struct triangle *t, int64_t row, real re, real im);

/* shifted_pivot.c: divides the numerators of 1 or 2 `rows` by the shifted pivot at `row`. */
void TYPED(divide_by_shifted_pivot)(const struct wide_system *system, int64_t row, int64_t rows,
                                    struct wide_complex shift, struct wide_complex r[2]);

#endif
