/* A problem on a grid while it is being solved. */
#ifndef BLATRS_GRID_JOB_H
#define BLATRS_GRID_JOB_H

#include "drivers/grid/sweep.h"
#include "solve/route.h"

enum { MOST_PANELS_IN_FLIGHT = 16 };

struct grid_job {
    struct grid_problem problem;
    int64_t width; /* of a panel */
    int in_flight;
    struct grid_panel panels[MOST_PANELS_IN_FLIGHT], probe_panel;
    struct probe probe;
    struct rows *tile_rows;
    struct exchange exchange;
    int64_t *words; /* three for each column of a panel */
    bool surveyed, probed;
    struct survey survey;
    int result;
};

/* workspace.c: lays out a job that has its problem. Returns the memory for its team. */
void *TYPED(lay_out_grid_job)(struct grid_job *job, struct arena *arena);

/* driver.c: the survey of T. */
struct survey TYPED(survey_of_job)(void *context, int factor);

/* abandoned.c: solves the panel's abandoned columns again from B, or all of them if T is irregular.
 * Returns a BLATRS_ result. */
int TYPED(solve_abandoned_on_grid)(struct grid_job *job, struct grid_panel *g);

#endif
