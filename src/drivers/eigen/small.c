/* The plain tier for eigenvectors: scalar substitution in a small form, where laying out groups
 * would take longer than the arithmetic. The verdict on a vector rests on the underflow flag. */
#include "drivers/eigen/eigen.h"

/* `im` is unused unless the vector is complex. */
struct number {
    real re, im;
};

INLINE real size_of_number(const bool is_complex, struct number a)
{
    return is_complex ? real_abs(a.re) + real_abs(a.im) : real_abs(a.re);
}

/* r - a b */
INLINE struct number less_product(const bool is_complex, struct number r, struct number a,
                                  struct number b)
{
    if (!is_complex)
        return (struct number){r.re - a.re * b.re, 0};
    return (struct number){r.re - (a.re * b.re - a.im * b.im), r.im - (a.re * b.im + a.im * b.re)};
}

INLINE struct number quotient(const bool is_complex, struct number r, struct number d)
{
    if (!is_complex)
        return (struct number){r.re / nan_if_infinite(d.re), 0};
    const struct pivot p = pivot_of_parts(d.re, d.im);
    return (struct number){(r.re * p.re - r.im * p.im) / p.divisor,
                           (r.im * p.re + r.re * p.im) / p.divisor};
}

INLINE struct number entry_of_l(const struct triangle *l, int64_t row, int64_t column)
{
    const real *a = const_entry(l->entries, row, column);
    return (struct number){a[0], PARTS == 1 ? 0 : l->conjugate ? -a[PARTS - 1] : a[PARTS - 1]};
}

/* -L[row, first:end] x[first:end] */
INLINE struct number numerator_of(const bool is_complex, const struct triangle *l, int64_t row,
                                  int64_t first, int64_t end, const struct number *x)
{
    struct number r = {0, 0};
    for (int64_t k = first; k < end; k++) {
        const struct number a = entry_of_l(l, row, k);
        r = PARTS == 2
                ? less_product(true, r, a, x[k])
                : (struct number){r.re - a.re * x[k].re, is_complex ? r.im - a.re * x[k].im : 0};
    }
    return r;
}

INLINE struct number shifted(const struct triangle *l, int64_t row, struct number shift)
{
    const struct number d = entry_of_l(l, row, row);
    return (struct number){d.re - shift.re, d.im - shift.im};
}

INLINE struct number raised(const bool is_complex, struct number d, real least)
{
    return size_of_number(is_complex, d) < least ? (struct number){least, 0} : d;
}

/* As the kernels' solve_pivot_2x2 does, with the numerators in x. */
INLINE void solve_two_rows(const bool is_complex, const struct triangle *l, int64_t row,
                           struct number shift, real least, struct number x[2])
{
    const struct number m[2][2] = {
        {raised(is_complex, shifted(l, row, shift), least), entry_of_l(l, row, row + 1)},
        {entry_of_l(l, row + 1, row), shifted(l, row + 1, shift)}};
    const real size = size_of_number(is_complex, m[0][0]),
               product = real_abs(m[0][1].re * m[1][0].re);
    const int top = size * size < product, bottom = 1 - top;
    const struct number factor = quotient(is_complex, m[bottom][0], m[top][0]), leading = x[top];
    const struct number last =
        raised(is_complex, less_product(is_complex, m[bottom][1], factor, m[top][1]),
               top ? real_abs(m[0][1].re) * REAL_LIMIT(EPSILON) : least);
    x[1] = quotient(is_complex, less_product(is_complex, x[bottom], factor, leading), last);
    x[0] = quotient(is_complex, less_product(is_complex, leading, m[top][1], x[1]), m[top][0]);
    x[0].re += 0 * product; /* if that overflowed, the wrong row may have led */
}

