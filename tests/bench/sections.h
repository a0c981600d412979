/* The parts of the benchmark. Each prints its rows as it goes. */
#ifndef BENCH_SECTIONS_H
#define BENCH_SECTIONS_H

#include "race.h"

/* against_trsm.c */
struct shape {
    int order, columns;
    int letter, threads;
    bool scales; /* whether a solution that must be scaled is timed too */
    bool on_both_sides;
};

void bench_quick(void);
void bench_small(void);
void bench_curve(void);
void bench_dense(void);
void bench_steps(void);
void bench_layouts(void);
void bench_blas_drop_in(void);
void bench_shapes(const struct shape *shapes, int count);

/* against_lapack.c */
void bench_safe_solvers(void);
void bench_hard_input(void);
void bench_drop_in(void);

/* crowded.c. The second is the other process, and never returns. */
void bench_crowded(void);
void be_a_neighbour(void);

/* eigenvectors.c */
void bench_schur(void);

/* factors.c */
void bench_factors(void);
void bench_missing_values(void);

/* Each in the file of its name. */
void bench_everyday(void);
void bench_estimators(void);
void bench_bands(void);
void bench_tridiagonal(void);
void bench_batches(void);
void bench_indefinite(void);
void bench_eigenvectors(void);
void bench_sylvester(void);
void bench_memory(void);
void bench_file(const char *path);

#endif
