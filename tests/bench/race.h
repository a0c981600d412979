/* Times several contenders in turn, round after round, so that drift treats them alike. */
#ifndef BENCH_RACE_H
#define BENCH_RACE_H

#include "peers.h"

enum method { BLATRS, TRSM, LATRS3, LATRS_LOOP };

struct contender {
    enum method method;
    enum library library; /* unless the method is BLATRS */
    const struct system *system;
    double seconds; /* the best of all runs */
    double error;   /* componentwise backward error in roundoffs; NaN for a lost answer */
};

/* Stops the benchmark if blatrs or a trsm gives a wrong answer. Skips what is not loaded. */
void race(struct contender *contenders, int count, int threads);
double fastest(const struct contender *contenders, int count);

double now(void);
/* Lets the idle threads of the last contender stop spinning. */
void let_threads_rest(int threads);

#endif
