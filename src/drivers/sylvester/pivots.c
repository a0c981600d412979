/* One tile, a row of pivots at a time. Each pivot is solved plainly, and else in wide arithmetic.
 * Compiled for each instruction set. */
#include "base/pivot.h"
#include "drivers/sylvester/sylvester.h"
#include "kernels/simd/simd.h"

/* row[first:end] -= a other[first:end], in whole vectors. */
INLINE void subtract_multiple(real *row, const real *a, bool conjugate, const real *other,
                              int64_t first, int64_t end)
{
    const vec re = vec_splat(a[0]), im = vec_splat(a[PARTS - 1]), signs = rotation_signs(conjugate);
    for (ptrdiff_t lane = (ptrdiff_t)((size_t)first * PARTS / LANES * LANES); lane < end * PARTS;
         lane += LANES) {
        const vec v = vec_load(other + lane),
                  r = vec_multiply_subtract(re, v, vec_load(row + lane));
        vec_store(row + lane, PARTS == 2 ? vec_multiply_subtract(im, vec_rotate(v, signs), r) : r);
    }
}

/* Gaussian elimination with partial pivoting, on a real system with b as its last column. */
INLINE bool eliminate_plainly(const int order, real a[4][5], real least, real *x)
{
    UNROLLED
    for (int k = 0; k < order; k++) {
        UNROLLED
        for (int p = 0; p < order; p++) {
            const bool swaps = p > k && real_abs(a[p][k]) > real_abs(a[k][k]);
            UNROLLED
            for (int q = 0; q <= order; q++) {
                const real upper = a[k][q], lower = a[p][q];
                a[k][q] = swaps ? lower : upper;
                a[p][q] = swaps ? upper : lower;
            }
        }
        if (!(real_abs(a[k][k]) >= least))
            return false;
        UNROLLED
        for (int p = 0; p < order; p++) {
            const real factor = p > k ? a[p][k] / a[k][k] : 0;
            UNROLLED
            for (int q = 0; q <= order; q++)
                a[p][q] = p > k && q > k ? multiply_add(-factor, a[k][q], a[p][q]) : a[p][q];
        }
    }
    UNROLLED
    for (int p = order - 1; p >= 0; p--) {
        UNROLLED
        for (int q = order - 1; q >= 0; q--)
            a[p][order] = q > p ? multiply_add(-a[p][q], x[q], a[p][order]) : a[p][order];
        x[p] = a[p][order] / a[p][p];
    }
    return true;
}

/* The real system of a pivot, with r as its last column. Unknown p is in row p % rows. */
INLINE void pose_pivot(const int rows, const int columns, const struct sylvester_tile *t,
                       int64_t row, int64_t column, const real *r, real a[4][5])
{
    const struct const_block l = const_block_from(t->l.entries, row, row),
                             m = const_block_from(t->m.entries, column, column);
    const real sign = (real)t->sign;
    UNROLLED
    for (int p = 0; p < rows * columns; p++) {
        UNROLLED
        for (int q = 0; q < rows * columns; q++) {
            const real of_l = *const_entry(l, p % rows, q % rows),
                       of_m = sign * *const_entry(m, p / rows, q / rows);
            a[p][q] = p == q                 ? of_l + of_m
                      : p / rows == q / rows ? of_l
                      : p % rows == q % rows ? of_m
                                             : 0;
        }
        a[p][(ptrdiff_t)rows * columns] = r[p];
    }
}

/* Elimination can bury a small unknown under a large one. This gives the residual, and returns
 * whether each equation holds to a few roundoffs of its own terms. */
INLINE bool holds_in_each_row(const int order, real a[4][5], const real *x, real *residual)
{
    bool holds = true;
    UNROLLED
    for (int p = 0; p < order; p++) {
        real terms = real_abs(a[p][order]) + REAL_MIN;
        residual[p] = a[p][order];
        UNROLLED
        for (int q = 0; q < order; q++) {
            if (order == 4 && p + q == 3)
                continue;
            residual[p] = multiply_add(-a[p][q], x[q], residual[p]);
            terms = multiply_add(real_abs(a[p][q]), real_abs(x[q]) + REAL_MIN, terms);
        }
        holds &= (real_abs(residual[p]) * (1 / (16 * REAL_LIMIT(EPSILON))) <= terms) &
                 (terms <= REAL_MAX);
    }
    return holds;
}

/* With at most one step of refinement. */
INLINE bool solve_real_pivot(const int rows, const int columns, const struct sylvester_tile *t,
                             int64_t row, int64_t column, const real *r, real *x)
{
    const int order = rows * columns;
    real a[4][5], residual[4], correction[4], least = t->limits->least_plain;
    UNROLLED
    for (int p = 0; p < order; p++)
        residual[p] = r[p];
    for (int step = 0; step < 2; step++) {
        pose_pivot(rows, columns, t, row, column, residual, a);
        if (order == 4) {
            const real size = real_abs(*const_entry(t->l.entries, row, row)) + real_abs(a[0][1]) +
                              real_abs(a[1][0]) + real_abs(a[0][2]) + real_abs(a[2][0]);
            least = real_max(4 * REAL_LIMIT(EPSILON) * size, t->limits->least_of_four);
        }
        if (!eliminate_plainly(order, a, least, correction))
            return false;
        UNROLLED
        for (int p = 0; p < order; p++)
            x[p] = step == 0 ? correction[p] : x[p] + correction[p];
        pose_pivot(rows, columns, t, row, column, r, a);
        if (order == 1 || holds_in_each_row(order, a, x, residual))
            return true;
    }
    return false;
}

