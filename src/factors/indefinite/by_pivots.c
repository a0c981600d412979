/* A few columns, a pivot at a time. Compiled for each instruction set. */
#include "factors/indefinite/diagonal.h"
#include "factors/indefinite/plain.h"
#include "kernels/one_column.h"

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

INLINE void eliminate_below(const int width, const int size, const struct indefinite *f,
                            struct pivot_rows pivot, bool conjugate, struct block x)
{
    real solved[MOST_FEW_COLUMNS][2][PARTS];
    UNROLLED
    for (int w = 0; w < width; w++)
        for (int j = 0; j < size; j++)
            copy_entry(solved[w][j], entry(x, pivot.first + j, w));
    if (!has_long_run(f, pivot)) {
        for (int64_t i = pivot.end; i < f->order; i++) {
            UNROLLED
            for (int w = 0; w < width; w++)
                for (int j = 0; j < size; j++)
                    subtract_product(entry(x, i, w), const_entry(f->l, i, pivot.first + j),
                                     solved[w][j], conjugate);
        }
        return;
    }
    const real *column[2];
    vec factor[MOST_FEW_COLUMNS][MOST_STREAMS][PARTS];
    for (int j = 0; j < size; j++) {
        column[j] = const_entry(f->l, start_of_run(f, pivot), pivot.first + j);
        UNROLLED
        for (int w = 0; w < width; w++)
            spread_factor(factor[w][j], solved[w][j], conjugate);
    }
    subtract_runs_to_end(width, size, block_from(x, start_of_run(f, pivot), 0), column,
                         f->l.column_step, factor, 0, (f->order - pivot.end) * PARTS);
}

INLINE void conjugate_entries(const int count, real r[][PARTS], bool conjugate)
{
    for (int i = 0; i < count && PARTS == 2; i++)
        r[i][PARTS - 1] = conjugate ? -r[i][PARTS - 1] : r[i][PARTS - 1];
}

/* r[j][w] -= column j of the pivot times column w of x. The kernel shares the loads of one operand
 * and conjugates the other, so for several columns the two change places. */
INLINE void subtract_long_products(const int width, const int size, const struct indefinite *f,
                                   struct pivot_rows pivot, struct block x, real r[][PARTS])
{
    const real *l = const_entry(f->l, start_of_run(f, pivot), pivot.first),
               *solved = entry(x, start_of_run(f, pivot), 0);
    const int64_t count = (f->order - pivot.end) * PARTS;
    const ptrdiff_t step = width == 1 ? f->l.column_step : x.column_step;
    const ptrdiff_t offset[MOST_FEW_COLUMNS] = {0, step, 2 * step, 3 * step};
    if (width == 1) {
        subtract_dot_products(size, r, l, offset, solved, count, f->conjugate);
        return;
    }
    conjugate_entries(size * width, r, f->conjugate);
    UNROLLED
    for (ptrdiff_t j = 0; j < size; j++)
        subtract_dot_products(width, r + j * width, solved, offset, l + j * f->l.column_step, count,
                              f->conjugate);
    conjugate_entries(size * width, r, f->conjugate);
}

/* Returns the sum of the sizes in the pivot's rows. */
INLINE real subtract_solved_rows(const int width, const int size, const struct indefinite *f,
                                 struct pivot_rows pivot, struct block x)
{
    real r[2 * MOST_FEW_COLUMNS][PARTS], total = 0;
    UNROLLED
    for (int k = 0; k < size * width; k++)
        copy_entry(r[k], entry(x, pivot.first + k / width, k % width));
    if (has_long_run(f, pivot)) {
        subtract_long_products(width, size, f, pivot, x, r);
    } else {
        for (int64_t i = f->order - 1; i >= pivot.end; i--) {
            UNROLLED
            for (int k = 0; k < size * width; k++)
                subtract_product(r[k], const_entry(f->l, i, pivot.first + k / width),
                                 entry(x, i, k % width), f->conjugate);
        }
    }
    UNROLLED
    for (int k = 0; k < size * width; k++) {
        copy_entry(entry(x, pivot.first + k / width, k % width), r[k]);
        total += sum_of_parts(r[k]);
    }
    return total;
}

INLINE void interchange_entries(const int width, struct block x, struct pivot_rows pivot)
{
    UNROLLED
    for (int w = 0; w < width; w++)
        swap_entries(entry(x, pivot.other, w), entry(x, pivot.end - 1, w));
}

INLINE void eliminate_with_pivot(const int width, const struct indefinite *f,
                                 struct pivot_rows pivot, bool conjugate, struct block x)
{
    interchange_entries(width, x, pivot);
    if (is_2x2(pivot))
        eliminate_below(width, 2, f, pivot, conjugate, x);
    else
        eliminate_below(width, 1, f, pivot, conjugate, x);
}

