/* The vector operations in which every kernel is written. A vector holds LANES reals, and complex
 * entries take two neighbouring lanes. portable.h says what each operation means. Each file also
 * sizes the register block, of BLOCK_ROWS rows and STRIP_VECTORS vectors. */
#ifndef BLATRS_SIMD_H
#define BLATRS_SIMD_H

#include "base/precision.h"

#include <string.h>

/* Arrays of vectors stay in registers only if the loops over them are unrolled completely. */
#if SANITIZES_ADDRESSES
#define UNROLLED /* instrumented copies take minutes to compile */
#elif defined(__clang__)
#define UNROLLED _Pragma("clang loop unroll(full)")
#else
#define UNROLLED _Pragma("GCC unroll 16")
#endif

#if defined(VARIANT_avx512)
#include "kernels/simd/avx512.h"
#elif defined(VARIANT_neon)
#include "kernels/simd/neon.h"
#elif defined(VARIANT_avx2)
#include "kernels/simd/avx2.h"
#else
#include "kernels/simd/portable.h"
#endif

enum {
    VECTOR_ENTRIES = LANES / PARTS,
    PIECE_ENTRIES = VECTOR_ENTRIES / PIECES,
    LINE_REALS = CACHE_LINE / sizeof(real)
};

/* The same vector, computed here and no later. GCC would put off the products with the real parts
 * of a complex block until those with the imaginary ones, and run out of registers. */
INLINE vec vec_settled(vec v)
{
#if defined(__FMA__) && !defined(EMULATED_AVX512)
    __asm__ volatile("" : "+v"(v));
#endif
    return v;
}

/* sum + a b, settled, and in the register of the sum. GCC would move operands about. */
INLINE vec vec_accumulate(vec sum, vec a, vec b)
{
#if defined(__FMA__) && !defined(EMULATED_AVX512) && \
    (defined(VARIANT_avx2) || defined(VARIANT_avx512))
    if (SINGLE)
        __asm__ volatile("vfmadd231ps {%2, %1, %0|%0, %1, %2}" : "+v"(sum) : "v"(a), "v"(b));
    else
        __asm__ volatile("vfmadd231pd {%2, %1, %0|%0, %1, %2}" : "+v"(sum) : "v"(a), "v"(b));
    return sum;
#else
    return vec_settled(vec_multiply_add(a, b, sum));
#endif
}

/* Loads or stores a whole vector, or its first `count` lanes if that is less. */
INLINE vec vec_load_up_to(const real *p, int64_t count)
{
    return count >= LANES ? vec_load(p) : vec_load_first(p, count);
}

INLINE void vec_store_up_to(real *p, vec v, int64_t count)
{
    if (count >= LANES)
        vec_store(p, v);
    else
        vec_store_first(p, v, count);
}

/* The pieces of two vectors, where each of the second follows one of the first in memory. */
#ifndef HAS_DOUBLE_PIECES
INLINE void vec_load_double_pieces(const real *p, const ptrdiff_t offset[PIECES], vec *first,
                                   vec *second)
{
    *first = vec_load_pieces(p, offset);
    *second = vec_load_pieces(p + LANES / PIECES, offset);
}

INLINE void vec_store_double_pieces(real *p, const ptrdiff_t offset[PIECES], vec first, vec second)
{
    vec_store_pieces(p, offset, first);
    vec_store_pieces(p + LANES / PIECES, offset, second);
}
#endif

/* Entries that lie `step` apart. After `count` of them it repeats the last. */
INLINE vec vec_load_entries(const real *p, ptrdiff_t step, int64_t count)
{
    vec v = vec_splat(0);
    UNROLLED
    for (int lane = 0; lane < LANES; lane++)
        v[lane] = p[smaller(lane / PARTS, count - 1) * step + lane % PARTS];
    return v;
}

/* Each entry's size, in all of its lanes. */
INLINE vec vec_size(vec v)
{
    v = vec_abs(v);
    return PARTS == 2 ? vec_max(v, vec_swap_pairs(v)) : v;
}

/* With these signs vec_rotate multiplies by i, or by -i. */
INLINE vec rotation_signs(bool conjugate)
{
    return conjugate ? vec_pairs(1, -1) : vec_pairs(-1, 1);
}

INLINE vec vec_rotate(vec v, vec signs)
{
    return vec_times_signs(vec_swap_pairs(v), signs);
}

/* Transposes the squares that the pieces of PIECE_ENTRIES vectors make. */
INLINE void vec_transpose_pieces(vec v[PIECE_ENTRIES])
{
    UNROLLED
    for (int round = 1; round < PIECE_ENTRIES; round *= 2) {
        vec zipped[PIECE_ENTRIES + 1];
        UNROLLED
        for (ptrdiff_t i = 0; i < PIECE_ENTRIES / 2; i++)
            vec_zip_pieces(v[i], v[i + PIECE_ENTRIES / 2], &zipped[2 * i], &zipped[2 * i + 1]);
        UNROLLED
        for (int i = 0; i < PIECE_ENTRIES; i++)
            v[i] = zipped[i];
    }
}

/* For a count that is known when compiling. */
INLINE void copy_reals(real *to, const real *from, const ptrdiff_t count)
{
    if (count < LANES)
        memcpy(to, from, (size_t)count * sizeof(real));
    UNROLLED
    for (ptrdiff_t i = 0; i + LANES <= count; i += LANES)
        vec_store(to + i, vec_load(from + i));
}

/* The address may lie outside the matrix, so it is not formed as a pointer. */
INLINE const void *address_at(const real *base, ptrdiff_t offset)
{
    /* NOLINTNEXTLINE(performance-no-int-to-ptr) */
    return (const void *)((uintptr_t)base + (uintptr_t)offset * sizeof(real));
}

INLINE void prefetch(const real *base, ptrdiff_t offset)
{
    __builtin_prefetch(address_at(base, offset));
}

INLINE void prefetch_to_second_cache(const real *base, ptrdiff_t offset)
{
    __builtin_prefetch(address_at(base, offset), 0, 2);
}

#endif
