/* Libraries that try a preload's patience. A macro chooses one. */
#include <dlfcn.h>
#include <pthread.h>
#include <stdlib.h>
#include <unistd.h>

int run(void), newer_runtime(void);
void solve(int order);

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
