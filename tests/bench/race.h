/* Times several contenders in turn, round after round, so that drift treats them alike. Each turn
 * has a process of its own, where no other library has a thread. */
#ifndef BENCH_RACE_H
#define BENCH_RACE_H

#include "peers.h"

/* Something to time. `prepare` may be null, and is not timed. */
struct timed_call {
    void (*prepare)(void *context), (*run)(void *context);
    void *context;
    enum library library; /* DROP_IN for any of blatrs */
    struct output {
        void *at;
        int64_t bytes;
    } outputs[4];   /* that come back from the turn's process, to be checked */
    double seconds; /* the best of all runs */
};

void race_calls(struct timed_call *calls, int count, int threads);

enum method { BLATRS, TRSM, LATRS3, LATRS_LOOP };

struct contender {
    enum method method;
    enum library library; /* unless the method is BLATRS */
    const struct system *system;
    bool overflows; /* a trsm is expected to, and is not checked */
    double seconds; /* the best of all runs */
    double error;   /* componentwise backward error in roundoffs; NaN for a lost answer */
};

/* Stops the benchmark if blatrs or a trsm gives a wrong answer. Skips what is not loaded. */
void race(struct contender *contenders, int count, int threads);
double fastest(const struct contender *contenders, int count);

/* blatrs, and then every BLAS's trsm. */
enum { FIELD = 1 + BLASES };
void enter_field(struct contender field[FIELD], const struct system *s);

/* blatrs's time over a peer's on the same system. OpenBLAS has two threads. */
double over_fastest_trsm(const struct system *s, int threads);
double over_openblas(const struct system *s, bool overflows);

double now(void);
/* Runs a task in a process of its own, and stops if that fails. */
void run_apart(void (*task)(void *context), void *context);

#endif
