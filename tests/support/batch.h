/* A trial as one system of a batch. */
#ifndef TEST_BATCH_H
#define TEST_BATCH_H

#include "trial.h"

/* Arrays of `count` systems in the trial's shape, with gaps of NaN between them. */
struct batch {
    const struct trial *shape;
    int64_t count, a_stride, b_stride, pivot_stride;
    char *a, *b, *scale;
    int32_t *pivots;
    int64_t *exponent;
    int *results;
};

/* Every system starts as a copy of the trial's, which has a triangle, or LU or Cholesky factors. */
struct batch new_batch(const struct trial *t, int64_t count, int64_t gap, bool shares_matrix);
void free_batch(const struct batch *batch);
int solve_batch(const struct batch *batch, int threads);
struct answer answer_in_batch(const struct batch *batch, int64_t system);

/* Judges the trial's answer by the oracle. Its bits must stay the same in any place of any batch,
 * beside benign and hostile systems, and on any count of threads. */
bool passes_in_batches(const struct trial *t, uint64_t *random);
/* The same in batches of at least six systems that share the matrix. */
bool passes_with_one_matrix(const struct trial *t, uint64_t *random);

#endif
