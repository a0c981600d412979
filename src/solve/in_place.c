/* The last resort, with no memory at all. Each step is in wide arithmetic, but the column has one
 * exponent, as in LAPACK. So what underflows is lost, and a solve without a scale can overflow. */
#include "factors/indefinite/wide_pivots.h"
#include "solve/job.h"
#include "tiers/wide/wide.h"

struct scaled_column {
    const struct problem *p;
    struct block x;
    int64_t exponent;
    int64_t first,
        end;       /* the rows outside are zero, which keeps the scaling of a long band linear */
    bool reversed; /* for the second factor */
};

/* The reals of a row: the parts of an entry, or the two columns of a pair. */
INLINE int parts_of(const struct scaled_column *c)
{
    return PARTS + c->p->shifts.paired;
}

INLINE int64_t row_of_b(const struct scaled_column *c, int64_t row)
{
    return c->reversed ? c->p->t[0].order - 1 - row : row;
}

static real size_of_row(const struct scaled_column *c, int64_t row)
{
    const real *x = entry(c->x, row, 0);
    return real_max(real_abs(x[0]), real_abs(x[parts_of(c) - 1]));
}

static void rescale(struct scaled_column *c, int64_t k)
{
    const struct scaling scaling = scaling_by(k);
    c->exponent += k;
    for (int64_t row = c->first; row < c->end; row++)
        for (int half = 0; half <= c->p->shifts.paired; half++)
            scale_entry(entry(c->x, row, half), scaling);
    while (c->first < c->end && size_of_row(c, c->first) == 0)
        c->first++;
    while (c->first < c->end && size_of_row(c, c->end - 1) == 0)
        c->end--;
}

static struct wide_complex load_row(void *column, int64_t row)
{
    const struct scaled_column *c = column;
    const real *x = entry(c->x, row_of_b(c, row), 0);
    return (struct wide_complex){wide_real_of((double)x[0], 0),
                                 wide_real_of(parts_of(c) == 2 ? (double)x[1] : 0, 0)};
}

/* The column is first brought down if they do not fit. */
static void store_scaled_rows(void *column, int64_t first, int64_t rows,
                              const struct wide_complex *x)
{
    struct scaled_column *c = column;
    int64_t peak = MAGNITUDE_OF_ZERO;
    for (int64_t i = 0; i < rows; i++)
        peak = larger(peak, larger(wide_magnitude(x[i].re), wide_magnitude(x[i].im)));
    const int64_t k = c->p->goal != VALUES && peak > OMEGA_EXPONENT ? MAX_EXPONENT / 2 - peak : 0;
    if (k != 0)
        rescale(c, k);
    for (int64_t i = 0; i < rows; i++) {
        const int64_t row = row_of_b(c, first + i);
        for (int half = 0; half <= c->p->shifts.paired; half++) {
            double exponents[PARTS];
            store_wide(entry(c->x, row, half), exponents, half ? as_complex(x[i].im) : x[i]);
            narrow_entry(entry(c->x, row, half), exponents, k);
        }
        if (size_of_row(c, row) != 0) {
            c->first = c->first < c->end ? smaller(c->first, row) : row;
            c->end = larger(c->end, row + 1);
        }
    }
}

/* Row i less its terms from the columns from `first` up to `end`. */
static struct wide_complex less_terms(struct scaled_column *c, const struct triangle *t, int64_t i,
                                      int64_t first, int64_t end)
{
    struct wide_complex r = load_row(c, i);
    for (int64_t k = first; k < end; k++)
        r = wide_difference(r, wide_product(wide_entry_of_t(t, i, k), load_row(c, k)));
    return r;
}

static void interchange_scaled_rows(void *column, int64_t i, int64_t other)
{
    struct scaled_column *c = column;
    swap_reals(entry(c->x, row_of_b(c, i), 0), entry(c->x, row_of_b(c, other), 0), PARTS);
    c->first = smaller(c->first, smaller(row_of_b(c, i), row_of_b(c, other)));
    c->end = larger(c->end, 1 + larger(row_of_b(c, i), row_of_b(c, other)));
}

static void interchange_and_eliminate(struct scaled_column *c, const struct triangle *t, int64_t i)
{
    interchange_scaled_rows(c, i, interchanged_row(t, i));
    for (int64_t k = i + 1; interchanges_first(t) && k <= smaller(i + t->band, t->order - 1); k++)
        store_scaled_rows(c, k, 1, (struct wide_complex[]){less_terms(c, t, k, i, i + 1)});
}

static void substitute_in_place(struct scaled_column *c, const struct triangle *t, int64_t column,
                                bool follows_ieee)
{
    const struct wide_system system = {t, 0, c->p->shifts};
    for (int64_t i = 0, rows; i < t->order; i += rows) {
        struct wide_complex r[2];
        rows = 1 + starts_double_pivot(t, i);
        for (int64_t k = 0; k < rows; k++)
            r[k] = less_terms(c, t, i + k, interchanges_first(t) ? i : larger(0, i - t->band), i);
        if (system.shifts.value)
            TYPED(divide_by_shifted_pivot)(&system, i, rows, wide_shift(system.shifts, column), r);
        else if (!t->unit && (follows_ieee || !is_zero(const_entry(t->entries, i, i))))
            r[0] = wide_quotient(r[0], wide_entry_of_t(t, i, i));
        store_scaled_rows(c, i, rows, r);
        if (t->interchanges.at)
            interchange_and_eliminate(c, t, i);
    }
}

int64_t TYPED(solve_in_place)(const struct problem *p, int first, int64_t column, bool follows_ieee)
{
    struct scaled_column c = {p, block_from(p->b, 0, column), exponent_of_b(p, column), 0,
                              p->t[0].order};
    for (int factor = first; factor < p->factors; factor++) {
        const struct triangle *t = &p->t[factor];
        c.reversed = factor > 0 && !t->symmetry;
        if (t->symmetry)
            solve_by_wide_pivots(
                t, (struct wide_rows){load_row, store_scaled_rows, interchange_scaled_rows, &c},
                follows_ieee);
        else
            substitute_in_place(&c, t, column, follows_ieee);
    }
    if (p->goal == VALUES)
        return 0;
    real largest = 0;
    for (int64_t row = c.first; row < c.end; row++)
        largest = real_max(largest, size_of_row(&c, row));
    const int64_t exponent = final_exponent(p->goal, magnitude((double)largest) - c.exponent);
    rescale(&c, exponent - c.exponent);
    return exponent;
}
