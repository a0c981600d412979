/* Asks the host's BLAS how many threads it may take. */
#include "host/limits.h"

#include "host/platform.h"

#include <limits.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

typedef int thread_count(void);

/* Null unless the process had them in sight when the core was loaded. */
#if HAVE_WEAK_SYMBOLS /* looking them up for every solve would take too long */
OPTIONAL thread_count openblas_get_num_threads, openblas_get_num_threads64_, MKL_Get_Max_Threads;
#endif

enum { MOST_LIBRARIES = 8 };
static thread_count *_Atomic private_counts[MOST_LIBRARIES];
static atomic_bool always_obeys;

static int lower_limit(int limit, thread_count *ask)
{
    const int count = ask ? ask() : 0;
    return count > 0 && count < limit ? count : limit;
}

int blatrs_limit_of_loaded_blas(void)
{
    int limit = INT_MAX;
#if HAVE_WEAK_SYMBOLS
    limit = lower_limit(limit, openblas_get_num_threads);
    limit = lower_limit(lower_limit(limit, openblas_get_num_threads64_), MKL_Get_Max_Threads);
#endif
    for (int i = 0; i < MOST_LIBRARIES; i++)
        limit = lower_limit(limit, private_counts[i]);
    return limit;
}

static bool list_if_blas(const char *library, void *list)
{
    const char *slash = strrchr(library, '/'), *name = slash ? slash : library;
    char **path = list;
    while (*path)
        path++;
    if (path < (char **)list + MOST_LIBRARIES &&
        (strstr(name, "openblas") || strstr(name, "libblas") || strstr(name, "libmkl_rt")))
        *path = strdup(library);
    return false;
}

static thread_count *count_of(void *library)
{
    static const char *const names[] = {"openblas_get_num_threads", "openblas_get_num_threads64_",
                                        "scipy_openblas_get_num_threads",
                                        "scipy_openblas_get_num_threads64_", "MKL_Get_Max_Threads"};
    union {
        void *object;
        thread_count *function;
    } found = {NULL};
    for (size_t i = 0; i < sizeof names / sizeof *names && !found.object; i++)
        found.object = dlsym(library, names[i]);
    return found.function;
}

/* A library that can be asked stays open. */
void blatrs_find_private_blas(void)
{
    char *paths[MOST_LIBRARIES + 1] = {NULL};
    (void)any_library(list_if_blas, paths);
    for (int i = 0, found = 0; paths[i]; i++) {
        void *library = dlopen(paths[i], RTLD_LAZY | RTLD_NOLOAD);
        thread_count *count = library ? count_of(library) : NULL;
        if (count)
            private_counts[found++] = count;
        else if (library)
            (void)dlclose(library);
        free(paths[i]);
    }
    (void)dlerror();
}

void blatrs_always_obey_blas(void)
{
    blatrs_find_private_blas();
    always_obeys = true;
}

bool blatrs_always_obeys_blas(void)
{
    return always_obeys;
}
