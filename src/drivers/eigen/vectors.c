/* A group's columns before and after their solve. */
#include "drivers/eigen/eigen.h"
#include "kernels/blis/gemm.h"
#include "tiers/sweep/panel.h"

enum {
    PRODUCT_ROWS = 576, /* each product packs all of X */
    LEAST_GEMM_ORDER = 128
};

INLINE real *x_entry(const struct group *g, int64_t row, int64_t column)
{
    return entry(g->x, row - g->first_row, column);
}

void TYPED(set_right_sides)(void *context, int64_t first_piece, int64_t end_piece, int thread)
{
    const struct group *g = context;
    const real im_sign = g->l.conjugate ? -1 : 1;
    (void)thread;
    for (int64_t piece = first_piece; piece < end_piece; piece++) {
        const int64_t first = g->first_row + piece * PIECE_OF_ROWS;
        const int64_t end = smaller(g->l.order, first + PIECE_OF_ROWS);
        for (int64_t row = first; row < end; row++)
            memset(x_entry(g, row, 0), 0, (size_t)g->padded_columns * sizeof(scalar));
        for (const struct eigenvector *v = g->vectors; v < g->vectors + g->count && v->row < end;
             v++) {
            const struct eigenvector vector = *v;
            for (int64_t row = larger(first, v->row + v->rows); row < end; row++) {
                const real *l = const_entry(g->l.entries, row, vector.row);
                real *b = x_entry(g, row, vector.column);
                if (PARTS == 1 && vector.rows == 2) {
                    const real next = l[g->l.entries.column_step];
                    b[0] = l[0] * vector.raised[0][0] + next * vector.raised[1][0];
                    b[1] = l[0] * vector.raised[0][1] + next * vector.raised[1][1];
                } else {
                    b[PARTS - 1] = im_sign * l[PARTS - 1];
                    b[0] = l[0];
                }
            }
        }
    }
}

/* V's rows from `first` up to `end` become those of `from`, from a vector's pivot on if `below`. */
static void put_rows(const struct group *g, struct const_block from, int64_t first, int64_t end,
                     bool below)
{
    const int64_t other = g->v.column_step < 0 ? -1 : 1;
    for (int64_t start = first; start < end; start += PIECE_OF_ROWS) {
        const int64_t stop = smaller(end, start + PIECE_OF_ROWS);
        for (const struct eigenvector *v = g->vectors; v < g->vectors + g->count; v++) {
            for (int64_t part = 0; part < v->rows; part++) {
                const struct block to = block_from(g->v, 0, v->output + part * other);
                const struct const_block column = const_block_from(from, 0, v->column + part);
                for (int64_t row = below ? larger(start, v->row) : start; row < stop; row++)
                    copy_entry(entry(to, row, 0), const_entry(column, row - first, 0));
            }
        }
    }
}

void TYPED(copy_vectors)(void *context, int64_t first_piece, int64_t end_piece, int thread)
{
    const struct group *g = context;
    const int64_t first = first_piece * PIECE_OF_ROWS;
    (void)thread;
    put_rows(g, as_const(block_from(g->x, first, 0)), g->first_row + first,
             smaller(g->l.order, g->first_row + end_piece * PIECE_OF_ROWS), true);
}

int64_t TYPED(product_reals)(int64_t order, int64_t width)
{
    return (smaller(order, PRODUCT_ROWS) + (PARTS == 2 ? 2 * smaller(order, GEMM_DEPTH) : 0)) *
           row_reals(width);
}

/* The columns of X, in whole vectors, that have anything above this row. */
static void columns_begun(const struct group *g, int64_t row, int64_t *first, int64_t *end)
{
    const int64_t unit = chosen_kernels()->strips.column_unit;
    *first = *end = g->pair_columns;
    for (const struct eigenvector *v = g->vectors; v < g->vectors + g->count && v->row < row; v++) {
        *first = smaller(*first, v->column);
        *end = larger(*end, v->column + v->rows);
    }
    *first = *first / unit * unit;
    *end = round_up(*end, unit);
}

