#include "loader/modules.h"

#include "host/memory.h"
#include "host/process.h"
#include "openmp/openmp.h"

#include <dlfcn.h>
#include <limits.h>
#include <link.h>
#include <pthread.h>
#include <signal.h>
#include <stdatomic.h>
#include <time.h>

static void *open_in(char directory[PATH_MAX + NAME_MAX + 2], const char *file)
{
    const size_t length = strlen(directory);
    directory[length] = '/';
    memcpy(directory + length + 1, file, strlen(file) + 1);
    return dlopen(directory, RTLD_NOW | RTLD_LOCAL);
}

/* Beside the core as it was found, or else beside the file that that is a link to. The dynamic
 * linker noted the directory before the host could change its own. */
void *blatrs_open_module(const char *file)
{
    static const char in_core;
    char path[PATH_MAX + NAME_MAX + 2], target[PATH_MAX + NAME_MAX + 2];
    Dl_info core;
    void *handle = NULL, *module;
    if (!dladdr1(&in_core, &core, &handle, RTLD_DL_LINKMAP) ||
        dlinfo(handle, RTLD_DI_ORIGIN, path) != 0)
        return dlopen(file, RTLD_NOW | RTLD_LOCAL);
    if ((module = open_in(path, file)) || !realpath(core.dli_fname, target))
        return module;
    *strrchr(target, '/') = 0;
    return open_in(target, file);
}

/* Null unless a library that links the module was loaded with the core. */
#pragma weak blatrs_openmp

/* Loading takes about as long as this much work, so smaller solves add up to it first. */
#define WORK_OF_LOADING INT64_C(1000000)
enum { PATIENCE_NANOSECONDS = 100000000, LOADER_STACK = 512 * 1024, WORK_AFTER_FAILURE = 256 };

static const struct openmp *_Atomic loaded;
static _Atomic int64_t work_so_far;
static atomic_bool is_loading, had_threads;

static const char *name_of(const struct dl_phdr_info *library)
{
    const char *slash = strrchr(library->dlpi_name, '/');
    return slash ? slash + 1 : library->dlpi_name;
}

/* libgomp, libomp or libiomp5, or a wheel's copy of one. */
static int is_runtime(struct dl_phdr_info *library, size_t size, void *unused)
{
    (void)size, (void)unused;
    const char *omp = strstr(name_of(library), "omp");
    return omp && omp - name_of(library) <= (ptrdiff_t)strlen("libg");
}

static int is_module(struct dl_phdr_info *library, size_t size, void *unused)
{
    (void)size, (void)unused;
    return strcmp(name_of(library), MODULE_FILE("openmp")) == 0;
}

static void *load_openmp(void *unused)
{
    const bool had_runtime = dl_iterate_phdr(is_runtime, NULL);
    const bool had_module = dl_iterate_phdr(is_module, NULL);
    void *module = blatrs_open_module(MODULE_FILE("openmp"));
    const struct openmp *openmp = module ? dlsym(module, "blatrs_openmp") : NULL;
    if (openmp && !had_module)
        openmp->settle(had_runtime, had_threads);
    work_so_far = -WORK_AFTER_FAILURE * WORK_OF_LOADING;
    loaded = openmp;
    is_loading = false;
    return unused;
}

/* In a thread of its own, for two reasons. A constructor may hold the dynamic linker's lock while
 * it waits for our caller, who must then go on alone. And libgomp may pin the thread that loads it.
 */
static bool start_loader(pthread_t *loader)
{
    pthread_attr_t attributes;
    sigset_t all, hosts;
    if (!blatrs_has_room(16 * MEGABYTE) || pthread_attr_init(&attributes) != 0)
        return false;
    (void)pthread_attr_setstacksize(&attributes, LOADER_STACK);
    (void)sigfillset(&all);
    (void)pthread_sigmask(SIG_SETMASK, &all, &hosts);
    const bool started =
        pthread_create(loader, &attributes, load_openmp, NULL) == 0 ||
        pthread_create(loader, NULL, load_openmp, NULL) == 0; /* the host's TLS is huge */
    (void)pthread_sigmask(SIG_SETMASK, &hosts, NULL);
    (void)pthread_attr_destroy(&attributes);
    return started;
}

static void wait_briefly_for(pthread_t loader)
{
    enum { SECOND = 1000000000 };
    struct timespec end = {0, 0};
    (void)clock_gettime(CLOCK_REALTIME, &end);
    end.tv_sec += (end.tv_nsec + PATIENCE_NANOSECONDS) / SECOND;
    end.tv_nsec = (end.tv_nsec + PATIENCE_NANOSECONDS) % SECOND;
    if (pthread_timedjoin_np(loader, NULL, &end) != 0)
        (void)pthread_detach(loader);
}

const struct openmp *blatrs_find_openmp(double work)
{
    if (&blatrs_openmp || loaded)
        return &blatrs_openmp ? &blatrs_openmp : loaded;
    work_so_far += work < (double)INT32_MAX ? (int64_t)work : INT32_MAX;
    if (work_so_far < WORK_OF_LOADING || atomic_exchange(&is_loading, true))
        return NULL;
    const int hosts_errno = errno;
    pthread_t loader;
    had_threads = has_had_threads();
    if (!loaded && start_loader(&loader)) {
        wait_briefly_for(loader);
    } else {
        work_so_far = 0;
        is_loading = false;
    }
    errno = hosts_errno;
    return loaded;
}
