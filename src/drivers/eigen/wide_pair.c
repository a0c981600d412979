/* A complex pair whose shift or right-hand side is out of range. All of it is in wide arithmetic.
 */
#include "drivers/eigen/eigen.h"
#include "host/memory.h"
#include "tiers/wide/wide.h"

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

void TYPED(solve_pair_widely)(const struct group *g, const struct eigenvector *v,
                              int64_t least_exponent)
{
    const struct triangle l = diagonal_block(&g->l, v->row, g->l.order - v->row);
    const struct wide_system system = {
        &l, 0, {.raises_pivots = true, .least_exponent = least_exponent}};
    void *memory =
        blatrs_borrow_memory(l.order * (int64_t)(sizeof(struct wide_complex) / sizeof(double)));
    struct wide_complex *x = memory;
    if (!x) /* the first solve stands, which loses only what LAPACK's does */
        return;
    const struct wide_complex shift = start_pair_widely(x, g, v);
    for (int64_t first = 2, rows; first < l.order; first += rows) {
        rows = 1 + starts_double_pivot(&l, first);
        for (int64_t i = first; i < first + rows; i++) {
            x[i] = as_complex(wide_real_of(0, 0));
            for (int64_t k = 0; k < first; k++)
                x[i] = wide_difference(x[i], wide_product(wide_entry_of_t(&l, i, k), x[k]));
        }
        TYPED(divide_by_shifted_pivot)(&system, first, rows, shift, x + first);
    }
    int64_t largest = MAGNITUDE_OF_ZERO;
    for (int64_t i = 0; i < l.order; i++)
        largest = larger(largest, larger(wide_magnitude(x[i].re), wide_magnitude(x[i].im)));
    for (int half = 0; half < 2; half++) {
        g->exponents[v->column + half] = final_exponent(EIGENVECTOR, largest);
        for (int64_t i = 2; i < l.order; i++) {
            double exponents[PARTS];
            real *to = entry(g->x, v->row + i - g->first_row, v->column + half);
            store_wide(to, exponents, as_complex(negated(half ? x[i].im : x[i].re)));
            narrow_entry(to, exponents, g->exponents[v->column + half]);
        }
    }
    blatrs_return_memory(memory);
}
