/* A thin drop-in: it loads its core from the directory that it lies in, and passes each call on. */
#include "loader/routines.h"

#include <dlfcn.h>
#include <limits.h>
#include <sched.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define CORE_FILE "libblatrs-" CORE_NAME "-core-" BLATRS_VERSION_STRING ".so"

static const struct routine_table *_Atomic table;

/* A linker exports a program's own XERBLA, say, only if a library that it sees refers to it. */
#define DECLARE_WEAK(name) __attribute__((weak, visibility("default"))) routine name;
#define REFER(name) name,
EACH_HOST_SYMBOL(DECLARE_WEAK)
__attribute__((used)) static routine *const host_symbols[] = {EACH_HOST_SYMBOL(REFER)};

/* As the dynamic linker ends a program that lacks a library. No routine could report this. */
_Noreturn static void fail(const char *reason)
{
    (void)fprintf(stderr, "libblatrs-" CORE_NAME ": error while loading " CORE_FILE ": %s\n",
                  reason);
    _exit(127);
}

/* Under OMP_PROC_BIND, GCC's runtime pins the thread that loads it, and so all that the host starts
 * afterwards. That is undone, unless the host has the runtime for itself. */
static void *open_unpinned(const char *path)
{
    void *hosts_runtime = dlopen("libgomp.so.1", RTLD_LAZY | RTLD_NOLOAD);
    cpu_set_t before, after;
    const bool restores = !hosts_runtime && sched_getaffinity(0, sizeof before, &before) == 0;
    void *core = dlopen(path, RTLD_NOW | RTLD_LOCAL);
    if (!core)
        fail(dlerror());
    if (restores && sched_getaffinity(0, sizeof after, &after) == 0 && !CPU_EQUAL(&before, &after))
        (void)sched_setaffinity(0, sizeof before, &before);
    return core;
}

/* At load time, since a first call may come without memory, or in a child of fork. */
__attribute__((constructor)) static void load_core(void)
{
    char path[PATH_MAX + sizeof CORE_FILE];
    Dl_info self;
    if (!dladdr(host_symbols, &self) || !realpath(self.dli_fname, path))
        fail("cannot tell where the drop-in lies");
    memcpy(strrchr(path, '/') + 1, CORE_FILE, sizeof CORE_FILE);
    const struct routine_table *found = dlsym(open_unpinned(path), "blatrs_routine_table");
    if (!found || found->count != ROUTINES)
        fail("it is not this drop-in's");
    table = found;
}

/* Another library's constructor may call before ours has run. */
INLINE routine *routine_at(int place)
{
    if (__builtin_expect(!table, 0))
        load_core();
    return table->routines[place];
}

/* Every argument is a pointer. Fortran's hidden lengths follow them, and are never read. */
#define LIST_8(T) T a, T b, T c, T d, T e, T f, T g, T h
#define LIST_9(T) LIST_8(T), T i
#define LIST_10(T) LIST_9(T), T j
#define LIST_11(T) LIST_10(T), T k
#define LIST_12(T) LIST_11(T), T l
#define LIST_13(T) LIST_12(T), T m
#define LIST_14(T) LIST_13(T), T n
#define LIST_15(T) LIST_14(T), T o
#define LIST_16(T) LIST_15(T), T p
#define LIST_17(T) LIST_16(T), T q
typedef void *pointer;

#define PASS_ON(name, count)                                                            \
    BLATRS_EXPORT void name(LIST_##count(pointer));                                     \
    void name(LIST_##count(pointer))                                                    \
    {                                                                                   \
        ((void (*)(LIST_##count(pointer)))routine_at(PLACE_OF_##name))(LIST_##count()); \
    }
EACH_ROUTINE(PASS_ON)

#ifdef HAS_SCIPY_NAMES
#define AS_IN_WHEELS(name, count) \
    BLATRS_EXPORT void scipy_##name(LIST_##count(pointer)) __attribute__((alias(#name)));
EACH_ROUTINE(AS_IN_WHEELS)
#endif