/* V[first:end] = -Q[first:end] X */
static void multiply_rows(const struct group *g, int64_t first, int64_t end, real *memory)
{
    const int64_t order = g->l.order, row = row_reals(g->padded_columns);
    const struct block c = in_direction_of(&g->l, (struct block){memory, row, PARTS}, end - first);
    clear_rows(c, end - first);
    for (int64_t k = g->vectors->row; k < order; k += GEMM_DEPTH) {
        const int64_t depth = smaller(GEMM_DEPTH, order - k);
        int64_t left, right;
        columns_begun(g, k + depth, &left, &right);
        const struct update u = {block_from(c, 0, left),
                                 as_const(block_from(g->v, first, k)),
                                 as_const(block_from(g->x, k - g->first_row, left)),
                                 end - first,
                                 depth,
                                 right - left};
        update_panel(u, order >= LEAST_GEMM_ORDER, memory + (end - first) * row);
    }
    put_rows(g, as_const(c), first, end, false);
}

/* The same for one row of one vector, with no memory. */
static void multiply_row(const struct group *g, int64_t row)
{
    real sum[2] = {0, 0};
    for (int64_t k = g->vectors->row; k < g->l.order; k++) {
        const real *q = entry(g->v, row, k), *x = x_entry(g, k, 0);
        for (int64_t i = 0; i < smaller(2, g->columns * PARTS); i++)
            sum[i] -= q[0] * x[i] + (PARTS == 1 ? 0 : q[PARTS - 1] * (i == 0 ? -x[1] : x[0]));
    }
    put_rows(g, (struct const_block){sum, 0, PARTS}, row, row + 1, false);
}

/* A row of the product needs only the same row of Q, so it can take that row's place. */
void TYPED(back_transform)(void *context, int64_t first_piece, int64_t end_piece, int thread)
{
    const struct group *g = context;
    const int64_t first = first_piece * PIECE_OF_ROWS;
    const int64_t end = smaller(g->l.order, end_piece * PIECE_OF_ROWS);
    const int64_t height =
        g->products ? divide_up(end - first, divide_up(end - first, PRODUCT_ROWS)) : 1;
    for (int64_t row = first; row < end; row += height) {
        if (g->products)
            multiply_rows(g, row, smaller(end, row + height),
                          g->products + thread * g->product_reals);
        else
            multiply_row(g, row);
    }
}

/* The largest |re| + |im| becomes 1. For real pairs the parts are two columns. */
static void normalise(real *re, real *im, int64_t count, real sign)
{
    real largest = 0;
#pragma omp simd reduction(max : largest) simdlen(8)
    for (int64_t i = 0; i < count; i++)
        largest = real_max(largest, sum_of_parts(re + i * PARTS) + (im ? real_abs(im[i]) : 0));
    const real divisor = sign * (largest > 0 ? largest : 1);
    for (real *column = re; column; column = column == re ? im : NULL) {
#pragma omp simd
        for (int64_t i = 0; i < count * PARTS; i++)
            column[i] = column[i] / divisor + 0;
    }
}

void TYPED(normalise_vectors)(void *context, int64_t first, int64_t end, int thread)
{
    const struct group *g = context;
    const struct eigen_request *r = &g->request;
    (void)thread;
    for (const struct eigenvector *v = g->vectors + first; v < g->vectors + end; v++) {
        const int64_t zeros = r->back_transform ? 0 : v->row;
        real *column = entry(g->v, r->left ? 0 : r->order - 1, v->output);
        real *lowest = column + (r->left ? zeros * PARTS : 0);
        for (int64_t part = 0; part < v->rows; part++)
            memset(column + part * r->ldv + (r->left ? 0 : (r->order - zeros) * PARTS), 0,
                   (size_t)zeros * sizeof(scalar));
        normalise(lowest, v->rows == 2 ? lowest + r->ldv : NULL, r->order - zeros,
                  r->back_transform ? 1 : -1);
    }
}
