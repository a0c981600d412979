/* The parts of the benchmark. Each prints its rows as it goes. */
#ifndef BENCH_SECTIONS_H
#define BENCH_SECTIONS_H

#include "race.h"

/* against_trsm.c */
void bench_targets(void);
void bench_hard_input(void);
void bench_layouts(void);
void bench_shape(char letter, int64_t order, int64_t columns, int threads);

/* against_lapack.c */
void bench_safe_solvers(void);
void bench_drop_in(void);
void bench_curve(void);

/* memory.c */
void bench_memory(void);

/* factors.c */
void bench_estimators(void);
void bench_file(const char *path);

#endif
