/* Hosts that run out of memory. */
#include "config.h"

#include "../support/latrs.h"
#include "../support/oracle.h"
#include "../support/tap.h"
#include "../support/workload.h"

#include <errno.h>
#include <malloc.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

/* The library allocates through posix_memalign alone. The call numbered `first_refused` fails,
 * and so do all later ones. */
static atomic_long calls, first_refused = -1;

BLATRS_EXPORT int posix_memalign(void **memory, size_t alignment, size_t size)
{
    if (calls++ >= first_refused && first_refused >= 0)
        return ENOMEM;
    *memory = memalign(alignment, size);
    return *memory ? 0 : ENOMEM;
}

static void refuse_from(long call)
{
    calls = 0;
    first_refused = call;
}

static bool is_untouched(const struct system *s, const struct answer *answer)
{
    struct answer fresh = new_answer(s);
    fresh.result = BLATRS_NO_MEMORY;
    const bool untouched = same_bits(s, answer, &fresh);
    free_answer(&fresh);
    return untouched || tap_fail("the result is %d, or something was written", answer->result);
}

static bool solves_refuse(int threads)
{
    const struct workload *w = the_workload();
    int refusals = 0;
    for (const struct system *s = w->systems; s < w->systems + COUNT(w->systems); s++) {
        for (long call = 0, refused = true; refused; call++) {
            refuse_from(call);
            struct answer answer = solve(s, threads);
            refused = calls > call;
            refusals += (int)refused;
            if (!(refused ? is_untouched(s, &answer) : keeps_promises(s, &answer)))
                return false;
            free_answer(&answer);
        }
    }
    return refusals >= PRECISIONS || tap_fail("only %d allocations were seen", refusals);
}

static bool estimators_refuse(int threads)
{
    const struct workload *w = the_workload();
    for (const struct factors *f = w->factors; f < w->factors + COUNT(w->factors); f++) {
        for (long call = 0, refused = true; refused; call++) {
            double rcond = 77;
            refuse_from(call);
            const int result = estimate_rcond(f, &rcond, &(blatrs_options){.threads = threads});
            refused = calls > call;
            if (refused ? result != BLATRS_NO_MEMORY || rcond != 77
                        : result != BLATRS_OK || call == 0)
                return tap_fail("the result is %d when allocation %ld fails", result, call);
        }
    }
    return true;
}

/* Four callers at once, since they share what the drop-in keeps in reserve. */
static bool drop_in_solves(int routine)
{
    const struct workload *w = the_workload();
    struct answer answers[COUNT(w->systems)];
    refuse_from(0);
#pragma omp parallel for num_threads(4) schedule(static, 1)
    for (int i = 0; i < COUNT(answers); i++) {
        double *cnorm = allocate(w->systems[i].order, sizeof *cnorm);
        answers[i] = solve_by_latrs(&w->systems[i], (enum routine)routine, cnorm);
        free(cnorm);
    }
    bool passed = calls > 0;
    refuse_from(-1);
    for (int i = 0; i < COUNT(answers); i++)
        passed &= latrs_keeps_promises(&w->systems[i], &answers[i]);
    return passed;
}

/* Lets the address space grow by so much, or without bound if that is negative. */
static bool limit_growth(long megabytes)
{
    char pages[40] = "";
    struct rlimit limit;
    FILE *file = fopen("/proc/self/statm", "r");
    if (!file || !fgets(pages, sizeof pages, file) || fclose(file) || getrlimit(RLIMIT_AS, &limit))
        return false;
    limit.rlim_cur =
        megabytes < 0
            ? limit.rlim_max
            : (rlim_t)(strtol(pages, NULL, 10) * sysconf(_SC_PAGESIZE) + (megabytes << 20));
    return setrlimit(RLIMIT_AS, &limit) == 0;
}

/* BLIS and OpenMP allocate too, and would end the process. */
static bool survives_limit(int megabytes)
{
    const struct system *s = &the_workload()->systems[1];
    struct answer native = new_answer(s), dropped_in = new_answer(s);
    double work, *cnorm = allocate(s->order, sizeof *cnorm);
    const struct latrs_call call = latrs_call_for(s, LATRS3, &dropped_in, cnorm, &work);
    if (!limit_growth(megabytes))
        return false;
    solve_into(s, 4, &native);
    dropped_in.result = (int)call_latrs(s->p, &call);
    free(cnorm);
    return limit_growth(-1) && latrs_keeps_promises(s, &dropped_in) &&
           (native.result == BLATRS_NO_MEMORY ? is_untouched(s, &native)
                                              : keeps_promises(s, &native));
}

int main(void)
{
    (void)the_workload();
    tap_ok(passes_in_child(solves_refuse, 2), "a solve refuses, and writes nothing");
    tap_ok(passes_in_child(estimators_refuse, 2), "an estimator refuses, and writes nothing");
    tap_ok(passes_in_child(drop_in_solves, LATRS3) && passes_in_child(drop_in_solves, LATRS3_64),
           "the drop-in still solves");
#ifdef __SANITIZE_ADDRESS__
    (void)survives_limit;
    tap_skip("a limit on the address space", "the sanitizer needs all of it");
#else
    bool survived = true;
    for (int megabytes = 0; megabytes < 700 && survived; megabytes += 1 + megabytes / 3)
        survived = passes_in_child(survives_limit, megabytes) || tap_fail("at %d MB", megabytes);
    tap_ok(survived, "a limit on the address space");
#endif
    return tap_done();
}
