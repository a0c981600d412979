/* A problem on a grid while it is being solved. */
#ifndef BLATRS_GRID_JOB_H
#define BLATRS_GRID_JOB_H

#include "grid/sweep.h"

struct grid_job {
    struct grid_problem problem;
    struct grid_panel panel, probe;
    struct panel own_panel;
    struct probe own_probe;
    struct rows *tile_rows;
    struct post post;
    struct exchange exchange;
    int64_t width;
    int64_t *words; /* three for each column of a panel */
    bool surveyed, probed;
    struct survey survey;
    int result;
};

INLINE void report_on_grid(const struct grid_problem *p, int64_t column, int64_t exponent)
{
    report_in(p->scale, p->exponent, column, exponent);
}

/* driver.c: the survey of T, as evidence. */
struct survey TYPED(survey_of_job)(void *context, int factor);

/* abandoned.c: solves the panel's abandoned columns again from B, or all of them if T is irregular.
 * Returns a BLATRS_ result. */
int TYPED(solve_abandoned_on_grid)(struct grid_job *job);

#endif
