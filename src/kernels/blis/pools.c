#include "kernels/blis/pools.h"

#include "host/fork.h"
#include "host/memory.h"
#include "host/platform.h"
#include "host/starting.h"
#include "kernels/select.h"

#include <blis.h>
#include <stdatomic.h>

#define STARTING_BYTES (8 * MEGABYTE) /* for BLIS's tables, and any OpenMP team of its own */

/* BLIS sizes every buffer for the largest blocks of its own context, whatever ours are. */
static size_t bytes_for_a_caller(void)
{
    static const num_t types[] = {BLIS_FLOAT, BLIS_DOUBLE, BLIS_SCOMPLEX, BLIS_DCOMPLEX};
    int64_t of_a = 0, of_x = (int64_t)LARGEST_BLOCK_BYTES;
    for (size_t i = 0; i < sizeof types / sizeof *types; i++) {
#define SIZE(which) (int64_t) bli_cntx_get_blksz_max_dt(types[i], which, bli_gks_query_cntx())
#define WIDTH(which) (int64_t) bli_cntx_get_blksz_def_dt(types[i], which, bli_gks_query_cntx())
        const int64_t edge = larger(SIZE(BLIS_MR), SIZE(BLIS_NR));
        const int64_t line = (SIZE(BLIS_KC) + edge) * (int64_t)bli_dt_size(types[i]);
        /* Some kernels want each packed entry several times. */
        const int64_t copies = larger(divide_up(SIZE(BLIS_MR), larger(1, WIDTH(BLIS_MR))),
                                      divide_up(SIZE(BLIS_NR), larger(1, WIDTH(BLIS_NR))));
        of_a = larger(of_a, (SIZE(BLIS_MC) * copies + edge) * line);
        of_x = larger(of_x, (SIZE(BLIS_NC) * copies + edge) * line);
    }
    return (size_t)(of_a + of_x) + 2 * MEGABYTE;
}

/* BLIS keeps its buffers, so only more callers than ever before need more. */
static bool has_room_for(int callers)
{
    static atomic_int provided_for;
    const int before = provided_for;
    if (callers <= before)
        return true;
    const struct margin margin = blatrs_take_margin(blatrs_count_threads() - 1);
    const bool can_start = margin.is_taken && blatrs_has_room(STARTING_BYTES);
    if (can_start)
        bli_init();
    /* A caller that was let in may not have taken its buffers yet. */
    const bool fits = can_start && blatrs_has_room((size_t)callers * bytes_for_a_caller());
    blatrs_return_margin(margin);
    if (!fits)
        return false;
    provided_for = callers;
    return true;
}

enum readiness { UNTOUCHED, SETTING_UP, READY, UNFIT };

/* BLIS 0.9 corrupts a pool that it must enlarge while buffers are out, so the first request that it
 * sees is the largest. */
static enum readiness set_up(void)
{
    void *zeros = mmap(NULL, 2 * LARGEST_BLOCK_BYTES, PROT_READ | PROT_WRITE, FRESH_MEMORY, -1, 0);
    if (zeros == MAP_FAILED)
        return UNTOUCHED;
    const enum readiness readiness = !has_room_for(1) ? UNTOUCHED
                                     : blatrs_dprepare_gemm(zeros) && blatrs_sprepare_gemm(zeros)
                                         ? READY
                                         : UNFIT;
    (void)munmap(zeros, 2 * LARGEST_BLOCK_BYTES);
    return readiness;
}

bool blatrs_blis_is_ready(int callers)
{
    static atomic_int state;
#ifdef SHARED_BLIS
    /* Another library's thread may have held a lock at the fork. BLIS's own kernels are not given
     * up on suspicion, since that would change the bits. */
    if (blatrs_was_forked_from_threads() && blatrs_kernel_set().own_gemm)
        return false;
#endif
    if (blatrs_kernel_set().own_gemm && state != READY) {
        if (atomic_compare_exchange_strong(&state, &(int){UNTOUCHED}, SETTING_UP))
            state = (int)set_up();
        if (state != READY)
            return false;
    }
    return has_room_for(callers);
}
