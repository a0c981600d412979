/* A complex pair whose shift or right-hand side is out of range, all in wide arithmetic. */
#include "drivers/eigen/eigen.h"
#include "tiers/wide/by_terms.h"

/* As start_pair does, whose signs it takes. Returns the shift. */
static struct wide_complex start_pair_widely(struct wide_complex x[2], const struct group *g,
                                             const struct eigenvector *v)
{
    const double u = fabs((double)*const_entry(g->l.entries, v->row, v->row + 1)),
                 d = fabs((double)*const_entry(g->l.entries, v->row + 1, v->row));
    const struct wide_real root[2] = {wide_real_of(sqrt(u), 0), wide_real_of(sqrt(d), 0)};
    for (int k = 0; k < 2; k++) {
        const bool is_imaginary = (k == 0) != g->request.left;
        struct wide_real value = real_quotient(root[k], root[d >= u]);
        value = signbit(v->own[k][is_imaginary]) ? negated(value) : value;
        x[k] = is_imaginary ? (struct wide_complex){wide_real_of(0, 0), value} : as_complex(value);
    }
    const struct wide_real im = real_product(root[0], root[1]);
    return (struct wide_complex){wide_entry_of_t(&g->l, v->row, v->row).re,
                                 g->request.left ? negated(im) : im};
}

static inline struct wide_complex load_pair_row(const void *x, int64_t row)
{
    return ((const struct wide_complex *)x)[row];
}

static struct wide_complex pair_row_less_terms(void *x, const struct triangle *l, int64_t i,
                                               int64_t first, int64_t end)
{
    return less_wide_terms(load_pair_row, x, l, i, first, end);
}

static void store_pair_rows(void *x, int64_t first, int64_t count, const struct wide_complex *rows)
{
    memcpy((struct wide_complex *)x + first, rows, (size_t)count * sizeof *rows);
}

void TYPED(solve_pair_widely)(const struct group *g, const struct eigenvector *v,
                              int64_t least_exponent)
{
    const struct triangle l = diagonal_block(&g->l, v->row, g->l.order - v->row);
    void *memory =
        blatrs_borrow_memory(l.order * (int64_t)(sizeof(struct wide_complex) / sizeof(double)));
    struct wide_complex *x = memory;
    if (!x) /* the first solve stands, which loses only what LAPACK's does */
        return;
    const struct pivot_rule rule = {false,
                                    true,
                                    {.raises_pivots = true, .least_exponent = least_exponent},
                                    start_pair_widely(x, g, v)};
    for (int64_t i = 2; i < l.order; i++)
        x[i] = as_complex(wide_real_of(0, 0));
    const struct scalar_column column = {pair_row_less_terms, store_pair_rows, NULL, x};
    TYPED(substitute_by_terms)(&l, &rule, column, (struct rows){2, l.order});
    int64_t largest = MAGNITUDE_OF_ZERO;
    for (int64_t i = 0; i < l.order; i++)
        largest = larger(largest, magnitude_of_entry(x[i]));
    for (int half = 0; half < 2; half++) {
        g->exponents[v->column + half] = final_exponent(EIGENVECTOR, largest);
        for (int64_t i = 2; i < l.order; i++)
            store_narrowed(entry(g->x, v->row + i - g->first_row, v->column + half),
                           as_complex(negated(half ? x[i].im : x[i].re)),
                           g->exponents[v->column + half]);
    }
    blatrs_return_memory(memory);
}
