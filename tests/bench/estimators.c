/* Condition estimators beside LAPACK's. */
#include "../support/tap.h"
#include "factoring.h"
#include "sections.h"

#include <stdio.h>

void bench_estimators(void)
{
    static const int orders[] = {2, 5, 10, 16, 32, 64, 150, 400, 1000, 2000};
    puts("\nTime over that of LAPACK's estimator, double, two threads: the native one, and then "
         "the drop-in.\n"
         "Each is for a random matrix, a tridiagonal one, and the identity plus a little.\n\n"
         "| Order | dgecon | dpocon | dtrcon |\n|---|---|---|---|");
    for (int i = 0; i < COUNT(orders); i++) {
        struct ratio ratios[3][2][MODELS];
        for (int cell = 0; cell < 2 * MODELS; cell++) {
            struct lapack_factors f = model_factors(orders[i], cell % 2, (enum model)(cell / 2));
            for (int which = cell % 2 ? POCON : GECON; which <= TRCON; which += 2) {
                const struct estimates e = race_estimators(&f, (enum estimator)which);
                for (int k = 0; k < 2; k++)
                    ratios[which][k][cell / 2] = e.over_lapack[k];
            }
            free_factors(&f);
        }
        printf("| %d |", orders[i]);
        for (int which = GECON; which <= TRCON; which++) {
            for (int k = 0; k < 2; k++)
                print_ratios(ratios[which][k], MODELS);
            printf(" |");
        }
        puts("");
    }
}
