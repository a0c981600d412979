/* The table of kernels: one for each instruction set and precision.
 *
 * No kernel lets an entry's place in a block, or its address, decide the order of its sums. That
 * is why any division of rows and columns among threads gives the same bits. */
#ifndef BLATRS_KERNELS_H
#define BLATRS_KERNELS_H

#include "kernels/select.h"
#include "matrix.h"

/* The sizes met in substituting a tile, laid out like a row of it. Each x is a numerator r divided
 * by a pivot. After a NaN they mean nothing, but the tile's last row then holds a NaN too. */
struct extremes {
    real *largest_x, *largest_r;
    real *smallest_r;
    real *smallest_nonzero; /* of x and r, over the rows where r is not zero */
};

/* A struct shift for each column, laid out like a row. */
struct column_shifts {
    real *first, *second;
};

/* Kernels on a panel in workspace. Its rows are contiguous and follow A's direction. */
struct panel_kernels {
    int64_t column_unit; /* every count of columns is a multiple of this */
    /* X = inv(T) X, unguarded. The old X goes to `saved`. */
    void (*substitute)(const struct triangle *t, int64_t columns, struct block x,
                       struct block saved, const struct extremes *extremes);
    void (*update)(const struct update *u);
    /* to = from 2^shift. In columns that shrink, what falls below `floor` becomes zero. */
    void (*shift)(int64_t rows, int64_t columns, struct block to, struct const_block from,
                  struct column_shifts shifts, real floor);
};

/* What BLIS calls. Complex precisions use those of their real type. */
struct gemm_kernels {
    int64_t rows, columns; /* of the microkernel's tile */
    /* C -= A X from packed A and X. The rows of C are contiguous, and hold whole vectors. */
    void (*multiply)(int64_t rows, int64_t columns, int64_t depth, const real *a, const real *x,
                     real *c, ptrdiff_t c_row_step);
    /* Packs up to a tile's rows of A. Its smaller step is 1, or 2 for half of a complex matrix. */
    void (*pack_a)(int64_t rows, int64_t depth, struct const_block a, real *packed);
    void (*pack_x)(int64_t columns, int64_t depth, const real *x, ptrdiff_t row_step, real *packed);
};

struct range {
    real smallest_nonzero, largest; /* sizes; they mean nothing unless `finite` */
    bool finite;
};

/* Wide numbers are part * 2^exponent. The exponent is a whole number kept in a double, because
 * every instruction set has vector arithmetic for those. */
enum { WIDE_ROWS = 16 };

struct wide_number {
    double part[PARTS], exponent;
};

struct wide_vector {
    _Alignas(CACHE_LINE) double part[PARTS][WIDE_ROWS];
    double exponent[WIDE_ROWS];
};

/* A block of up to WIDE_ROWS rows. */
struct wide_source {
    struct const_block entries;
    int64_t rows, columns;
    bool strictly_lower; /* nothing else is read */
    bool conjugate;
};

struct kernels {
    struct panel_kernels one_column; /* vectors run along A */
    struct panel_kernels strips;     /* vectors run across the columns of the panel */
    int64_t strip_columns;           /* how many columns the registers hold at once */
    struct gemm_kernels gemm;
    /* Either block may have either orientation, but their rows run in the same direction. */
    void (*copy)(int64_t rows, int64_t columns, struct block to, struct const_block from);
    /* Of the entries left of the diagonal, from `first_row` down. */
    struct range (*range)(const struct triangle *t, int64_t first_row);
    real (*sum_of_magnitudes)(int64_t count, const real *x);
    /* Makes a wide vector of each column. It may instead return false if several are all zero, as
     * they mostly are in the factors of a sparse matrix. */
    bool (*widen)(const struct wide_source *from, struct wide_vector *to);
    /* sum -= a[0] x[0] + ... + a[depth - 1] x[depth - 1], where the depth is 1 or WIDE_ROWS */
    void (*wide_update)(struct wide_vector *sum, int64_t depth, const struct wide_vector *a,
                        const struct wide_number *x);
};

extern const struct kernels TYPED(kernels_portable), TYPED(kernels_avx2), TYPED(kernels_avx512);

INLINE const struct kernels *chosen_kernels(void)
{
    switch (blatrs_kernel_set()->isa) {
#if HAVE_X86_KERNELS
    case ISA_AVX512:
        return &TYPED(kernels_avx512);
    case ISA_AVX2:
        return &TYPED(kernels_avx2);
#endif
    default:
        return &TYPED(kernels_portable);
    }
}

#endif
