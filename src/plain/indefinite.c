/* One column with symmetric indefinite factors, a pivot at a time. Compiled for each instruction
 * set. */
#include "host/float_state.h"
#include "indefinite/diagonal.h"
#include "indefinite/wide_pivots.h"
#include "kernels/one_column.h"
#include "plain/check.h"

enum { LEAST_VECTOR_RUN = 6 }; /* a shorter one is done before vectors of it could be loaded */

INLINE bool has_long_run(const struct indefinite *f, struct pivot_rows pivot)
{
    return f->order - pivot.end >= LEAST_VECTOR_RUN && has_contiguous_columns(f->l);
}

/* The row at the lowest address, of those below the pivot. */
INLINE int64_t start_of_run(const struct indefinite *f, struct pivot_rows pivot)
{
    return f->l.row_step < 0 ? f->order - 1 : pivot.end;
}

INLINE void eliminate_below(const int size, const struct indefinite *f, struct pivot_rows pivot,
                            bool conjugate, struct block x)
{
    real solved[2][PARTS];
    for (int j = 0; j < size; j++)
        copy_entry(solved[j], entry(x, pivot.first + j, 0));
    if (!has_long_run(f, pivot)) {
        for (int64_t i = pivot.end; i < f->order; i++)
            for (int j = 0; j < size; j++)
                subtract_product(entry(x, i, 0), const_entry(f->l, i, pivot.first + j), solved[j],
                                 conjugate);
        return;
    }
    const real *column[2];
    vec factor[1][MOST_STREAMS][PARTS];
    for (int j = 0; j < size; j++) {
        column[j] = const_entry(f->l, start_of_run(f, pivot), pivot.first + j);
        spread_factor(factor[0][j], solved[j], conjugate);
    }
    subtract_runs_to_end(1, size, block_from(x, start_of_run(f, pivot), 0), column,
                         f->l.column_step, factor, 0, (f->order - pivot.end) * PARTS);
}

INLINE void subtract_solved_rows(const int size, const struct indefinite *f,
                                 struct pivot_rows pivot, struct block x)
{
    real r[2][PARTS];
    for (int j = 0; j < size; j++)
        copy_entry(r[j], entry(x, pivot.first + j, 0));
    if (has_long_run(f, pivot))
        subtract_dot_products(size, r, const_entry(f->l, start_of_run(f, pivot), pivot.first),
                              (const ptrdiff_t[]){0, f->l.column_step},
                              entry(x, start_of_run(f, pivot), 0), (f->order - pivot.end) * PARTS,
                              f->conjugate);
    else
        for (int64_t i = f->order - 1; i >= pivot.end; i--)
            for (int j = 0; j < size; j++)
                subtract_product(r[j], const_entry(f->l, i, pivot.first + j), entry(x, i, 0),
                                 f->conjugate);
    for (int j = 0; j < size; j++)
        copy_entry(entry(x, pivot.first + j, 0), r[j]);
}

INLINE void interchange_entries(struct block x, struct pivot_rows pivot)
{
    real kept[PARTS];
    copy_entry(kept, entry(x, pivot.other, 0));
    copy_entry(entry(x, pivot.other, 0), entry(x, pivot.end - 1, 0));
    copy_entry(entry(x, pivot.end - 1, 0), kept);
}

INLINE void eliminate_with_pivot(const struct indefinite *f, struct pivot_rows pivot,
                                 bool conjugate, struct block x)
{
    interchange_entries(x, pivot);
    if (is_double(pivot))
        eliminate_below(2, f, pivot, conjugate, x);
    else
        eliminate_below(1, f, pivot, conjugate, x);
}

/* Returns a bound on the sum of the sizes in x. */
INLINE real solve_with_transpose(const struct indefinite *f, struct block x)
{
    real total = 0;
    for (struct pivot_rows pivot = {f->order}; pivot.first > 0;) {
        pivot = pivot_before(f, pivot.first);
        if (is_double(pivot))
            subtract_solved_rows(2, f, pivot, x);
        else
            subtract_solved_rows(1, f, pivot, x);
        total += sum_of_parts(entry(x, pivot.first, 0)) + sum_of_parts(entry(x, pivot.end - 1, 0));
        interchange_entries(x, pivot);
    }
    return total;
}

/* Whether what the last step lost to underflow is a mere roundoff of its results. The flag is read
 * in a call of its own, which the arithmetic cannot be moved across. */
static NOINLINE bool has_lost_nothing(const struct block *x, int64_t order)
{
    real smallest[PARTS], unused[PARTS];
    __asm__ volatile("" ::: "memory");
    if (!has_underflowed())
        return true;
    chosen_kernels()->one_column.measure(order, 1, as_const(*x),
                                         &(struct extremes){unused, unused, smallest, unused});
    set_flushing(false);
    return smallest[0] >= power_of_two(SAFE_FROM_FLUSHING);
}

bool FOR_THIS_SET(solve_indefinite_column)(const struct triangle *t, const struct block *b)
{
    const struct indefinite f = indefinite_of(&t[1]);
    const int64_t order = f.order;
    ASSUME(order >= 1);
    real *divisors = ON_STACK((size_t)order * (1 + PARTS) * sizeof(real));
    const struct block forwards = {divisors + order, PARTS, PARTS};
    const struct block x = f.l.row_step < 0 ? rows_reversed(forwards, order) : forwards;
    for (int64_t i = 0; i < order; i++)
        copy_entry(entry(x, i, 0), entry(*b, i, 0));

    for (struct pivot_rows pivot = {0}; pivot.end < order;) {
        pivot = pivot_from(&f, pivot.end);
        eliminate_with_pivot(&f, pivot, t->conjugate, x);
    }
    if (!has_lost_nothing(&forwards, order))
        return false;
    (void)form_numerators(&f, x, 1, divisors);
    if (!has_lost_nothing(&forwards, order))
        return false;
    divide_rows(order, x, 1, divisors);
    const real total = solve_with_transpose(&f, x);
    if (!has_lost_nothing(&forwards, order) || !(total <= power_of_two(OMEGA_EXPONENT)))
        return false;
    for (int64_t i = 0; i < order; i++)
        for (int part = 0; part < PARTS; part++)
            entry(*b, i, 0)[part] = entry(x, i, 0)[part] + 0;
    return true;
}

void FOR_THIS_SET(solve_indefinite_literally)(const struct triangle *t, const struct block *b)
{
    const struct indefinite f = indefinite_of(&t[1]);
    for (struct pivot_rows pivot = {0}; pivot.end < f.order;) {
        pivot = pivot_from(&f, pivot.end);
        eliminate_with_pivot(&f, pivot, t->conjugate, *b);
        struct wide_complex r[2] = {wide_entry(entry(*b, pivot.first, 0), NULL, false),
                                    wide_entry(entry(*b, pivot.end - 1, 0), NULL, false)};
        TYPED(divide_by_wide_pivot)(&f, pivot, true, r);
        for (int64_t i = pivot.first; i < pivot.end; i++) {
            double exponents[PARTS];
            store_wide(entry(*b, i, 0), exponents, r[i - pivot.first]);
            narrow_entry(entry(*b, i, 0), exponents, 0);
        }
    }
    (void)solve_with_transpose(&f, *b);
}
