/* Kernels on wide numbers. These are in double for every precision, so they leave the vectors to
 * the compiler. */
#ifndef BLATRS_KERNELS_WIDE_H
#define BLATRS_KERNELS_WIDE_H

#include "kernels/simd.h"
#include "wide_number.h"

static void widen(int64_t count, struct wide_vector *vectors)
{
    for (struct wide_vector *v = vectors; v < vectors + count; v++) {
#pragma omp simd
        for (int i = 0; i < WIDE_ROWS; i++)
            v->exponent[i] = split_exponent(&v->part[0][i], &v->part[PARTS - 1][i]);
    }
}

/* Each row is summed at the exponent of its largest term. A term is dropped only if it is less
 * than 2^-1000 of that one. */
static void wide_update(struct wide_vector *restrict sum, int64_t depth,
                        const struct wide_vector *restrict a, const struct wide_number *restrict x)
{
    struct wide_vector total = *sum;
    for (int64_t k = 0; k < depth; k++) {
#pragma omp simd
        for (int i = 0; i < WIDE_ROWS; i++)
            total.exponent[i] = double_max(total.exponent[i], a[k].exponent[i] + x[k].exponent);
    }
    for (int part = 0; part < PARTS; part++) {
#pragma omp simd
        for (int i = 0; i < WIDE_ROWS; i++)
            total.part[part][i] *= weight(sum->exponent[i] - total.exponent[i]);
    }
    for (int64_t k = 0; k < depth; k++) {
        const double x_re = x[k].part[0], x_im = x[k].part[PARTS - 1];
#pragma omp simd
        for (int i = 0; i < WIDE_ROWS; i++) {
            const double w = weight(a[k].exponent[i] + x[k].exponent - total.exponent[i]);
            const double re = a[k].part[0][i], im = a[k].part[PARTS - 1][i];
            total.part[0][i] -= w * (PARTS == 2 ? re * x_re - im * x_im : re * x_re);
            if (PARTS == 2)
                total.part[PARTS - 1][i] -= w * (re * x_im + im * x_re);
        }
    }
    *sum = total;
}

#endif
