#include "config.h"

#include "one_call.h"

#include "../support/random.h"

#include <dlfcn.h>
#include <math.h>
#include <omp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { BANDWIDTH = 50, DECAYING_WIDTH = 300, WORK_FOR_A_ROW = 300, MOST_ARGUMENTS = 17 };

struct input {
    int n, columns, lda;
    double *a, *b, *x, *work, *scales;
    int *pivots, *iwork;
};

static void *must(void *result, const char *what)
{
    if (!result) {
        (void)fprintf(stderr, "cores: %s\n", what ? what : "a library is missing");
        exit(EXIT_FAILURE);
    }
    return result;
}

static void *zeros(size_t count, size_t size)
{
    return must(calloc(count, size), "there is not enough memory");
}

static double entry_of_a(struct call call, int i, int j, double noise)
{
    const int distance = abs(i - j);
    switch (call.routine) {
    case PBTRS:
        return i == 0 ? 1 : noise / (10 * BANDWIDTH);
    case DECAYING_TRSM:
        return i == j ? 1 : distance < DECAYING_WIDTH ? noise * pow(0.25, distance) : 0;
    case TREVC3:
    case TRSYL3:
        return i > j ? 0 : i < j ? noise : sqrt(call.order) * (2 + (double)i / call.order);
    default:
        return i == j ? 1 : noise / call.order;
    }
}

static struct input new_input(struct call call)
{
    const size_t n = (size_t)call.order, entries = n * (size_t)call.columns;
    uint64_t random = 1;
    struct input in = {call.order, call.columns,
                       call.routine == PBTRS ? BANDWIDTH + 1 : call.order};
    in.a = zeros((size_t)in.lda * n, sizeof(double));
    in.b = zeros(entries, sizeof(double));
    in.x = zeros(entries, sizeof(double));
    in.work = zeros(WORK_FOR_A_ROW * n, sizeof(double));
    in.scales = zeros(n + (size_t)call.columns, sizeof(double));
    in.pivots = zeros(n, sizeof(int));
    in.iwork = zeros(WORK_FOR_A_ROW * n, sizeof(int));
    for (int j = 0; j < in.n; j++) {
        for (int i = 0; i < in.lda; i++)
            in.a[i + (size_t)j * (size_t)in.lda] =
                entry_of_a(call, i, j, (double)random_between(&random, -1000, 1000) / 1000);
        in.pivots[j] = (int)random_between(&random, j + 1, in.n);
    }
    for (size_t i = 0; i < entries; i++)
        in.b[i] =
            call.routine == DECAYING_TRSM ? i % n == i / n : (double)random_between(&random, 1, 9);
    return in;
}

/* What the cores, or their emulation, can give at best. */
static void run_parallel_loop(const struct input *in)
{
#pragma omp parallel for
    for (int j = 0; j < in->columns; j++) {
        double *x = in->x + (size_t)j * (size_t)in->n;
        for (int pass = 0; pass < in->columns; pass++)
            for (int i = 0; i < in->n; i++)
                x[i] = x[i] / 2 + 1;
    }
}

typedef void *word;
typedef void fortran_routine(word, word, word, word, word, word, word, word, word, word, word, word,
                             word, word, word, word, word, size_t, size_t, size_t, size_t);

/* Each routine ignores the arguments that it does not have, and the lengths of its flags. */
static double time_once(enum routine routine, struct input *in)
{
    int info = 0, found, one = 1, kd = BANDWIDTH, lwork = WORK_FOR_A_ROW * in->n,
        ldswork = WORK_FOR_A_ROW / 2;
    int *n = &in->n, *k = &in->columns;
    double unit = 1, *a = in->a, *x = in->x;
    const struct {
        const char *name;
        word w[MOST_ARGUMENTS];
    } calls[] = {[TRSM] = {"dtrsm_", {"L", "L", "N", "N", n, k, &unit, a, n, x, n}},
                 [TRSV] = {"dtrsv_", {"L", "N", "N", n, a, n, x, &one}},
                 [LATRS3] = {"dlatrs3_",
                             {"L", "N", "N", "N", n, k, a, n, x, n, in->scales + *n, in->scales,
                              in->work, &lwork, &info}},
                 [GETRS] = {"dgetrs_", {"N", n, k, a, n, in->pivots, x, n, &info}},
                 [SYTRS2] = {"dsytrs2_", {"L", n, k, a, n, in->pivots, x, n, in->work, &info}},
                 [PBTRS] = {"dpbtrs_", {"L", n, &kd, k, a, &in->lda, x, n, &info}},
                 [GECON] = {"dgecon_", {"1", n, a, n, &unit, x, in->work, in->iwork, &info}},
                 [TRCON] = {"dtrcon_", {"1", "L", "N", n, a, n, x, in->work, in->iwork, &info}},
                 [TREVC3] = {"dtrevc3_",
                             {"R", "A", in->iwork, n, a, n, x, n, x, n, n, &found, in->work, &lwork,
                              &info}},
                 [TRSYL3] = {"dtrsyl3_",
                             {"N", "T", &one, n, k, a, n, a, n, x, n, in->scales, in->iwork, &lwork,
                              in->work, &ldswork, &info}}},
      *call = &calls[routine == DECAYING_TRSM ? TRSM : routine];
    fortran_routine *run = NULL;
    if (call->name)
        *(void **)&run = must(dlsym(RTLD_DEFAULT, call->name), "a library lacks the routine");
    const word *w = call->w;
    memcpy(x, in->b, sizeof *x * (size_t)*n * (size_t)*k);
    const double start = omp_get_wtime();
    if (run)
        run(w[0], w[1], w[2], w[3], w[4], w[5], w[6], w[7], w[8], w[9], w[10], w[11], w[12], w[13],
            w[14], w[15], w[16], 1, 1, 1, 1);
    else
        run_parallel_loop(in);
    const double seconds = omp_get_wtime() - start;
    (void)must(info == 0 ? in : NULL, "a call has failed");
    return seconds;
}

struct measurement measure_call(struct call call, char *libraries)
{
    for (const char *path = strtok(libraries, ":"); path; path = strtok(NULL, ":")) {
        void *library = dlopen(path, RTLD_NOW | RTLD_GLOBAL);
        (void)must(library, dlerror());
    }
    static struct input in;
    in = new_input(call);
    double t[5]; /* the first two start the threads */
    for (int i = 0; i < 5; i++)
        t[i] = time_once(call.routine, &in);
    struct measurement m = {fmax(fmin(t[2], t[3]), fmin(fmax(t[2], t[3]), t[4]))};
    const size_t entries =
        call.routine == GECON || call.routine == TRCON ? 1 : (size_t)in.n * (size_t)in.columns;
    for (size_t i = 0; i < entries; i++) {
        m.weighted_sum += in.x[i] * (double)(1 + i % 11);
        m.size += fabs(in.x[i]);
    }
    return m;
}
