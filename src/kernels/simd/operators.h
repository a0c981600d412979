/* The vector operations that GNU C spells alike for every set. The includer defines vec. */
#ifndef BLATRS_SIMD_OPERATORS_H
#define BLATRS_SIMD_OPERATORS_H

INLINE vec vec_add(vec a, vec b)
{
    return a + b;
}

INLINE vec vec_subtract(vec a, vec b)
{
    return a - b;
}

INLINE vec vec_multiply(vec a, vec b)
{
    return a * b;
}

INLINE vec vec_divide(vec a, vec b)
{
    return a / b;
}

#endif
