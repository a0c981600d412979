/* Compiled once for each instruction set and precision. */
#include "kernels/measure.h"
#include "kernels/move.h"
#include "kernels/one_column.h"
#include "kernels/strip_substitute.h"
#include "kernels/strip_update.h"
#include "kernels/wide.h"
#if PARTS == 1
#include "kernels/gemm.h"
#endif

const struct kernels JOIN(TYPED(kernels), _, ISA_NAME) = {
    .one_column = {1, substitute_one_column, update_one_column, shift_one_column},
    .strips = {VECTOR_ENTRIES, substitute_strips, update_strips, shift_strips},
    .strip_columns = (int64_t)STRIP_VECTORS * VECTOR_ENTRIES,
#if PARTS == 1
    .gemm = {BLOCK_ROWS, STRIP_REALS, multiply_packed, pack_a, pack_x},
#endif
    .copy = copy_block,
    .range = range_of_rows,
    .sum_of_magnitudes = sum_of_magnitudes,
    .widen = widen,
    .wide_update = wide_update,
};
