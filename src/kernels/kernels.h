/* The table of kernels: one for each instruction set and precision.
 *
 * No kernel lets an entry's place in a block, or its address, decide the order of its sums. That
 * is why any division of rows and columns among threads gives the same bits. */
#ifndef BLATRS_KERNELS_H
#define BLATRS_KERNELS_H

#include "base/matrix.h"
#include "base/pivot.h"
#include "base/wide_number.h"
#include "kernels/select.h"

/* The deepest update of several columns: a tile, and a row more if that keeps a pivot whole. */
enum { MOST_DEPTH = 256 + 1 };
enum { MOST_FEW_COLUMNS = 4 }; /* see update_few */
enum { MOST_BLOCK_ROWS = 8 };  /* of any set's register block */

/* The sizes met in some rows, for each lane of a row; both lanes of a complex column hold the same.
 * Each x is a numerator r divided by a real number: see base/pivot.h. Underflow acts on each part
 * of a complex number, so the smallest sizes are those of parts. */
struct extremes {
    real *largest;          /* of x */
    real *total;            /* of x and r. Unless it is finite, the others mean nothing. */
    real *smallest;         /* of x and r, from the first row that is not zero */
    real *smallest_nonzero; /* of x and r, where r is not zero */
};

INLINE struct extremes extremes_from(struct extremes e, int64_t column)
{
    const ptrdiff_t lane = column * PARTS;
    return (struct extremes){e.largest + lane, e.total + lane, e.smallest + lane,
                             e.smallest_nonzero + lane};
}

enum { EXTREMES = sizeof(struct extremes) / sizeof(real *) };

/* A struct scaling for each lane of a row. */
struct lane_scalings {
    real *first, *second;
};

/* What each column takes from the pivots. Both lanes of a complex column hold the same values. */
struct lane_shifts {
    real *re, *im;
    real *least;           /* a difference that is smaller, in |re| + |im|, becomes this */
    bool paired;           /* two real columns make a complex one */
    bool for_eigenvectors; /* only they have `least` */
    real ulp;              /* by which those are raised */
};

/* The reals in a packed triangle, for any height of block. */
INLINE int64_t packed_reals(int64_t order)
{
    return (order + MOST_BLOCK_ROWS) * (order + MOST_BLOCK_ROWS) / 2 * PARTS;
}

/* Where the strips of a tile are solved, one after another. */
struct tile_room {
    real *solved, *numerators; /* a packed strip each */
    struct pivot *pivots;
    real *packed; /* for the triangle; null where packing it would not pay */
};

/* X = inv(T) X, unguarded. Zeros beyond T's band must be there. */
struct substitution {
    const struct triangle *t;
    int64_t columns;
    struct block x, saved; /* the second receives the old X where a total is not finite */
    const struct tile_room *room;
    struct extremes extremes;
    struct lane_shifts shifts;
    const real *perturbation; /* null, or a factor for each row's quotients: see the probe */
    real *packed_x;           /* null, or where the strips leave X as an update can take it */
};

/* Unguarded substitution in some rows of a band, read where it lies. It records no sizes. */
struct band_solve {
    const struct triangle *t;
    int64_t columns;
    struct block x;
    int64_t first, end;
    struct integers pivots;   /* for the L of a band LU; else null */
    const real *perturbation; /* from row `first`, for a lone column and such an L */
};

/* Between contiguous columns and a panel. A narrow one's rows should stay in the first cache. A
 * wide one's cannot, and columns move fastest in long runs. */
INLINE int64_t rows_transposed_at_once(int64_t columns)
{
    return columns * (int64_t)sizeof(scalar) > 4 * (int64_t)CACHE_LINE ? 1024 : 128;
}

/* Copies any count of columns to a panel as `copy` does, pads them with zeros, and measures them.
 * If it `continues` from earlier rows, a total tells only whether there is a NaN. */
struct load {
    int64_t rows, columns;
    struct block to;
    struct const_block from;
    struct extremes extremes;
    bool continues;
};

/* Kernels on a panel in workspace. Its rows are contiguous and follow A's direction. */
struct panel_kernels {
    int64_t column_unit; /* every count of columns is a multiple of this */
    void (*substitute)(const struct substitution *s); /* only a lone column is ever perturbed */
    void (*solve_band)(const struct band_solve *s);
    void (*update)(const struct update *u);
    /* to = from times the scalings */
    void (*scale)(int64_t rows, int64_t columns, struct block to, struct const_block from,
                  struct lane_scalings scalings);
    /* Takes X for r and x alike, and leading zeros count. */
    void (*measure)(int64_t rows, int64_t columns, struct const_block x,
                    const struct extremes *extremes);
    void (*load)(const struct load *l);
};

