/* Times several calls in turn, round after round. A shared host changes its speed for seconds on
 * end, so only the times of one round are compared. Each call has a process of its own, which is
 * stopped while the others run, so that no spinning thread disturbs them. */
#ifndef BENCH_TURNS_H
#define BENCH_TURNS_H

#include "peers.h"

enum { MOST_CALLS = 12, MOST_ROUNDS = 101 };

struct timing {
    int rounds;                  /* none for a call that did not take part */
    double seconds[MOST_ROUNDS]; /* the median run of each turn */
};

/* Something to time. `prepare` may be null, and is not timed. */
/* NOLINTNEXTLINE(clang-analyzer-optin.performance.Padding): callers list the first fields */
struct timed_call {
    void (*prepare)(void *context), (*run)(void *context);
    void *context;
    enum library library; /* DROP_IN for any of blatrs */
    struct output {
        void *at;
        int64_t bytes;
    } outputs[4];    /* that come back from the call's process, to be checked */
    bool may_retire; /* once it is far behind another that may */
    struct timing timing;
};

void race_calls(struct timed_call *calls, int count, int threads);
/* For a call that measures something for itself. */
void run_once(const struct timed_call *call, int threads);

/* The median and the quartiles of the ratios within a round. All are 0 if there was none. */
struct ratio {
    double median, lower, upper;
};

struct ratio ratio_of(const struct timing *one, const struct timing *other);
double median_seconds(const struct timing *timing);
struct ratio worse_of(struct ratio one, struct ratio other);
/* The medians, and in brackets the quartiles of the worst. */
void print_ratios(const struct ratio *ratios, int count);
void print_ratio(struct ratio ratio);

double now(void);
/* Runs a task in a process of its own, and stops if that fails. */
void run_apart(void (*task)(void *context), void *context);

#endif
