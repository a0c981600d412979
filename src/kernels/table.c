/* Compiled once for each instruction set and precision. */
#include "kernels/band.h"
#include "kernels/load.h"
#include "kernels/measure.h"
#include "kernels/move.h"
#include "kernels/one_column.h"
#include "kernels/shifted_substitute.h"
#include "kernels/strip_substitute.h"
#include "kernels/strip_update.h"
#include "kernels/wide.h"
#include "kernels/zeros.h"
#if PARTS == 1
#include "kernels/gemm.h"
#endif

const struct kernels FOR_THIS_SET(kernels) = {
    .one_column = {1, substitute_one_column, solve_band_column, update_one_column, scale_one_column,
                   measure_one_column, load_one_column},
    .strips = {VECTOR_ENTRIES, substitute_strips, solve_band_strips, update_strips, scale_strips,
               measure_strips, load_strips},
    .strip_columns = (int64_t)STRIP_VECTORS * VECTOR_ENTRIES,
    .update_few = {VECTOR_ENTRIES > 2 ? update_two_columns : NULL,
                   VECTOR_ENTRIES > 4 ? update_four_columns : NULL},
    .substitute_shifted = substitute_shifted,
#if PARTS == 1
    .gemm = {GEMM_ROWS, STRIP_REALS, multiply_noted, note_source, pack_x, multiply_directly},
#endif
    .copy = copy_block,
    .multiply = multiply_entries,
    .rows_in_use = rows_in_use,
    .range = range_of_triangle,
    .block_range = range_of_block,
    .sum_of_magnitudes = sum_of_magnitudes,
    .largest_magnitude = largest_magnitude,
    .widen = widen,
    .wide_update = wide_update,
};
