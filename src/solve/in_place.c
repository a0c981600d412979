/* The last resort, with no memory at all. Each step is in wide arithmetic, but the column has one
 * exponent, as in LAPACK. So what underflows is lost, and a solve without a scale can overflow. */
#include "solve/job.h"

struct scaled_column {
    const struct problem *p;
    struct block x;
    int64_t exponent;
    int64_t first, end; /* the rows outside are zero, which keeps a long band's scaling linear */
    bool reversed;      /* for the second factor */
};

/* The reals of a row: the parts of an entry, or the two columns of a pair. */
INLINE int parts_of(const struct scaled_column *c)
{
    return PARTS + c->p->shifts.paired;
}

INLINE int64_t row_of_b(const struct scaled_column *c, int64_t row)
{
    return c->reversed ? order_of(c->p) - 1 - row : row;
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

static struct wide_complex load_row(const void *column, int64_t row)
{
    const struct scaled_column *c = column;
    const real *x = entry(c->x, row_of_b(c, row), 0);
    return (struct wide_complex){wide_real_of((double)x[0], 0),
                                 wide_real_of(parts_of(c) == 2 ? (double)x[1] : 0, 0)};
}

/* If the new rows would pass Omega, the whole column is first scaled down. */
static void store_scaled_rows(void *column, int64_t first, int64_t rows,
                              const struct wide_complex *x)
{
    struct scaled_column *c = column;
    int64_t peak = MAGNITUDE_OF_ZERO;
    for (int64_t i = 0; i < rows; i++)
        peak = larger(peak, magnitude_of_entry(x[i]));
    const int64_t k = c->p->goal != VALUES && peak > OMEGA_EXPONENT ? MAX_EXPONENT / 2 - peak : 0;
    if (k != 0)
        rescale(c, k);
    for (int64_t i = 0; i < rows; i++) {
        const int64_t row = row_of_b(c, first + i);
        for (int half = 0; half <= c->p->shifts.paired; half++)
            store_narrowed(entry(c->x, row, half), half ? as_complex(x[i].im) : x[i], k);
        if (size_of_row(c, row) != 0) {
            c->first = c->first < c->end ? smaller(c->first, row) : row;
            c->end = larger(c->end, row + 1);
        }
    }
}

static struct wide_complex scaled_row_less_terms(void *column, const struct triangle *t, int64_t i,
                                                 int64_t first, int64_t end)
{
    return less_wide_terms(load_row, column, t, i, first, end);
}

static void interchange_scaled_rows(void *column, int64_t i, int64_t other)
{
    struct scaled_column *c = column;
    swap_entries(entry(c->x, row_of_b(c, i), 0), entry(c->x, row_of_b(c, other), 0));
    c->first = smaller(c->first, smaller(row_of_b(c, i), row_of_b(c, other)));
    c->end = larger(c->end, 1 + larger(row_of_b(c, i), row_of_b(c, other)));
}

int64_t TYPED(solve_in_place)(const struct problem *p, int first, int64_t column,
                              const struct pivot_rule *rule)
{
    struct scaled_column c = {p, block_from(p->b, 0, column), exponent_of_b(p, column), 0,
                              order_of(p)};
    const struct scalar_column x = {scaled_row_less_terms, store_scaled_rows,
                                    interchange_scaled_rows, &c};
    for (const struct factor *f = p->factor + first; f < p->factor + p->factors; f++) {
        c.reversed = f > p->factor;
        solve_by_terms(f, rule, x, (struct rows){0, order_of(p)});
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
