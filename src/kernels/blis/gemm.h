/* BLIS gemm, without blis.h. It exists for the real precisions, and serves the complex ones too. */
#ifndef BLATRS_BLIS_GEMM_H
#define BLATRS_BLIS_GEMM_H

#include "kernels/kernels.h"

#include <string.h>

/* The most that BLIS takes in one pass over C, and in one packing of A. The width bounds a panel,
 * and so the workspace; packing is by then 2% of the work. */
enum { GEMM_DEPTH = MOST_DEPTH - 1, GEMM_WIDTH_BYTES = 8192 };

/* C -= A X in reals, on the calling thread. All steps are positive, the depth is at most
 * MOST_DEPTH, and C and X are in a panel. Where BLIS cannot be used, the sums are made without. */
void REAL_TYPED(gemm)(const struct update *u);

/* For a complex X, gemm reads each row followed by i times itself, or by -i times for the product
 * with a conjugate. The step of such a block spans both rows. */
INLINE ptrdiff_t step_to_rotated(ptrdiff_t row_step)
{
    return larger(row_step, -row_step) / 2;
}

INLINE void add_rotated_rows(struct block to, struct const_block from, int64_t rows,
                             int64_t columns, bool conjugate)
{
    const real sign = conjugate ? -1 : 1;
    for (int64_t row = 0; row < rows; row++) {
        const real *given = const_entry(from, row, 0);
        real *copy = entry(to, row, 0), *rotated = copy + step_to_rotated(to.row_step);
        memcpy(copy, given, (size_t)columns * sizeof(scalar));
#pragma omp simd
        for (int64_t c = 0; c < columns; c++) {
            rotated[2 * c] = -sign * given[2 * c + 1];
            rotated[2 * c + 1] = sign * given[2 * c];
        }
    }
}

/* A complex update is a real one of twice the depth: C -= re(A) X + im(A) (i X). So any BLIS serves
 * all four precisions with a real microkernel. Its own kernels take the two parts in turn, and ours
 * take both at once. X has its rotated rows, and runs in the direction of A. */
INLINE void update_by_gemm(struct update given)
{
    const struct update u = in_memory_order(given);
    const ptrdiff_t half = step_to_rotated(u.x.row_step);
    const bool at_once = PARTS == 2 && blatrs_kernel_set().own_gemm;
    struct update in_reals = u;
    in_reals.columns *= PARTS;
    in_reals.c.column_step = in_reals.x.column_step = 1;
    in_reals.x.row_step = at_once ? half : u.x.row_step;
    in_reals.a.column_step = at_once && !has_contiguous_columns(u.a) ? 1 : u.a.column_step;
    for (int64_t pass = 0; pass < (at_once ? divide_up(u.depth, GEMM_DEPTH / 2) : PARTS); pass++) {
        const int64_t k = at_once ? pass * GEMM_DEPTH / 2 : 0, part = at_once ? 0 : pass;
        in_reals.a.at = const_entry(u.a, 0, k) + part;
        in_reals.x.at = const_entry(u.x, k, 0) + part * half;
        in_reals.depth = at_once ? smaller(GEMM_DEPTH, 2 * (u.depth - k)) : u.depth;
        REAL_TYPED(gemm)(&in_reals);
    }
}

/* An update in a panel, by gemm or else by the strips. `room` is for a complex X with its rotated
 * rows, each as long as a row of C. */
INLINE void update_panel(struct update u, bool by_gemm, real *room)
{
    if (by_gemm && PARTS == 2) {
        struct block rotated = {NULL, 2 * larger(u.c.row_step, -u.c.row_step), PARTS};
        rotated.at = room;
        rotated = u.x.row_step < 0 ? rows_reversed(rotated, u.depth) : rotated;
        add_rotated_rows(rotated, u.x, u.depth, u.columns, u.conjugate);
        u.x = as_const(rotated);
    }
    if (by_gemm)
        update_by_gemm(u);
    else
        chosen_kernels()->strips.update(&u);
}

#endif
