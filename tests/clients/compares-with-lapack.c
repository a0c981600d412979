/* Prints what LAPACK's own routines make of those that the drop-in replaces. With "estimates" it
 * prints reciprocal condition numbers instead, which may fall under the drop-in but not rise. */
#include <stdio.h>
#include <stdlib.h>

enum { MOST = 40 };
typedef void routine(void);
routine dtgsyl_, ztgsyl_, dgetrf_, dgecon_, dtrcon_;
/* Fortran takes pointers, and then the lengths of its flags. */
#define CALL(f, ...) \
    ((void (*)(const void *, ...))(f))(__VA_ARGS__, (size_t)1, (size_t)1, (size_t)1)

static double next_random(void)
{
    static unsigned long long state = 1;
    state = state * 6364136223846793005ULL + 1442695040888963407ULL;
    return (double)(state >> 11) * 0x1p-52 - 1;
}

/* The first pencil is [1 2; 0 3], [1 1; 0 2] against [4 1; 0 5], [2 1; 0 1]. */
static void print_dif(int parts, int job, int trial)
{
    static const double known[6][4] = {{1, 0, 2, 3}, {4, 0, 1, 5}, {1, 2, 3, 4},
                                       {1, 0, 1, 2}, {2, 0, 1, 1}, {4, 3, 2, 1}};
    const int n = trial == 0 ? 2 : 4, lwork = 200;
    double m[6][32] = {{0}}, work[400], scale, dif;
    int iwork[40], info;
    for (int k = 0; k < 6; k++) {
        for (int i = 0; i < n * n * parts; i++) {
            const int row = i / parts % n, column = i / parts / n;
            const int in_block = parts == 1 && k < 2 && row == 1 && column == 0 && trial % 2;
            if (trial == 0)
                m[k][i] = i % parts ? 0 : known[k][i / parts];
            else if (row <= column || k % 3 == 2 || in_block)
                m[k][i] = next_random();
        }
    }
    CALL(parts == 1 ? dtgsyl_ : ztgsyl_, "N", &job, &n, &n, m[0], &n, m[1], &n, m[2], &n, m[3], &n,
         m[4], &n, m[5], &n, &scale, &dif, work, &lwork, iwork, &info);
    printf("%.6g\n", dif);
}

static void print_estimates(int n, int trial)
{
    double a[MOST * MOST], work[4 * MOST], rcond;
    int iwork[MOST], info;
    for (int i = 0; i < n * n; i++)
        a[i] = next_random() * (trial % 2 ? 1 : 0.1) + (i % (n + 1) == 0);
    CALL(dtrcon_, trial % 4 < 2 ? "1" : "I", "U", "N", &n, a, &n, &rcond, work, iwork, &info);
    printf("%.17g\n", rcond);
    CALL(dgetrf_, &n, &n, a, &n, iwork, &info);
    CALL(dgecon_, trial % 4 < 2 ? "1" : "I", &n, a, &n, &(double){1}, &rcond, work, iwork, &info);
    printf("%.17g\n", rcond);
}

int main(int argc, char **argv)
{
    (void)argv;
    for (int trial = 0; trial < 40 && argc == 1; trial++)
        for (int i = 0; i < 4; i++)
            print_dif(1 + i % 2, 2 + i / 2 * 2, trial);
    for (int trial = 0; trial < 800 && argc > 1; trial++)
        print_estimates(2 + trial / 4 % (MOST - 1), trial);
    return EXIT_SUCCESS;
}
