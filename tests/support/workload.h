/* Finite input for every entry point, in every precision, down every path of the solver. A host
 * is harmless if the workload gives the same bits in it as in a plain one. */
#ifndef TEST_WORKLOAD_H
#define TEST_WORKLOAD_H

#include "factors.h"
#include "system.h"

enum { WORKLOAD_SHAPES = 8 };

struct workload {
    struct system systems[PRECISIONS * WORKLOAD_SHAPES];
    struct factors factors[PRECISIONS * FACTORISATIONS];
};

/* The one workload, made on first use. Making it does not call blatrs. */
const struct workload *the_workload(void);

/* A hash of all that the calls return. This does no floating-point arithmetic of its own. The
 * drop-in takes OpenMP's thread count, and so does the rest if `threads` is 0. */
uint64_t run_workload(const struct workload *w, int threads);

/* Runs the check in a child process, so that it has a host of its own. A hang is a failure. */
bool passes_in_child(bool (*check)(int), int argument);

/* The hash from a plain serial host, which is a child, so that the caller stays untouched. */
uint64_t plain_hash(void);
bool gives_plain_bits(int threads);

#endif
