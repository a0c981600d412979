/* Races between solvers of a triangular system. */
#ifndef BENCH_RACE_H
#define BENCH_RACE_H

#include "turns.h"

enum method { BLATRS, TRSM, LATRS3, LATRS_LOOP };

struct contender {
    enum method method;
    enum library library; /* for the method BLATRS, only OTHER_BUILD means anything */
    const struct system *system;
    bool overflows; /* a trsm is expected to, and is not checked */
    double alpha;   /* of a trsm; 0 stands for 1 */
    struct timing timing;
    double error; /* componentwise backward error in roundoffs; NaN for a lost answer */
};

/* Stops the benchmark if blatrs or a trsm gives a wrong answer. Skips what is not loaded, and
 * another build that calls the system illegal. */
void race(struct contender *contenders, int count, int threads);
const struct contender *fastest(const struct contender *contenders, int count);

/* blatrs, the trsm of every BLAS of the field, AMD's, and the other build. */
enum { OF_AMD = 1 + BLASES, OF_OTHER_BUILD, ENTRANTS };
void enter_all(struct contender entrants[ENTRANTS], const struct system *s);
struct ratio over_field(const struct contender *ours, const struct contender entrants[ENTRANTS]);

/* blatrs's time over a peer's on the same system. OpenBLAS has two threads. */
struct ratio over_fastest_trsm(const struct system *s, int threads);
struct ratio over_openblas(const struct system *s, bool overflows);

#endif
