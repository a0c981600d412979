/* All that is particular to Linux, its C libraries or ELF, each behind one of configure's probes
 * and beside what POSIX allows in its place. The loader of modules, in modules.c and late_openmp.c,
 * is built only where everything here is found. Some of these calls change errno. */
#ifndef BLATRS_PLATFORM_H
#define BLATRS_PLATFORM_H

#include "base/common.h"

#include <dlfcn.h>
#include <errno.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <time.h>
#include <unistd.h>

/* The default model allocates on a thread's first use, in a library that was loaded late. But only
 * glibc can load such a library with the other one. */
#if HAVE_INITIAL_EXEC
#define THREAD_LOCAL _Thread_local __attribute__((tls_model("initial-exec")))
#else
#define THREAD_LOCAL _Thread_local
#endif

/* A symbol that the host may lack is declared OPTIONAL. IF_LINKED is its address, or null. */
#if HAVE_WEAK_SYMBOLS
#define OPTIONAL __attribute__((weak, visibility("default")))
#define IF_LINKED(symbol) (&(symbol))
#else
#define OPTIONAL
#define IF_LINKED(symbol) (__extension__(__typeof__(&(symbol))) dlsym(RTLD_DEFAULT, #symbol))
#endif

/* Another name for a function. The Mach-O linker takes that from an assignment. */
#define QUOTED(symbol) #symbol
#if HAVE_ALIASES
#define ALIAS(name, symbol) \
    BLATRS_EXPORT HOT __typeof__(symbol)(name) __attribute__((alias(QUOTED(symbol))));
#else
#define LABEL_WITH(prefix, symbol) QUOTED(prefix) QUOTED(symbol)
#define LABEL(symbol) LABEL_WITH(__USER_LABEL_PREFIX__, symbol)
#define ALIAS(name, symbol) __asm__(".globl " LABEL(name) "\n" LABEL(name) " = " LABEL(symbol));
#endif

#if HAVE_LINUX
#include <dirent.h>
#include <fcntl.h>
#include <link.h>
#include <sched.h>
#include <semaphore.h>
#include <sys/auxv.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#endif
#if HAVE_SYS_SINGLE_THREADED_H
#include <sys/single_threaded.h>
#endif

enum {
    FRESH_MEMORY = MAP_PRIVATE | MAP_ANONYMOUS,
#if HAVE_LINUX
    FRESH_ADDRESSES = FRESH_MEMORY | MAP_NORESERVE,
    FRESH_STACK = FRESH_MEMORY | MAP_STACK
#else
    FRESH_ADDRESSES = FRESH_MEMORY,
    FRESH_STACK = FRESH_MEMORY
#endif
};

/* The C library is free to call a child of fork single-threaded again, so ask beforehand. */
static inline bool has_had_threads(void)
{
#if HAVE_SYS_SINGLE_THREADED_H
    return !__libc_single_threaded;
#else
    return true;
#endif
}

/* Keeps the library that holds this address in memory, where the linker cannot be told to. */
static inline void outlast_dlclose(const void *address)
{
#if !HAVE_NODELETE
    Dl_info library;
    if (dladdr(address, &library) && !dlopen(library.dli_fname, RTLD_NOW | RTLD_NOLOAD))
        (void)dlerror(); /* it is the program itself */
#endif
    (void)address;
}

/* 0 if it is not known. */
static inline int64_t bytes_of_second_cache(void)
{
#if HAVE_LINUX && defined(_SC_LEVEL2_CACHE_SIZE)
    return larger(0, sysconf(_SC_LEVEL2_CACHE_SIZE));
#else
    return 0;
#endif
}

/* All zero where it is not known. */
struct process_status {
    long threads;
    bool has_forked; /* and not executed since */
};

typedef bool library_visitor(const char *path, void *context);

#if HAVE_LINUX

static inline const char *name_of_program(void)
{
    return program_invocation_short_name;
}

