/* The threads that make up a team. All the teams of a process share one budget.
 *
 * OpenMP keeps the workers of each thread that leads a region, and ends those that its next region
 * does not need. So only one of the host's threads leads regions for us, and never smaller ones
 * than its own. Any other caller borrows a pool, whose region is led by a thread of ours. */
#ifndef BLATRS_CREW_H
#define BLATRS_CREW_H

#include "host/openmp.h"

#include <pthread.h>
#include <stdatomic.h>

struct crew {
    int threads;     /* with the caller; it has no more to do if that is 1 */
    int region;      /* the size of the caller's own region, or 0 for a pool */
    bool is_growing; /* whether threads are being started */
    struct pool *pool;

    /* For the crew's own use. */
    bool is_as_before; /* the region, and the count of threads */
    team_member *member;
    void *team;
    _Atomic bool has_finished;
};

/* For up to so many threads. The crew must be on the heap. */
void blatrs_hire_crew(struct crew *crew, int threads);
/* The caller is member 0. Any of the others may come late, or never. */
void blatrs_run_crew(struct crew *crew, team_member *member, void *team);

/* Has each child of fork call that, unless it `is_arranged`. Returns false if it cannot. */
INLINE bool run_in_children(void (*forget)(void), atomic_bool *is_arranged)
{
    if (!*is_arranged && pthread_atfork(NULL, NULL, forget) == 0)
        *is_arranged = true;
    return *is_arranged;
}

/* pool.c: a pool with up to so many workers, or null. No pool grows beyond `budget` for all. */
struct pool *blatrs_borrow_pool(struct crew *crew, int *workers, int budget);
/* Returns false if the caller had finished before the pool began. */
bool blatrs_run_pool(struct crew *crew, team_member *member);
int blatrs_pooled_threads(void);

#endif