/* What BLIS calls. Complex precisions use those of their real type, with each part of A as an entry
 * of its own. If its columns are contiguous, no two steps describe that. It is then passed with
 * the steps of its real parts, and the kernels know that an imaginary one follows each. */
INLINE bool has_columns_of_pairs(struct const_block a)
{
    return a.row_step == 2 && a.column_step != 1;
}

enum { LEAST_GEMM_DEPTH = 8 };

/* The strip of that width, in an update's packed X. */
INLINE struct const_block packed_strip(const struct update *u, int64_t column, int64_t width)
{
    const struct const_block strip = {u->packed_x + column * u->depth, width, 1};
    return u->is_packed_backwards ? const_rows_reversed(strip, u->depth) : strip;
}

struct gemm_kernels {
    int64_t rows, columns; /* of the microkernel's tile */
    /* C -= A X from a prepared A and a strip of X. C has contiguous rows of whole vectors. */
    void (*multiply)(int64_t rows, int64_t columns, int64_t depth, real *a, const real *x,
                     ptrdiff_t x_row_step, real *c, ptrdiff_t c_row_step);
    /* For up to a tile's rows of A, in room for one row more. */
    void (*prepare_a)(int64_t depth, struct const_block a, real *room);
    void (*pack_x)(int64_t columns, int64_t depth, const real *x, ptrdiff_t row_step, real *packed);
    /* The same sums as BLIS would have `multiply` make, without BLIS or any memory. */
    void (*multiply_directly)(const struct update *u, bool pairs);
};

struct range {
    real smallest_nonzero, largest; /* of the parts. A kernel's mean nothing unless `finite`. */
    bool finite;
};

/* A wide real for each row of a block. A complex column takes two: its real and imaginary parts. */
enum { WIDE_ROWS = 16 };

struct wide_vector {
    _Alignas(CACHE_LINE) double value[WIDE_ROWS];
    double exponent[WIDE_ROWS];
};

/* A block of up to WIDE_ROWS rows. */
struct wide_source {
    struct const_block entries;
    int64_t rows, columns;
    int64_t nearest, furthest; /* an entry is zero unless row - column lies between these */
    bool conjugate;
};

struct kernels {
    struct panel_kernels one_column; /* vectors run along A */
    struct panel_kernels strips;     /* vectors run across the columns of the panel */
    int64_t strip_columns;           /* how many columns the registers hold at once */
    /* The update of a panel of one vector that holds no more than 2, or than 4, columns. A's
     * columns are contiguous. Null if that of the strips is as good. */
    void (*update_few[2])(const struct update *u);
    /* The substitution of the strips, with T - shift I for T. */
    void (*substitute_shifted)(const struct substitution *s);
    struct gemm_kernels gemm;
    /* Either block may have either orientation, but their rows run in the same direction. No zero
     * is left negative, since skipping a product with zero can change such a sign. */
    void (*copy)(int64_t rows, int64_t columns, struct block to, struct const_block from);
    /* x = factor x, for a block of either orientation. */
    void (*multiply)(int64_t rows, int64_t columns, struct block x, const real *factor);
    /* How many rows are left without the last ones, which are zero. It may leave a few of those. */
    int64_t (*rows_in_use)(int64_t rows, int64_t columns, struct const_block a);
    struct range (*range)(const struct triangle *t); /* of the entries left of the diagonal */
    struct range (*block_range)(int64_t rows, int64_t columns, struct const_block a);
    real (*sum_of_magnitudes)(int64_t count, const real *x);
    real (*largest_magnitude)(int64_t count, const real *x); /* of finite reals */
    /* Makes wide vectors of each column. It may instead return false if several are all zero, as
     * they mostly are in the factors of a sparse matrix. */
    bool (*widen)(const struct wide_source *from, struct wide_vector *to);
    /* sum -= a[0] x[0] + ... + a[depth - 1] x[depth - 1], in that order */
    void (*wide_update)(struct wide_vector *sum, int64_t depth, const struct wide_vector *a,
                        const struct wide_real *x);
};

ONE_FOR_EACH_SET(const struct kernels, kernels)

#endif
