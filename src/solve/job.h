/* A problem while it is being solved. B keeps its input until a column is finished, so a column can
 * always start again. */
#ifndef BLATRS_JOB_H
#define BLATRS_JOB_H

#include "solve/panel.h"
#include "solve/trust.h"

/* T is singular or not finite. That shows in some panel, and then every column starts again. */
enum { IRREGULAR = BLATRS_NO_MEMORY + 1 };

struct job {
    struct problem problem;
    struct plan plan;
    char *desks, *scratch; /* for each owner, and for each thread */
    size_t desk_bytes, scratch_bytes;
    int64_t wide_group;
    struct shared_survey surveys[MOST_FACTORS];
    _Atomic int64_t next_panel;
    atomic_int result;
};

/* What an owner works with: a panel, and its place in B. */
struct desk {
    struct panel panel;
    struct job *job;
    int64_t first_column;
    struct column *earlier; /* the columns after the first factor, or before a second pass */
    int64_t *final_exponent;
    int64_t first_row; /* of a window */
    atomic_bool underflowed;
    bool stores; /* whether the window does, on this pass */

    /* Evidence, kept from panel to panel. */
    struct survey survey[MOST_FACTORS];
    int64_t probed_from, probed_to; /* the columns of B that `amplification` is for */
    int64_t *amplification;

    int64_t *abandoned, abandoned_count, abandoned_group;
};

INLINE void raise_result(struct job *job, int result)
{
    for (int seen = BLATRS_OK; seen < result;)
        if (atomic_compare_exchange_weak(&job->result, &seen, result))
            return;
}

INLINE void *scratch_of(const struct job *job, int thread)
{
    return job->scratch + (size_t)thread * job->scratch_bytes;
}

/* transfer.c: the panel's way in from B, with its columns started, and its way back. */
void TYPED(load_panel)(struct desk *desk);
void TYPED(store_panel)(struct desk *desk);
extern const struct window TYPED(window_on_b);

/* probe.c: finds the amplification for a column of the panel, in the owner's scratch. */
size_t TYPED(probe_bytes)(const struct job *job);
int64_t TYPED(probe)(struct desk *desk, int64_t column);

/* short_column.c: solves for a problem's one column without a panel. Returns a BLATRS_ result, or
 * -1 with B as it was. */
int TYPED(solve_short_column)(const struct problem *p);

/* solve_panel.c: solves for the panel's columns of B, and reports their exponents. */
void TYPED(solve_panel)(struct desk *desk);

#endif
