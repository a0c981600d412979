#include "tiers/sweep/method.h"

#include "kernels/blis/gemm.h"
#include "factors/indefinite/block.h"

/* All were found by measurement. */
enum {
    CACHED_COLUMN_TILE = 128, /* up to twice CACHED_BYTES, where it lets more zeros be skipped */
    ONE_COLUMN_TILE = 512,    /* a row of it is long enough to stream from memory */
    LARGE_ORDER = 3072,       /* from here substitution is a small part even in the deepest tiles */
    STREAMED_BLOCK_OF_L = 16, /* gathering a wider one costs more than it saves */
    FEW_VECTORS = 8           /* up to here streaming A is faster than gemm */
};

static int64_t one_column_tile(const struct triangle *t)
{
    if (bytes_of(t) > 2 * CACHED_BYTES)
        return has_contiguous_columns(t->entries) ? ONE_COLUMN_TILE : LONGEST_TILE;
    if (has_contiguous_columns(t->entries))
        return t->order > MEDIUM_ORDER ? CACHED_COLUMN_TILE : SMALL_TILE;
    return ONE_COLUMN_TILE * sizeof(float) / sizeof(scalar);
}

static int64_t strips_tile(const struct triangle *t, bool uses_gemm)
{
    if (!uses_gemm)
        return t->order <= MEDIUM_ORDER ? SMALL_TILE : GEMM_DEPTH;
    return PARTS == 2 || t->order < LARGE_ORDER ? GEMM_DEPTH / 2 : GEMM_DEPTH;
}

struct method TYPED(choose_method)(const struct triangle *t, int64_t columns, bool shifted)
{
    const struct kernels *kernels = chosen_kernels();
    const bool one = columns == 1 && !shifted, dense = t->band == DENSE;
    struct method m = {kernels, one ? &kernels->one_column : &kernels->strips};
    m.flushes = t->order > SMALL_TILE;
    m.tile = smaller(t->order, SMALL_TILE);
    m.block_of_l = smaller(t->order, STREAMED_BLOCK_OF_L);
    if (!dense || t->order <= SMALL_ORDER)
        return m;

    m.uses_gemm = columns > FEW_VECTORS * kernels->strips.column_unit;
    /* BLIS's own packing multiplies by 1, which would flush the subnormal entries of A. */
    m.flushes = blatrs_kernel_set().own_gemm || !m.uses_gemm;
    if (!one && columns <= MOST_FEW_COLUMNS)
        m.update_few = kernels->update_few[columns > 2];
    m.tile = smaller(t->order, one ? one_column_tile(t) : strips_tile(t, m.uses_gemm));
    if (m.uses_gemm)
        m.block_of_l = MOST_BLOCK_COLUMNS / (t->order > 3 * MEDIUM_ORDER / 2 ? 1 : 2);
    return m;
}