static inline void prefer_huge_pages(void *memory, size_t bytes)
{
    (void)madvise(memory, bytes, MADV_HUGEPAGE);
}

/* Emulations of Linux show no flags. There a lone task that has had threads gives a fork away. */
static inline struct process_status read_process_status(void)
{
    enum { FLAGS_FIELD = 9, THREADS_FIELD = 20, FORKED_NO_EXEC = 0x40 };
    char text[1024] = "";
    const int file = open("/proc/self/stat", O_RDONLY | O_CLOEXEC);
    const bool was_read = file >= 0 && read(file, text, sizeof text - 1) > 0;
    if (file >= 0)
        (void)close(file);

    long field[THREADS_FIELD + 1] = {0};
    const char *at = was_read ? strrchr(text, ')') : NULL; /* ends the name, the second field */
    for (int i = 3; i <= THREADS_FIELD && at && (at = strchr(at + 1, ' ')); i++)
        field[i] = strtol(at, NULL, 10);
    return (struct process_status){field[THREADS_FIELD], field[FLAGS_FIELD]
                                                             ? field[FLAGS_FIELD] & FORKED_NO_EXEC
                                                             : field[THREADS_FIELD] == 1};
}

/* A quicker way to their number; or 0. */
static inline int count_tasks(void)
{
    enum { LINKS_OF_EMPTY_DIRECTORY = 2 };
    struct stat tasks;
    return stat("/proc/self/task", &tasks) == 0 && tasks.st_nlink > LINKS_OF_EMPTY_DIRECTORY
               ? (int)tasks.st_nlink - LINKS_OF_EMPTY_DIRECTORY
               : 0;
}

/* Never 0. */
static inline long own_task(void)
{
    return syscall(SYS_gettid);
}

static inline bool has_task_ended(long task)
{
    return syscall(SYS_tgkill, getpid(), task, 0) != 0 && errno == ESRCH;
}

/* Returns the process's threads, with a zero after them, or null. */
static inline long *list_tasks(void)
{
    const size_t most = 2 * (size_t)read_process_status().threads + 64;
    DIR *tasks = opendir("/proc/self/task");
    long *list = tasks ? calloc(most + 1, sizeof *list) : NULL;
    const struct dirent *task;
    for (size_t count = 0; list && count < most && (task = readdir(tasks));)
        count += (list[count] = strtol(task->d_name, NULL, 10)) != 0;
    if (tasks)
        (void)closedir(tasks);
    return list;
}

/* The CPUs that a thread may run on. */
struct affinity {
    bool is_saved;
    cpu_set_t cpus;
};

/* `task` is 0 for the calling thread. */
static inline void save_affinity(struct affinity *a, pid_t task)
{
    a->is_saved = sched_getaffinity(task, sizeof a->cpus, &a->cpus) == 0;
}

static inline void take_affinity(const struct affinity *a)
{
    cpu_set_t now;
    if (a->is_saved && sched_getaffinity(0, sizeof now, &now) == 0 && !CPU_EQUAL(&now, &a->cpus))
        (void)sched_setaffinity(0, sizeof a->cpus, &a->cpus);
}

/* The lowest address of the calling thread's stack, or 0. The C library would read all the
 * process's mappings for the first thread. */
static inline uintptr_t floor_of_stack(uintptr_t here)
{
    const uintptr_t top = getauxval(AT_EXECFN);
    struct rlimit limit;
    if (getrlimit(RLIMIT_STACK, &limit) == 0 && own_task() == getpid() && top > here &&
        top - here < limit.rlim_cur)
        return limit.rlim_cur < top ? top - limit.rlim_cur : 0;
    pthread_attr_t attributes;
    void *lowest = NULL;
    if (pthread_getattr_np(pthread_self(), &attributes) != 0)
        return 0;
    (void)pthread_attr_getstack(&attributes, &lowest, &(size_t){0});
    (void)pthread_attr_destroy(&attributes);
    return (uintptr_t)lowest;
}