INLINE bool solve_complex_pivot(const struct sylvester_tile *t, int64_t row, int64_t column,
                                const real *r, real *x)
{
    real pivot[2] = {0, 0};
    add_eigenvalues(pivot, &t->l, row, t->sign, &t->m, column);
    copy_entry(x, r);
    divide_entry(x, pivot, false);
    /* The product of a tiny numerator with the ratio of the pivot's parts would lose digits. */
    return size_of(pivot) >= t->limits->least_plain && (size_of(r) >= LEAST_PIVOT || is_zero(r));
}

/* The rows that are being solved, apart from their numerators in the tile. */
struct solved_rows {
    real x[2][(LARGEST_SYLVESTER_TILE + 1) * PARTS];
};

static NOINLINE void solve_pivot_carefully(struct sylvester_tile *t, struct pivot_place at,
                                           struct solved_rows *solved, real *x)
{
    if (isnan(x[0])) {
        for (int i = 0; i < 4 * PARTS; i++)
            x[i] = (real)NAN;
        return;
    }
    const int64_t k = TYPED(solve_pivot_widely)(t, at, x);
    const struct scaling scaling = scaling_by(k);
    t->outcome->exponent += k;
    for (int64_t i = 0; i < t->l.order && k != 0; i++)
        for (int64_t j = 0; j < t->m.order; j++)
            scale_entry(entry(t->x, i, j), scaling);
    for (int i = 0; i < at.rows && k != 0; i++)
        for (int64_t j = 0; j < at.column; j++)
            scale_entry(solved->x[i] + j * PARTS, scaling);
}

/* Solves one pivot, and takes its unknowns out of the rest of their rows. `u` is sign M^T. */
INLINE void solve_pivot(const int rows, const int columns, struct sylvester_tile *t,
                        struct const_block u, int64_t row, int64_t column,
                        struct solved_rows *solved)
{
    real r[4 * PARTS] = {0}, x[4 * PARTS] = {0}, total = 0;
    UNROLLED
    for (ptrdiff_t p = 0; p < (ptrdiff_t)rows * columns; p++)
        copy_entry(r + p * PARTS, entry(t->x, row + p % rows, column + p / rows));
    const bool is_plain = PARTS == 2 ? solve_complex_pivot(t, row, column, r, x)
                                     : solve_real_pivot(rows, columns, t, row, column, r, x);
    UNROLLED
    for (ptrdiff_t p = 0; p < (ptrdiff_t)rows * columns; p++)
        total += sum_of_parts(x + p * PARTS);
    if (!is_plain || !(total <= t->limits->most)) {
        real unknowns[4 * PARTS];
        memcpy(unknowns, r, sizeof r);
        solve_pivot_carefully(t, (struct pivot_place){row, column, rows, columns}, solved,
                              unknowns);
        memcpy(x, unknowns, sizeof x);
    }
    UNROLLED
    for (ptrdiff_t p = 0; p < (ptrdiff_t)rows * columns; p++) {
        copy_entry(solved->x[p % rows] + (column + p / rows) * PARTS, x + p * PARTS);
        if (column + columns < t->m.order)
            subtract_multiple(entry(t->x, row + p % rows, 0), x + p * PARTS, false,
                              const_entry(u, column + p / rows, 0), column + columns, t->m.order);
    }
}

INLINE void solve_row_of_pivots(const int rows, struct sylvester_tile *t, struct const_block u,
                                int64_t row)
{
    const int64_t order = t->m.order;
    struct solved_rows solved;
    for (int64_t column = 0; column < order; column++) {
        if (starts_pivot_2x2(&t->m, column))
            solve_pivot(rows, 2, t, u, row, column++, &solved);
        else
            solve_pivot(rows, 1, t, u, row, column, &solved);
    }
    for (int i = 0; i < rows; i++)
        for (int64_t j = 0; j < order; j++)
            copy_entry(entry(t->x, row + i, 0) + j * PARTS, solved.x[i] + j * PARTS);
}

void FOR_THIS_SET(solve_sylvester_tile)(struct sylvester_tile *t)
{
    const int64_t width = round_up(t->m.order, VECTOR_ENTRIES);
    const struct block u = {t->scratch, width * PARTS, PARTS};
    for (int64_t k = 0; k + 1 < t->m.order; k++) {
        for (ptrdiff_t lane = 0; lane < width * PARTS; lane += LANES)
            vec_store(entry(u, k, 0) + lane, vec_splat(0));
        for (int64_t j = k + 1; j < t->m.order; j++)
            copy_with_sign(entry(u, k, j), const_entry(t->m.entries, j, k), t->sign,
                           t->m.conjugate);
    }
    for (int64_t first = 0, end; first < t->l.order; first = end) {
        end = cut_at(&t->l, first + BLOCK_ROWS);
        if (first > 0)
            chosen_kernels()->strips.update(&(struct update){
                block_from(t->x, first, 0), const_block_from(t->l.entries, first, 0),
                as_const(t->x), end - first, first, width, t->l.conjugate});
        for (int64_t row = first, rows; row < end; row += rows) {
            rows = 1 + (row + 1 < end && starts_pivot_2x2(&t->l, row));
            for (int64_t i = row; i < row + rows; i++)
                for (int64_t k = first; k < row; k++)
                    subtract_multiple(entry(t->x, i, 0), const_entry(t->l.entries, i, k),
                                      t->l.conjugate, entry(t->x, k, 0), 0, width);
            if (rows == 2)
                solve_row_of_pivots(2, t, as_const(u), row);
            else
                solve_row_of_pivots(1, t, as_const(u), row);
        }
    }
}
