/* Condition estimators beside LAPACK's. */
#include "../support/tap.h"
#include "factoring.h"
#include "sections.h"

#include <stdio.h>

void bench_estimators(void)
{
    static const int orders[] = {16, 24, 33, 50, 64, 100, 200, 300, 400, 600, 1000, 4000};
    puts(
        "\nTime over that of LAPACK's estimator, double, two threads: the native one, and then the "
        "drop-in.\n\n| Order | dgecon | Tridiagonal | dpocon | Tridiagonal | dtrcon | Tridiagonal "
        "|\n"
        "|---|---|---|---|---|---|---|");
    for (int i = 0; i < COUNT(orders); i++) {
        printf("| %d |", orders[i]);
        for (int cell = 0; cell < 6; cell++) {
            const enum estimator which = (enum estimator)(cell / 2);
            struct lapack_factors f = model_factors(orders[i], which == POCON, cell % 2);
            const struct estimates e = race_estimators(&f, which);
            printf(" %.2f %.2f |", e.seconds[0] / e.seconds[2], e.seconds[1] / e.seconds[2]);
            free_factors(&f);
        }
        puts("");
    }
}