struct library_visit {
    library_visitor *visit;
    void *context;
};

static inline int visit_library(struct dl_phdr_info *library, size_t size, void *visit)
{
    const struct library_visit *v = visit;
    (void)size;
    return v->visit(library->dlpi_name, v->context);
}

/* Visits those that are loaded until one gives true, and returns whether any has. None may be
 * opened meanwhile. */
static inline bool any_library(library_visitor *visit, void *context)
{
    return dl_iterate_phdr(visit_library, &(struct library_visit){visit, context}) != 0;
}

typedef sem_t semaphore;

static inline bool make_semaphore(semaphore *s)
{
    return sem_init(s, 0, 0) == 0;
}

static inline void post_to(semaphore *s)
{
    (void)sem_post(s);
}

/* With a null `end` it does not wait. */
static inline bool take_by(semaphore *s, const struct timespec *end)
{
    return (end ? sem_timedwait(s, end) : sem_trywait(s)) == 0;
}

#else

static inline const char *name_of_program(void)
{
    return "process";
}

static inline void prefer_huge_pages(void *memory, size_t bytes)
{
    (void)memory, (void)bytes;
}

static inline struct process_status read_process_status(void)
{
    return (struct process_status){0, false};
}

static inline int count_tasks(void)
{
    return 0;
}

static inline long own_task(void)
{
    static THREAD_LOCAL char own;
    return (long)(intptr_t)&own;
}

static inline bool has_task_ended(long task)
{
    (void)task;
    return false;
}

static inline long *list_tasks(void)
{
    return NULL;
}

struct affinity {
    bool is_saved;
};

static inline void save_affinity(struct affinity *a, pid_t task)
{
    (void)task;
    a->is_saved = false;
}

static inline void take_affinity(const struct affinity *a)
{
    (void)a;
}

static inline uintptr_t floor_of_stack(uintptr_t here)
{
    (void)here;
    return 0;
}

static inline bool any_library(library_visitor *visit, void *context)
{
    (void)visit, (void)context;
    return false;
}

/* macOS has no unnamed ones. */
typedef struct {
    pthread_mutex_t lock;
    pthread_cond_t posted;
    int count;
} semaphore;

static inline bool make_semaphore(semaphore *s)
{
    s->count = 0;
    return pthread_mutex_init(&s->lock, NULL) == 0 && pthread_cond_init(&s->posted, NULL) == 0;
}

static inline void post_to(semaphore *s)
{
    (void)pthread_mutex_lock(&s->lock);
    s->count++;
    (void)pthread_cond_signal(&s->posted);
    (void)pthread_mutex_unlock(&s->lock);
}

static inline bool take_by(semaphore *s, const struct timespec *end)
{
    (void)pthread_mutex_lock(&s->lock);
    while (end && s->count == 0 && pthread_cond_timedwait(&s->posted, &s->lock, end) == 0)
        continue;
    const bool has_any = s->count > 0;
    s->count -= has_any;
    (void)pthread_mutex_unlock(&s->lock);
    return has_any;
}

#endif

#if HAVE_SWAPCONTEXT
#include <ucontext.h>

struct stack_switch {
    ucontext_t own, callers;
};

/* Runs a task on the given stack, and returns whether it could. It is not inlined, since a compiler
 * must take it that these calls return twice. */
static NOINLINE __attribute__((unused)) bool switch_stack(struct stack_switch *s, void *room,
                                                          size_t bytes, void (*task)(void))
{
    if (getcontext(&s->own) != 0)
        return false;
    s->own.uc_stack = (stack_t){.ss_sp = room, .ss_size = bytes};
    s->own.uc_link = &s->callers;
    makecontext(&s->own, task, 0);
    return swapcontext(&s->callers, &s->own) == 0;
}
#endif

#endif