/* Returns the sum of the sizes in x. */
INLINE real solve_with_transpose(const int width, const struct indefinite *f, struct block x)
{
    real total = 0;
    for (struct pivot_rows pivot = {f->order}; pivot.first > 0;) {
        pivot = pivot_before(f, pivot.first);
        total += is_2x2(pivot) ? subtract_solved_rows(width, 2, f, pivot, x)
                               : subtract_solved_rows(width, 1, f, pivot, x);
        interchange_entries(width, x, pivot);
    }
    return total;
}

/* The verdict on the results of the last step, which clears the flag for the next. The flag is read
 * in a call of its own, which the arithmetic cannot be moved across. */
static NOINLINE bool step_stands(const struct block *x, int64_t entries, real largest)
{
    const struct limits limits = widest_limits(UNDERFLOW_FLAG);
    __asm__ volatile("" ::: "memory");
    if (answer_stands(&limits, (struct answer_sizes){largest, 0}))
        return true;
    const bool stands = answer_stands(
        &limits, (struct answer_sizes){largest, measure_column(*x, entries).smallest});
    clear_underflow_flag();
    return stands;
}

/* If there are fewer columns than `width`, it repeats the last. The sum of several counts 8 times,
 * so that any that pass together would each pass alone. */
INLINE bool solve_in_width(const int width, const struct factor *factors, struct block b,
                           int64_t columns)
{
    const struct indefinite f = indefinite_of(&factors[1]);
    const int64_t order = f.order;
    ASSUME(order >= 1);
    real *divisors = ON_STACK(bytes_by_pivots(order, width));
    const struct block forwards = {divisors + order, PARTS, order * PARTS};
    const struct block x = in_direction_of(&factors->t, forwards, order);
    for (int w = 0; w < width; w++)
        for (int64_t i = 0; i < order; i++)
            copy_entry(entry(x, i, w), entry(b, i, smaller(w, columns - 1)));

    for (struct pivot_rows pivot = {0}; pivot.end < order;) {
        pivot = pivot_from(&f, pivot.end);
        eliminate_with_pivot(width, &f, pivot, factors->t.conjugate, x);
    }
    if (!step_stands(&forwards, width * order, 0))
        return false;
    (void)form_numerators(&f, x, width, divisors);
    if (!step_stands(&forwards, width * order, 0))
        return false;
    for (int w = 0; w < width; w++)
        divide_rows(order, block_from(x, 0, w), 1, divisors);
    const real total = solve_with_transpose(width, &f, x);
    if (!step_stands(&forwards, width * order, columns > 1 ? 8 * total : total))
        return false;
    for (int64_t c = 0; c < columns; c++)
        for (int64_t i = 0; i < order; i++)
            for (int part = 0; part < PARTS; part++)
                entry(b, i, c)[part] = entry(x, i, c)[part] + 0;
    return true;
}

bool FOR_THIS_SET(solve_by_pivots)(const struct factor *factors, const struct block *b,
                                   int64_t columns, int64_t columns_of_call)
{
    return columns_of_call == 1   ? solve_in_width(1, factors, *b, 1)
           : columns_of_call == 2 ? solve_in_width(2, factors, *b, columns)
                                  : solve_in_width(4, factors, *b, columns);
}

INLINE bool is_zero_or_normal(struct wide_real a)
{
    return a.value == 0 || a.exponent >= MIN_EXPONENT;
}

bool FOR_THIS_SET(solve_indefinite_literally)(const struct factor *factors, const struct block *b)
{
    bool has_normal_quotients = true;
    const struct indefinite f = indefinite_of(&factors[1]);
    for (struct pivot_rows pivot = {0}; pivot.end < f.order;) {
        pivot = pivot_from(&f, pivot.end);
        eliminate_with_pivot(1, &f, pivot, factors->t.conjugate, *b);
        struct wide_complex r[2] = {wide_entry(entry(*b, pivot.first, 0), NULL, false),
                                    wide_entry(entry(*b, pivot.end - 1, 0), NULL, false)};
        TYPED(divide_by_wide_pivot)(&f, pivot, true, r);
        for (int64_t i = 0; i < pivot.end - pivot.first; i++) {
            has_normal_quotients &= is_zero_or_normal(r[i].re) && is_zero_or_normal(r[i].im);
            store_narrowed(entry(*b, pivot.first + i, 0), r[i], 0);
        }
    }
    (void)solve_with_transpose(1, &f, *b);
    return has_normal_quotients;
}
