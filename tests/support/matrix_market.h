/* Reads a square Matrix Market file into a dense column-major array. */
#ifndef BENCH_MATRIX_MARKET_H
#define BENCH_MATRIX_MARKET_H

#include "number.h"

#include <stdio.h>

struct dense {
    const struct precision *p; /* d or z */
    int order;
    bool hermitian; /* or real and symmetric */
    void *a;
};

enum { MESSAGE_SIZE = 200 };

/* On failure `message` names the line and the fault, and there is nothing to free. */
bool read_matrix_market(FILE *file, struct dense *matrix, char message[MESSAGE_SIZE]);

/* From the directory BLATRS_TEST_MATRICES. If it cannot, it reports a skipped or a failed test. */
bool read_test_matrix(const char *name, struct dense *matrix);

#endif