/* x[row:] for the pivot in `rows` rows from there. Returns its largest |re| + |im|, or NaN. */
INLINE real solve_vector(const bool is_complex, struct small_form *form, int64_t row, int64_t rows,
                         struct number *x)
{
    const struct triangle *l = form->l;
    struct number shift = entry_of_l(l, row, row);
    x[row] = (struct number){1, 0};
    if (rows == 2) {
        real own[2][2] = {{0}};
        shift.im = TYPED(start_pair)(own, l, row, form->request->left);
        for (int k = 0; k < 2; k++)
            x[row + k] = (struct number){own[k][0], own[k][1]};
    }
    real least = size_of_number(is_complex, shift) * REAL_LIMIT(EPSILON);
    if (least == 0 && row + rows < l->order) {
        form->floor = form->floor > 0
                          ? form->floor
                          : power_of_two(least_pivot_exponent(TYPED(survey_triangle)(l)));
        least = form->floor;
    }
    for (int64_t i = row + rows; i < l->order; i++) {
        x[i] = numerator_of(is_complex, l, i, row, i, x);
        if (starts_pivot_2x2(l, i)) {
            x[i + 1] = numerator_of(is_complex, l, i + 1, row, i, x);
            solve_two_rows(is_complex, l, i, shift, least, x + i);
            i++;
        } else {
            x[i] = quotient(is_complex, x[i], raised(is_complex, shifted(l, i, shift), least));
        }
    }
    real largest = 0, poison = 0 * least;
    for (int64_t i = row; i < l->order; i++) {
        largest = real_max(largest, size_of_number(is_complex, x[i]));
        poison += 0 * size_of_number(is_complex, x[i]);
    }
    return largest + poison;
}

/* Returns false if the vector is left to the sweep. */
INLINE bool find_vector(const bool is_complex, struct small_form *form, int64_t row, int64_t rows,
                        real *re, real *im, ptrdiff_t step)
{
    const int64_t order = form->l->order;
    struct number x[LARGEST_SMALL_FORM], product[LARGEST_SMALL_FORM], *vector = x;
    if (has_underflowed())
        clear_underflow_flag();
    real largest = solve_vector(is_complex, form, row, rows, x);
    ASSUME(form->l->order == order);
    const struct limits limits = widest_limits(UNDERFLOW_FLAG);
    if (!answer_stands(&limits, (struct answer_sizes){largest, 0}))
        return false;
    if (form->request->back_transform) {
        const struct triangle q = {as_const(form->v)};
        for (int64_t i = row; i < order && largest > 1; i++)
            x[i] = (struct number){x[i].re / largest, x[i].im / largest};
        largest = 0;
        for (int64_t i = 0; i < order; i++) {
            product[i] = numerator_of(is_complex, &q, i, row, order, x);
            largest = real_max(largest, size_of_number(is_complex, product[i]));
        }
        largest = largest > 0 ? -largest : 1;
        vector = product;
        row = 0;
    }
    for (int64_t i = 0; i < order; i++) {
        re[i * step] = i < row ? 0 : vector[i].re / largest + 0;
        if (is_complex)
            im[i * step] = i < row ? 0 : vector[i].im / largest + 0;
    }
    return true;
}

bool TYPED(find_small_vectors)(struct small_form *form)
{
    const struct eigen_request *r = form->request;
    const struct triangle *l = form->l;
    const ptrdiff_t step = r->left ? PARTS : -PARTS;
    bool all = true;
    form->floor = 0;
    for (int64_t row = 0, done = 0, rows; row < l->order; row += rows) {
        rows = 1 + starts_pivot_2x2(l, row);
        if (!is_wanted(r, row, rows))
            continue;
        const int64_t column = r->left ? done : r->count - done - rows;
        real *re = form->vectors[column] + (r->left ? 0 : (l->order - 1) * PARTS);
        const bool found = PARTS == 2 ? find_vector(true, form, row, 1, re, re + 1, step)
                           : rows == 2
                               ? find_vector(true, form, row, 2, re, re + LARGEST_SMALL_FORM, step)
                               : find_vector(false, form, row, 1, re, re, step);
        form->found[column] = form->found[column + rows - 1] = found;
        count_finished(SMALL_FORM, found ? rows : 0);
        all &= found;
        done += rows;
    }
    return all;
}
