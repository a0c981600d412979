/* Libraries that try a preload's patience. A macro chooses one. */
#define _GNU_SOURCE /* NOLINT(bugprone-reserved-identifier, cert-dcl37-c, cert-dcl51-cpp) */
#include <dlfcn.h>
#include <pthread.h>
#include <sched.h>
#include <stdlib.h>
#include <unistd.h>

int run(void), newer_runtime(void);
void solve(int order), solve_silently(int order);

#if defined(NEWER_RUNTIME) /* named like GCC's */
int newer_runtime(void)
{
    return 42;
}
#elif defined(NEEDS_NEWER_RUNTIME)
int run(void)
{
    return newer_runtime();
}
#elif defined(STATIC_TLS)
static _Thread_local __attribute__((tls_model("initial-exec"))) volatile char bytes[1600];

int run(void)
{
    return ++bytes[sizeof bytes - 1];
}
#elif defined(HUGE_TLS) /* more than a thread's default stack */
_Thread_local char huge[HUGE_TLS];
#elif defined(CHANGES_DIRECTORY)
__attribute__((constructor)) static void leave(void)
{
    if (chdir("/") != 0)
        abort();
}
#elif defined(OPENS_PLUG_IN)
__attribute__((constructor)) static void open_plug_in(void)
{
    if (!dlopen(OPENS_PLUG_IN, RTLD_NOW))
        abort();
}
#elif defined(ODD_THREADS)
int solve_when_cancelled(void), solve_when_pinned(void), solve_as_thread_ends(void);

static void *cancel_and_solve(void *finished)
{
    int state;
    (void)pthread_cancel(pthread_self());
    solve_silently(600);
    (void)pthread_setcancelstate(PTHREAD_CANCEL_DISABLE, &state);
    return finished;
}

static void *pin_and_solve(void *finished)
{
    cpu_set_t one;
    CPU_ZERO(&one);
    CPU_SET(sched_getcpu(), &one);
    if (sched_setaffinity(0, sizeof one, &one) == 0)
        solve_silently(600);
    return finished;
}

static int finishes_in_thread(void *(*task)(void *))
{
    pthread_t thread;
    void *result = NULL;
    return pthread_create(&thread, NULL, task, &thread) == 0 &&
           pthread_join(thread, &result) == 0 && result == &thread;
}

int solve_when_cancelled(void)
{
    return finishes_in_thread(cancel_and_solve);
}

int solve_when_pinned(void)
{
    return finishes_in_thread(pin_and_solve);
}

static void *linger(void *unused)
{
    (void)usleep(15000);
    return unused;
}

int solve_as_thread_ends(void)
{
    pthread_t thread;
    if (pthread_create(&thread, NULL, linger, NULL))
        return 0;
    solve_silently(1500);
    return pthread_join(thread, NULL) == 0;
}
#else
static void *solve_both(void *unused)
{
    solve(8);
    solve(600);
    return unused;
}

/* The dynamic linker's lock is held meanwhile. */
__attribute__((constructor)) static void wait_for_lapack(void)
{
    pthread_t thread;
    alarm(100);
    if (pthread_create(&thread, NULL, solve_both, NULL) || pthread_join(thread, NULL))
        abort();
}
#endif
