#include "sweep/method.h"

#include "blis/gemm.h"

/* All were found by measurement. Widths are in bytes of a row, to serve every precision. */
enum {
    CACHED_COLUMN_TILE = 128,   /* up to twice CACHED_BYTES, where it lets more zeros be skipped */
    ONE_COLUMN_TILE = 512,      /* a row of it is long enough to stream from memory */
    LARGE_ORDER = 3072,         /* from here the deepest gemm pays even for short vectors */
    FEW_COLUMNS_BYTES = 1792,   /* up to here packing A costs more than it saves */
    FEW_FOR_SHORT_BYTES = 1024, /* the same for vectors that are shorter than a cache line */
    FEW_BY_COLUMNS_BYTES = 768, /* and for those, if A streams by columns, in shallow passes */
    FEW_FOR_BLIS_BYTES = 384    /* the same for kernels that BLIS picks, which may outrun ours */
};

static int64_t one_column_tile(const struct triangle *t)
{
    if (bytes_of(t) > 2 * CACHED_BYTES)
        return has_contiguous_columns(t->entries) ? ONE_COLUMN_TILE : LONGEST_TILE;
    if (has_contiguous_columns(t->entries))
        return t->order > MEDIUM_ORDER ? CACHED_COLUMN_TILE : SMALL_TILE;
    return ONE_COLUMN_TILE * sizeof(float) / sizeof(scalar);
}

static int64_t strips_tile(const struct triangle *t, bool uses_gemm, bool short_vectors)
{
    if (!uses_gemm && t->order <= MEDIUM_ORDER)
        return SMALL_TILE;
    /* With short vectors, substitution is further behind gemm. */
    return short_vectors && t->order < LARGE_ORDER ? GEMM_DEPTH / 2 : GEMM_DEPTH;
}

struct method TYPED(choose_method)(const struct triangle *t, int64_t columns, bool shifted)
{
    const struct kernels *kernels = chosen_kernels();
    const bool one = columns == 1 && !shifted, dense = t->band == DENSE;
    struct method m = {kernels, one ? &kernels->one_column : &kernels->strips};
    m.flushes = t->order > SMALL_TILE;
    m.tile = smaller(t->order, SMALL_TILE);
    if (!dense || t->order <= SMALL_ORDER)
        return m;

    const bool own_gemm = blatrs_kernel_set().own_gemm;
    const bool short_vectors = kernels->strips.column_unit * (int64_t)sizeof(scalar) < CACHE_LINE;
    const int64_t few = !own_gemm        ? FEW_FOR_BLIS_BYTES
                        : !short_vectors ? FEW_COLUMNS_BYTES
                        : has_contiguous_columns(t->entries) && t->order > 2 * (int64_t)MEDIUM_ORDER
                            ? FEW_BY_COLUMNS_BYTES
                            : FEW_FOR_SHORT_BYTES;
    m.uses_gemm = columns > few / (int64_t)sizeof(scalar);
    /* BLIS's own packing multiplies by 1, which would flush the subnormal entries of A. */
    m.flushes = own_gemm || !m.uses_gemm;
    if (!one && columns <= 4)
        m.update_few = kernels->update_few[columns > 2];
    m.tile =
        smaller(t->order, one ? one_column_tile(t) : strips_tile(t, m.uses_gemm, short_vectors));
    return m;
}
