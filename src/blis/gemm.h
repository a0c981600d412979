/* BLIS gemm, without blis.h. It exists for the real precisions, and serves the complex ones too. */
#ifndef BLATRS_BLIS_GEMM_H
#define BLATRS_BLIS_GEMM_H

#include "kernels/kernels.h"

/* The most that BLIS takes in one pass over C, and in one packing of A. The width bounds a panel,
 * and so the workspace; packing is by then 2% of the work. */
enum { GEMM_DEPTH = MOST_DEPTH - 1, GEMM_WIDTH_BYTES = 8192 };

/* C -= A X in reals, on the calling thread. All steps are positive, the depth is at most
 * MOST_DEPTH, and C and X are in a panel. Where BLIS cannot be used, the sums are made without. */
void REAL_TYPED(gemm)(const struct update *u);

/* to = i from, or -i from for the product with a conjugate. */
INLINE void rotate_rows(struct block to, struct const_block from, int64_t rows, int64_t columns,
                        bool conjugate)
{
    const real sign = conjugate ? -1 : 1;
    for (int64_t row = 0; row < rows; row++) {
        const real *given = const_entry(from, row, 0);
        real *rotated = entry(to, row, 0);
#pragma omp simd
        for (int64_t c = 0; c < columns; c++) {
            rotated[2 * c] = -sign * given[2 * c + 1];
            rotated[2 * c + 1] = sign * given[2 * c];
        }
    }
}

/* A complex update is two real ones on the interleaved rows: C -= re(A) X, then C -= im(A) (i X).
 * So any BLIS, and any context, serves all four precisions with its real microkernel. */
INLINE void update_by_gemm(struct update u, struct const_block rotated_x)
{
    for (int part = 0; part < PARTS; part++) {
        u.x = part == 0 ? u.x : rotated_x;
        struct update in_reals = in_memory_order(u);
        in_reals.a.at += part;
        in_reals.columns *= PARTS;
        REAL_TYPED(gemm)(&in_reals);
    }
}

#endif
