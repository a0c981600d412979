/* The systems that are timed, and the check of their answers. */
#ifndef BENCH_SYSTEMS_H
#define BENCH_SYSTEMS_H

#include "../support/system.h"

enum growth {
    NO_GROWTH,
    STEADY_GROWTH,     /* to 2^1500 in double precision, and 2^187 in single */
    GROWTH_EVERY_STEP, /* by half of the exponent range in each row */
    STEADY_DECAY,      /* by as much as STEADY_GROWTH grows */
    VALLEY             /* down as far in the first half, and back in the second */
};

struct system timed_system(const struct precision *p, struct variant v, int64_t order,
                           int64_t columns, int64_t padding, enum growth growth);
void fill_b(const struct system *s);
/* Spread evenly over the rows. */
void set_unit_columns(const struct system *s);
/* Shares A, and has a zero B of its own. The system must be column-major and on the left side. */
struct system with_columns(const struct system *s, int64_t columns);
double flops(const struct system *s);

/* The componentwise backward error, in roundoffs, of a random combination of `count` columns, which
 * checks them all for the price of one. Each solves for scale 2^exponent b. NaN if one is zero. */
double backward_error(const struct system *s, const struct answer *answer, int64_t first,
                      int64_t count);

#endif
