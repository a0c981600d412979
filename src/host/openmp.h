/* All that the core asks of OpenMP. It is a module of its own, so that a process which solves
 * nothing large never loads an OpenMP runtime. */
#ifndef BLATRS_OPENMP_H
#define BLATRS_OPENMP_H

#include "base/common.h"

typedef void team_member(void *team, int thread, int threads);

struct openmp {
    /* The most that the calling thread may have. `wanted` is 0 for OpenMP's default. */
    int (*most_threads)(int wanted);
    int (*usual_threads)(void); /* of the calling thread's own regions */
    int (*processors)(void);
    /* Whether the host may have an OpenMP team for the calling thread, which is outside any region.
     */
    bool (*may_lead)(void);
    /* The size of its latest team, whose workers the runtime keeps; or 1. */
    int (*kept_threads)(void);
    void (*run_team)(int threads, team_member *member, void *team);
    void (*run_region)(int threads, team_member *member, void *team); /* in a thread of ours */
    /* For whoever has loaded the module late, and knows what the process had before. */
    void (*settle)(bool had_runtime, bool had_threads);
    /* Whether the host has threads that are not OpenMP's, such as those of its BLAS. */
    bool (*has_rivals)(void);
    bool (*binds_threads)(void); /* to places */
};

BLATRS_EXPORT extern const struct openmp blatrs_openmp;

/* Null while there is none. `work` is what threads would be worth, in operations on vectors. A core
 * that loads modules has its own, in late_openmp.c. */
#if !LOADS_MODULES
BLATRS_EXPORT
#endif
const struct openmp *blatrs_find_openmp(double work);

#endif
