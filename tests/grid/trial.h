/* Seeded systems in seeded layouts. */
#ifndef TEST_GRID_TRIAL_H
#define TEST_GRID_TRIAL_H

#include "../support/generate.h"
#include "spread.h"

struct trial {
    struct system s;
    struct spread a, b;
    int64_t m, n;
    blatrs_options options;
};

struct trial new_grid_trial(const struct test_grid *grid, struct system s, uint64_t *random);
bool free_grid_trial(struct trial *t, bool passed);
/* Solves on a copy of B. False unless every process ends with the same answer. */
bool solve_on_grid(const struct trial *t, struct answer *answer);
/* Fills the system, and judges its answer on two counts of threads. */
bool check_on_grid(const struct test_grid *grid, struct system s, enum kind kind, uint64_t *random);
/* `count` small ones, and a large one. */
bool random_systems(const struct test_grid *grid, const struct precision *p, int64_t count);

#endif
