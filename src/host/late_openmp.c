/* OpenMP for a process that did not link it: the module is loaded when solves first need it. */
#include "host/modules.h"

#include "host/limits.h"
#include "host/openmp.h"
#include "host/process.h"
#include "host/stack.h"
#include "host/starting.h"
#include "host/threads.h"

#include <dlfcn.h>
#include <pthread.h>
#include <sched.h>
#include <stdatomic.h>
#include <time.h>

/* Null unless a library that links the module was loaded with the core. */
#pragma weak blatrs_openmp

/* Loading takes about as long as this much work, so smaller solves add up to it first. */
#define WORK_OF_LOADING INT64_C(1000000)
enum { PATIENCE_NANOSECONDS = 100000000, LOADER_STACK = 512 * 1024, WORK_AFTER_FAILURE = 256 };

static const struct openmp *_Atomic loaded;
static _Atomic int64_t work_so_far;
static atomic_bool had_threads, runtime_is_ours;

/* The loader waits for the dynamic linker's locks first, and goes on only if it is still wanted. */
enum { IDLE, WAITING, UNWANTED, LOADING };
static atomic_int loader_state, forks_under_way;

static const char *name_of(const char *library)
{
    const char *slash = strrchr(library, '/');
    return slash ? slash + 1 : library;
}

/* A wheel's renamed copy of one shares nothing with the runtime that the module gets. */
static bool is_runtime(const char *library, void *unused)
{
    static const char *const names[] = {"libgomp.so", "libomp.so", "libiomp5.so"};
    (void)unused;
    for (size_t i = 0; i < sizeof names / sizeof *names; i++)
        if (strncmp(name_of(library), names[i], strlen(names[i])) == 0)
            return true;
    return false;
}

static bool is_module(const char *library, void *unused)
{
    (void)unused;
    return strcmp(name_of(library), MODULE_FILE("openmp")) == 0;
}

void *blatrs_open_module_with_runtime(const char *file)
{
    const bool had_runtime = any_library(is_runtime, NULL);
    struct affinity hosts;
    save_affinity(&hosts, 0);
    void *module = blatrs_open_module(file);
    if (!had_runtime) {
        runtime_is_ours = any_library(is_runtime, NULL);
        take_affinity(&hosts);
    }
    return module;
}

static void load_openmp(void)
{
    const bool had_runtime =
        (!runtime_is_ours && any_library(is_runtime, NULL)) || dlsym(RTLD_DEFAULT, "GOMP_parallel");
    blatrs_find_private_blas();
    const bool had_module = any_library(is_module, NULL);
    blatrs_take_cpus_of_process(); /* which the runtime counts */
    void *module = blatrs_open_module(MODULE_FILE("openmp"));
    const struct openmp *openmp = module ? dlsym(module, "blatrs_openmp") : NULL;
    if (openmp && !had_module)
        openmp->settle(had_runtime, had_threads);
    work_so_far = -WORK_AFTER_FAILURE * WORK_OF_LOADING;
    loaded = openmp;
}

static void *run_loader(void *unused)
{
    (void)dladdr(&loader_state, &(Dl_info){0});
    (void)any_library(is_module, NULL);
    if (blatrs_has_stack_for(LOADER_STACK / 2) &&
        atomic_compare_exchange_strong(&loader_state, &(int){WAITING}, LOADING) &&
        forks_under_way == 0)
        load_openmp();
    loader_state = IDLE;
    return unused;
}

/* A child must not inherit half of a runtime. */
static void let_loader_finish(void)
{
    forks_under_way++;
    for (const int64_t start = blatrs_now();
         loader_state == LOADING && blatrs_now() - start < PATIENCE_NANOSECONDS;)
        (void)sched_yield();
}

static void end_fork(void)
{
    forks_under_way--;
}

static void forget_loader(void)
{
    forks_under_way = 0;
    if (loader_state != LOADING)
        loader_state = IDLE;
}

/* In a thread of its own, for two reasons. A constructor may hold the dynamic linker's lock while
 * it waits for our caller, who must then go on alone. And libgomp may pin the thread that loads it.
 */
static bool start_loader(pthread_t *loader)
{
    static atomic_bool watches_forks;
    if (!atomic_exchange(&watches_forks, true))
        (void)pthread_atfork(let_loader_finish, end_fork, forget_loader);
    return blatrs_start_thread(loader, run_loader, NULL, LOADER_STACK);
}

static void wait_briefly_for(pthread_t loader)
{
    enum { SECOND = 1000000000 };
    struct timespec end = {0, 0};
    (void)clock_gettime(CLOCK_REALTIME, &end);
    end.tv_sec += (end.tv_nsec + PATIENCE_NANOSECONDS) / SECOND;
    end.tv_nsec = (end.tv_nsec + PATIENCE_NANOSECONDS) % SECOND;
    if (pthread_timedjoin_np(loader, NULL, &end) == 0)
        return;
    (void)atomic_compare_exchange_strong(&loader_state, &(int){WAITING}, UNWANTED);
    (void)pthread_detach(loader);
}

const struct openmp *blatrs_find_openmp(double work)
{
    if (&blatrs_openmp || loaded)
        return &blatrs_openmp ? &blatrs_openmp : loaded;
    work_so_far += work < (double)INT32_MAX ? (int64_t)work : INT32_MAX;
    if (work_so_far < WORK_OF_LOADING ||
        !atomic_compare_exchange_strong(&loader_state, &(int){IDLE}, WAITING))
        return NULL;
    const struct quiet_section section = begin_quietly();
    pthread_t loader;
    had_threads = has_had_threads();
    if (!loaded && start_loader(&loader)) {
        wait_briefly_for(loader);
    } else {
        work_so_far = 0;
        loader_state = IDLE;
    }
    end_quietly(section);
    return loaded;
}
