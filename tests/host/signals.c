/* Hosts whose signal handlers interrupt a solve, to jump out of it or to fork. */
#include "config.h"

#include "../support/tap.h"
#include "../support/workload.h"

#include <pthread.h>
#include <setjmp.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

/* The signal comes from a page of A that the first update reads, so that it arrives
 * inside BLIS. */
static char *trap;
static size_t page;
static sigjmp_buf prompt;
static pthread_t caller;
static volatile sig_atomic_t jumps, forked;

static void interrupt(int signal)
{
    (void)signal;
    if (!pthread_equal(pthread_self(), caller)) { /* a worker waits for the caller to get there */
        (void)usleep(1000);
        return;
    }
    (void)mprotect(trap, page, PROT_READ | PROT_WRITE);
    if (jumps)
        siglongjmp(prompt, 1);
    const pid_t child = fork();
    if (child == 0)
        _exit(EXIT_SUCCESS);
    forked = child > 0 && waitpid(child, NULL, 0) == child;
}

static struct system trapped_system(void)
{
    struct system s = new_system(precision_named('d'), variant_number(1), 1024, 480, 0);
    set_all_b(&s, 1);
    page = (size_t)sysconf(_SC_PAGESIZE);
    s.lda = 2 * (int64_t)page / 8 + s.order;
    free(s.a);
    s.a = mmap(NULL, (size_t)(s.lda * s.order * 8), PROT_READ | PROT_WRITE,
               MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (s.a == MAP_FAILED)
        exit(EXIT_FAILURE);
    set_triangle(&s, 1, 0x1p-12);
    /* The end of a column in the middle of the first tile. */
    char *entry = (char *)s.a + (100 * s.lda + s.order - 1) * 8;
    trap = entry - (uintptr_t)entry % page;
    caller = pthread_self();
    if (sigaction(SIGSEGV, &(struct sigaction){.sa_handler = interrupt}, NULL) ||
        mprotect(trap, page, PROT_NONE))
        exit(EXIT_FAILURE);
    return s;
}

static bool forks_in_handler(int threads)
{
    const struct system s = trapped_system();
    struct answer interrupted = solve(&s, threads), plain = solve(&s, threads);
    return forked && same_bits(&s, &interrupted, &plain);
}

/* The calls that follow use the stack that the solve had. */
static bool goes_on_after_jump(int threads)
{
    static struct system s;
    s = trapped_system();
    jumps = true;
    if (!sigsetjmp(prompt, 1)) {
        (void)solve(&s, threads);
        return tap_fail("the solve was not interrupted");
    }
    return passes_in_child(gives_plain_bits, threads) && gives_plain_bits(threads);
}

int main(void)
{
    if (sysconf(_SC_PAGESIZE) > 4096 || strcmp(blatrs_kernel_name(), "blis") == 0) {
        tap_skip("signals", "they need small pages, and sums that are the same without BLIS");
        return tap_done();
    }
    (void)plain_hash();
    for (int threads = 1; threads <= 2; threads++) {
        tap_ok(passes_in_child(forks_in_handler, threads), "a fork from a handler, on %d threads",
               threads);
        tap_ok(passes_in_child(goes_on_after_jump, threads),
               "a fork and a solve after a jump out of one, on %d threads", threads);
    }
    return tap_done();
}
