/* A problem while threads solve it. B keeps a column's input until that column is finished. */
#ifndef BLATRS_JOB_H
#define BLATRS_JOB_H

#include "factors/kinds.h"
#include "solve/route.h"
#include "tiers/sweep/doubt.h"

struct promoted;

struct job {
    struct problem problem;
    attempts route;
    struct plan plan;
    char *owners, *scratch; /* workspace for each owner, and for each thread */
    size_t owner_bytes, scratch_bytes;
    int64_t wide_group;
    struct shared_survey surveys[MOST_FACTORS];
    struct errand surveying[MOST_FACTORS], probing, promoting;
    struct promoted *_Atomic promoted;    /* null until a column needs it */
    _Atomic int64_t amplification, boost; /* that the probe has found, if it serves all columns */
    atomic_bool known_regular;
    int64_t *places;  /* the row that the interchanges take each to; null if there are none */
    uint8_t *put_off; /* for each column of VALUES */
    _Atomic int64_t next_panel;
    _Atomic int64_t result;
};

/* A thread that owns panels, and the place in B of the one that it is solving. */
struct owner {
    struct panel panel;
    struct job *job;
    int64_t first_column;
    struct plain_system plain;
    double *recurrence_room;
    struct known_amplification known;
    attempts route; /* without the strips, if the pivots let no column pass them */

    struct columns earlier; /* the state after the first factor, or before a second pass */
    int64_t *final_exponent;
    real *extremes_of_parts; /* of the input, for each loaded part but the first */

    struct survey survey[MOST_FACTORS];
    struct shared_range range;
    int64_t probe_start;            /* the row of T at which the probe starts */
    int64_t probed_from, probed_to; /* the columns of B that `amplification` is for */
    int64_t *amplification, boost;

    int64_t *listed, listed_count, listed_group; /* the abandoned columns */
};

INLINE void *scratch_of(const struct job *job, int thread)
{
    return job->scratch + (size_t)thread * job->scratch_bytes;
}

/* The problem, as the plain tier sees it. */
INLINE void pose_plainly(struct plain_system *s, const struct problem *p,
                         struct shared_survey *surveys)
{
    ASSUME(p->factors >= 1);
    s->factors = p->factors;
    s->interchanges = p->interchanges;

    s->flushes = s->has_narrow_limits = order_of(p) >= LEAST_FLUSHED_ORDER;
    /* A direction is measured from its own largest entry, and ALPHA may magnify what is lost. */
    const bool may_raise = p->columns > 1 && !s->flushes && p->factor[0].kind == DENSE_TRIANGLE &&
                           p->goal != DIRECTION && !(p->alpha && sum_of_parts(p->alpha) > 1);
    s->raising = may_raise ? 0 : MAX_EXPONENT;
    s->streams = p->columns > LEAST_STREAMED_COLUMNS;
    for (int factor = 0; factor < p->factors; factor++) {
        s->factor[factor].t = &p->factor[factor].t;
        s->factor[factor].by_parts = shape_of(p).magnifies_parts;
        s->factor[factor].survey = surveys ? &surveys[factor] : NULL;
    }
}

/* For `count` columns from `first`. */
INLINE int64_t solve_by_recurrences(const struct problem *p, int64_t first, int64_t count,
                                    double *room, struct known_amplification *known,
                                    int64_t *solved)
{
    return chosen_solve_tridiagonal()(
        &(struct tridiagonal_solve){p->factor, p->goal, block_from(p->b, 0, first), count,
                                    order_of(p) >= LEAST_FLUSHED_ORDER, room, known,
                                    p->scale ? p->scale + first : NULL,
                                    p->exponent ? p->exponent + first : NULL},
        solved);
}

/* What a panel needs for the problem's kinds of factor. */
INLINE int64_t reals_of_room(const struct problem *p, const struct method *method, int64_t width)
{
    int64_t most = 0;
    for (const struct factor *f = p->factor; f < p->factor + p->factors; f++)
        if (methods_of(f)->reals_of_room)
            most = larger(most, methods_of(f)->reals_of_room(f, method, width));
    return most;
}

/* threads.c: solves for the columns from `first` on. Returns a BLATRS_ result, or PUT_OFF. */
int TYPED(solve_in_panels)(const struct problem *p, attempts route, int64_t first,
                           const struct caller *caller);

/* panel.c: solves for some columns, and reports their exponents. */
void TYPED(solve_columns)(struct owner *owner, int64_t first, int64_t end);

/* transfer.c: the panel's way in from B, with its columns started, and its way back. */
void TYPED(load_panel)(struct owner *owner);
void TYPED(store_panel)(struct owner *owner);
struct window TYPED(window_on_b)(struct owner *owner, bool stores);

/* amplification.c: finds it for a column of the panel, by a probe in the owner's scratch. */
size_t TYPED(probe_bytes)(const struct job *job);
int64_t TYPED(find_amplification)(void *owner, int64_t column);

/* in_place.c: solves for a column of B, or the pair that starts there, with the factors from
 * `first` on. Returns its exponent. */
int64_t TYPED(solve_in_place)(const struct problem *p, int first, int64_t column,
                              const struct pivot_rule *rule);

/* by_columns.c: solves the listed columns of B in place, and reports their exponents. Every factor
 * is regular. A column that is not finite is spoilt instead. `promoted` may be null. Returns a
 * BLATRS_ result. */
int TYPED(solve_listed)(const struct problem *p, const struct survey *surveys,
                        struct promoted *promoted, const int64_t *list, int64_t count,
                        double *exponents);

#endif
