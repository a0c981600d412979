/* A host that loads the library named by its second argument while it runs. */
#include <blatrs.h>
#include <dlfcn.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

enum { N = 600, COLUMNS = 128, SECONDS_TO_HANG = 60 };
static double a[N * N], x[N * COLUMNS];

typedef int solver(blatrs_layout, blatrs_side, blatrs_uplo, blatrs_trans, blatrs_diag, int64_t,
                   int64_t, const double *, int64_t, double *, int64_t, double *, int64_t *,
                   const blatrs_options *);

static int load_solve_and_unload(const char *path)
{
    int64_t exponent[COLUMNS];
    void *library = dlopen(path, RTLD_NOW);
    if (!library)
        return EXIT_FAILURE;
    for (int i = 0; i < N * N; i++)
        a[i] = 2;
    for (int i = 0; i < N * COLUMNS; i++)
        x[i] = 1;
    const int result = ((solver *)dlsym(library, "blatrs_dsolve"))(
        BLATRS_COL_MAJOR, BLATRS_LEFT, BLATRS_LOWER, BLATRS_NO_TRANS, BLATRS_NON_UNIT, N, COLUMNS,
        a, N, x, N, NULL, exponent, &(blatrs_options){.threads = 2});
    /* The worker is still spinning in the OpenMP runtime. */
    return result != BLATRS_OK || x[0] != 0.5 || x[1] != 0 || dlclose(library) || usleep(100000);
}

static void *idle(void *argument)
{
    (void)pause();
    return argument;
}

/* With "unload" it uses no OpenMP of its own. Otherwise it does, and then forks a child to do the
 * loading; with "fork-and-thread", that child first starts another thread. */
int main(int argc, char **argv)
{
    alarm(SECONDS_TO_HANG);
    if (argc != 3)
        return EXIT_FAILURE;
    if (strcmp(argv[1], "unload") == 0)
        return load_solve_and_unload(argv[2]);
    int members = 0, status = -1;
#pragma omp parallel num_threads(2) reduction(+ : members)
    members++;
    const pid_t child = fork();
    if (child == 0) {
        pthread_t thread;
        alarm(SECONDS_TO_HANG);
        _exit((strcmp(argv[1], "fork-and-thread") == 0 &&
               pthread_create(&thread, NULL, idle, NULL)) ||
              load_solve_and_unload(argv[2]));
    }
    return members == 0 || waitpid(child, &status, 0) != child || status != 0;
}
