/* Right-hand sides in double precision for two contenders, whose answers must agree. */
#ifndef BENCH_SIDES_H
#define BENCH_SIDES_H

#include "../support/random.h"
#include "../support/tap.h"
#include "race.h"

#include <stdlib.h>
#include <string.h>

/* A contender's context starts with this. */
struct sides {
    int order, columns;
    const double *b;
    double *x;
    int64_t *exponent;
};

static inline struct sides new_sides(int order, int columns, const double *b)
{
    return (struct sides){order, columns, b, allocate((int64_t)order * columns, sizeof(double)),
                          allocate(columns, sizeof(int64_t))};
}

static inline double *random_values(int64_t count, double size)
{
    uint64_t random = (uint64_t)count;
    double *values = allocate(count, sizeof *values);
    for (int64_t i = 0; i < count; i++)
        values[i] = random_uniform(&random, -size, size);
    return values;
}

static inline void reset_sides(void *context)
{
    const struct sides *s = context;
    memcpy(s->x, s->b, (size_t)s->order * (size_t)s->columns * sizeof *s->x);
}

static inline struct timed_call call_on_sides(void (*run)(void *), struct sides *s,
                                              enum library library)
{
    return (struct timed_call){reset_sides,
                               run,
                               s,
                               library,
                               {{s->x, (int64_t)s->order * s->columns * (int64_t)sizeof *s->x}}};
}

static inline void free_sides(const struct sides *s)
{
    free(s->x);
    free(s->exponent);
}

static inline void compare_sides(const struct sides *ours, const struct sides *theirs)
{
    double largest = 0, difference = 0;
    for (int64_t i = 0; i < (int64_t)ours->order * ours->columns; i++) {
        largest = fmax(largest, fabs(theirs->x[i]));
        const double gap = fabs(ours->x[i] - theirs->x[i]);
        difference = gap <= difference ? difference : isnan(gap) ? INFINITY : gap;
    }
    if (!(difference <= 1e-8 * largest))
        stop("the answers at %d x %d differ by %g", ours->order, ours->columns, difference);
}

#endif
