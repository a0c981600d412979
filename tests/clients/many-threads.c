/* Hosts with many threads, or with few resources. Each scene prints what it sees, and is right on
 * the stock libraries. With OpenMP there are more scenes. */
#define _GNU_SOURCE /* NOLINT(bugprone-reserved-identifier, cert-dcl37-c, cert-dcl51-cpp) */
#include "../support/address_space.h"

#include <dirent.h>
#include <dlfcn.h>
#include <errno.h>
#include <link.h>
#include <pthread.h>
#include <semaphore.h>
#include <stdatomic.h>
#include <string.h>
#include <sys/wait.h>

void dtrsm_(const char *side, const char *uplo, const char *trans, const char *diag, const int *m,
            const int *n, const double *alpha, const double *a, const int *lda, double *b,
            const int *ldb, size_t, size_t, size_t, size_t);

enum { MOST_ORDER = 1000, MOST_CALLERS = 64, SECONDS_TO_HANG = 100 };
static double a[MOST_ORDER * MOST_ORDER];
static int order, columns, callers;
static atomic_int wrong;
static pthread_barrier_t together;

static double *new_b(void)
{
    double *b = malloc(sizeof *b * (size_t)order * (size_t)columns);
    if (!b)
        exit(EXIT_FAILURE);
    return b;
}

/* A is 2 on its diagonal and 1 below it, and X is all ones. */
static void solve(double *b)
{
    for (int i = 0; i < order * columns; i++)
        b[i] = i % order + 2;
    dtrsm_("L", "L", "N", "N", &order, &columns, &(double){1}, a, &(int){MOST_ORDER}, b, &order, 1,
           1, 1, 1);
    for (int i = 0; i < order * columns; i++)
        wrong += b[i] != 1;
}

/* A drop-in takes threads only once its solves have added up to some work. */
static void solve_often(double *b)
{
    for (int i = 0; i < 4; i++)
        solve(b);
}

static int count_threads(void)
{
    int count = 0;
    DIR *tasks = opendir("/proc/self/task");
    for (const struct dirent *task; tasks && (task = readdir(tasks));)
        count += task->d_name[0] != '.';
    return tasks && closedir(tasks) == 0 ? count : -1;
}

static int most_threads; /* 0 for no limit */

/* As under ulimit -u, which does not bind root. */
int pthread_create(pthread_t *thread, const pthread_attr_t *attributes, void *(*run)(void *),
                   void *argument)
{
    static pthread_mutex_t counting = PTHREAD_MUTEX_INITIALIZER;
    __typeof__(pthread_create) *create;
    *(void **)&create = dlsym(RTLD_NEXT, "pthread_create");
    if (most_threads == 0)
        return create(thread, attributes, run, argument);
    (void)pthread_mutex_lock(&counting);
    const int error =
        count_threads() < most_threads ? create(thread, attributes, run, argument) : EAGAIN;
    (void)pthread_mutex_unlock(&counting);
    return error;
}

static void *call(void *b)
{
    (void)pthread_barrier_wait(&together);
    solve_often(b);
    (void)pthread_barrier_wait(&together);
    (void)pthread_barrier_wait(&together);
    return b;
}

/* The address space may grow by so many megabytes once they have started. */
static void call_from_threads(size_t stack, long megabytes)
{
    pthread_t threads[MOST_CALLERS] = {0};
    pthread_attr_t attributes;
    if (pthread_barrier_init(&together, NULL, (unsigned)callers + 1) ||
        pthread_attr_init(&attributes) || pthread_attr_setstacksize(&attributes, stack))
        exit(EXIT_FAILURE);
    for (int i = 0; i < callers; i++)
        if (pthread_create(&threads[i], &attributes, call, new_b()))
            exit(EXIT_FAILURE);
    (void)limit_growth(megabytes);
    (void)pthread_barrier_wait(&together);
    (void)pthread_barrier_wait(&together);
    (void)limit_growth(-1);
    printf("%d threads\n", count_threads());
    (void)pthread_barrier_wait(&together);
    for (int i = 0; i < callers; i++) {
        void *b = NULL;
        (void)pthread_join(threads[i], &b);
        free(b);
    }
}

static sem_t is_listing, may_go_on;

static int linger(struct dl_phdr_info *library, size_t size, void *unused)
{
    (void)library, (void)size, (void)unused;
    return sem_post(&is_listing) + sem_wait(&may_go_on) + 1;
}

static void *list_libraries(void *unused)
{
    (void)dl_iterate_phdr(linger, NULL);
    return unused;
}

static void fork_beside_listing(double *b)
{
    pthread_t thread;
    int status = -1;
    if (sem_init(&is_listing, 0, 0) || sem_init(&may_go_on, 0, 0) ||
        pthread_create(&thread, NULL, list_libraries, NULL) || sem_wait(&is_listing))
        exit(EXIT_FAILURE);
    const pid_t child = fork();
    alarm(SECONDS_TO_HANG);
    if (child == 0) {
        solve_often(b);
        _exit(wrong > 0);
    }
    wrong += waitpid(child, &status, 0) != child || status != 0;
    wrong += sem_post(&may_go_on) || pthread_join(thread, NULL);
}

#ifdef _OPENMP
#include <omp.h>

static int tally(void)
{
    static int own;
#pragma omp threadprivate(own)
    int total = 0;
#pragma omp parallel reduction(+ : total)
    total += own += 1000;
    return total;
}

static void run_small_region(void)
{
    atomic_int members = 0;
#pragma omp parallel num_threads(2)
    members++;
    wrong += members != 2;
}
#endif

/* Returns how many words after the first it has taken. */
static int take_step(const char *word, const char *next, double *b)
{
    const long number = strtol(next, NULL, 10);
    if (strcmp(word, "solve") == 0)
        solve_often(b);
    else if (strcmp(word, "threads") == 0)
        printf("%d threads\n", count_threads());
    else if (strcmp(word, "end-main") == 0)
        pthread_exit(NULL);
    else if (strcmp(word, "fork") == 0)
        fork_beside_listing(b);
#ifdef _OPENMP
    else if (strcmp(word, "tally") == 0)
        printf("tally %d\n", tally());
    else if (strcmp(word, "default-threads") == 0)
        omp_set_num_threads((int)number);
    else if (strcmp(word, "small-region") == 0)
        run_small_region();
#endif
    else if (strcmp(word, "most-threads") == 0)
        most_threads = (int)number;
    else if (strcmp(word, "megabytes") == 0)
        wrong += !limit_growth(number);
    else if (strcmp(word, "callers-with-megabytes") == 0)
        call_from_threads(1 << 20, number);
    else if (strcmp(word, "callers-with-kilobytes-of-stack") == 0)
        call_from_threads((size_t)number << 10, -1);
    else
        exit(EXIT_FAILURE);
    return number != 0;
}

/* many-threads ORDER COLUMNS CALLERS STEP... */
int main(int argc, char **argv)
{
    if (argc < 4)
        return EXIT_FAILURE;
    alarm(SECONDS_TO_HANG);
    order = (int)strtol(argv[1], NULL, 10);
    columns = (int)strtol(argv[2], NULL, 10);
    callers = (int)strtol(argv[3], NULL, 10);
    for (int j = 0; j < order; j++)
        for (int i = j; i < order; i++)
            a[i + j * MOST_ORDER] = i == j ? 2 : 1;
    double *b = new_b();
    (void)puts("start"); /* so that printing needs no memory later */
    for (char **word = argv + 4; word < argv + argc; word++)
        word += take_step(*word, word + 1 < argv + argc ? word[1] : "", b);
    free(b);
    return wrong > 0;
}
