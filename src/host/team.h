/* The OpenMP threads of a call. Some are owners, and lead work of their own. The rest, and owners
 * that have finished, help: they take pieces of whatever loop an owner offers. An owner never waits
 * for a thread that has taken nothing, so one that is late holds up no step. */
#ifndef BLATRS_TEAM_H
#define BLATRS_TEAM_H

#include "host/float_state.h"
#include "host/stack.h"
#include "host/threads.h"

#include <stdatomic.h>

/* What a call knows of its caller. */
struct caller {
    float_state state; /* as it was before the call entered the default one */
    int threads;       /* a limit, 0 for the default, or LIKE_THE_BLAS */
};

INLINE struct caller enter_library(const blatrs_options *options)
{
    return (struct caller){enter_default_float_state(), options ? options->threads : 0};
}

INLINE struct caller enter_drop_in(void)
{
    return (struct caller){enter_default_float_state(), LIKE_THE_BLAS};
}

INLINE void leave_library(const struct caller *caller)
{
    restore_float_state(&caller->state);
}

/* An owner, and whoever helps it. It is null where there is only one thread. */
struct helpers;

/* The caller is owner 0, and must see to any work that the other owners have not started. */
typedef void owner_task(void *job, struct helpers *helpers, int owner);

/* Does the pieces from `first` up to `end`, on the team's thread of that number. */
typedef void shared_task(void *context, int64_t first, int64_t end, int thread);

struct team_size {
    int threads, owners;
    bool helps; /* whether any piece is worth handing over */
};

/* Workers outlive a longjmp out of the caller, so all that they read is on the heap: `memory`, of
 * blatrs_team_bytes, the job, and every context. There may be fewer threads than asked for. */
size_t blatrs_team_bytes(int owners);
void blatrs_run_team(void *memory, struct team_size size, owner_task *lead, void *job,
                     const struct caller *caller);

/* How many threads could take up an offer, with the owner. */
int64_t blatrs_count_members(const struct helpers *helpers);

INLINE bool has_helpers(const struct helpers *helpers)
{
    return helpers && blatrs_count_members(helpers) > 1;
}

/* Work that the first owner to need it does for all. It starts as zeros. */
struct errand {
    struct helpers *_Atomic runner;
    atomic_bool is_done;
};

/* Returns true if this owner must do it, and then end it. Otherwise it has helped, in its scratch
 * too, until the errand was done. Where nothing is worth handing over, several may do it. */
bool blatrs_begin_errand(struct helpers *helpers, struct errand *errand);
void blatrs_end_errand(struct helpers *helpers, struct errand *errand);

/* An owner may have up to MOST_OFFERS loops unfinished. They are numbered from 1, and their pieces
 * are taken in order. Nobody takes a piece before it is ready, so no thread waits while it holds
 * one. */
enum { MOST_OFFERS = 4 };

struct loop {
    shared_task *task;
    void *context;
    int64_t pieces;
    /* Null, or a mark for each piece, which is set to the offer's number when it is finished. The
     * first `followers` are ready only once the offer before has marked them. */
    _Atomic int64_t *marks;
    int64_t followers;
};

/* Returns the offer's number. */
int64_t blatrs_offer(struct helpers *helpers, struct loop loop);
bool blatrs_is_complete(const struct helpers *helpers, int64_t offer);
/* While the owner waits in these two, it takes pieces of the offers up to that one. */
void blatrs_complete(struct helpers *helpers, int64_t offer);
void blatrs_await_mark(struct helpers *helpers, const _Atomic int64_t *mark, int64_t offer);

/* A team for a single loop. */
void blatrs_run_loop(void *memory, int threads, shared_task *task, void *context, int64_t pieces,
                     const struct caller *caller);

/* The same for a context on the stack, which it copies to the heap and back. It cannot fail. */
void blatrs_run_copied_loop(int threads, struct loop loop, size_t context_bytes,
                            const struct caller *caller);

INLINE void raise_to(_Atomic int64_t *most, int64_t value)
{
    for (int64_t seen = *most; seen < value;)
        (void)atomic_compare_exchange_weak(most, &seen, value);
}

/* A whole loop, with whatever help there is. */
INLINE void share(struct helpers *helpers, int owner, shared_task *task, void *context,
                  int64_t pieces)
{
    if (pieces > 1 && has_helpers(helpers)) {
        blatrs_complete(helpers, blatrs_offer(helpers, (struct loop){task, context, pieces}));
    } else {
        task(context, 0, pieces, owner);
    }
}

#endif
