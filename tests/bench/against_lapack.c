/* blatrs beside LAPACK's safe solvers. */
#include "../support/tap.h"
#include "sections.h"
#include "systems.h"

#include <stdio.h>
#include <stdlib.h>

static const char *verdict_on(const struct contender *c)
{
    return isnan(c->error) ? "lost" : c->error > 1000 ? "inaccurate" : "right";
}

static double milliseconds(const struct contender *c)
{
    return 1e3 * median_seconds(&c->timing);
}

void bench_safe_solvers(void)
{
    const struct precision *p = precision_named('d');
    puts("\nMilliseconds for 4000 x 512, double, upper. Each trsm always has the benign matrix.\n\n"
         "| Matrix | Threads | blatrs | OpenBLAS dtrsm | BLIS dtrsm | dlatrs3 | Loop of dlatrs "
         "|\n|---|---|---|---|---|---|---|");
    struct system systems[] = {timed_system(p, variant_number(0), 4000, 512, 0, NO_GROWTH),
                               timed_system(p, variant_number(0), 4000, 512, 0, STEADY_GROWTH)};
    for (int row = 0; row < 4; row++) {
        const struct system *s = &systems[row / 2];
        const int threads = 1 + row % 2;
        struct contender c[] = {
            {.method = BLATRS, .system = s},        {TRSM, OPENBLAS, .system = systems},
            {TRSM, BLIS_AVX512, .system = systems}, {TRSM, BLIS_AVX2, .system = systems},
            {LATRS3, LAPACK, .system = s},          {LATRS_LOOP, LAPACK, .system = s}};
        race(c, COUNT(c), threads);
        printf("| %s | %d | %.1f | %.1f | %.1f | %.0f, %s | %.0f, %s |\n",
               s == systems ? "benign" : "scaling", threads, milliseconds(&c[0]),
               milliseconds(&c[1]), milliseconds(fastest(c + 2, 2)), milliseconds(&c[4]),
               verdict_on(&c[4]), milliseconds(&c[5]), verdict_on(&c[5]));
    }
    free_system(&systems[0]);
    free_system(&systems[1]);
}

void bench_hard_input(void)
{
    static const int widths[] = {1, 8, 256};
    static const char *const names[] = {[NO_GROWTH] = "benign",
                                        [STEADY_GROWTH] = "scaling",
                                        [GROWTH_EVERY_STEP] = "scaling at every step",
                                        [STEADY_DECAY] = "decaying into underflow",
                                        [VALLEY] = "a valley"};
    puts("\nOrder 4000, double, upper, two threads.\n\n"
         "| Solution | Columns | Time | dlatrs3 over blatrs | Its answer |\n|---|---|---|---|---|");
    for (int growth = 0; growth < COUNT(names); growth++) {
        for (int i = 0; i < COUNT(widths) && names[growth]; i++) {
            struct system s = timed_system(precision_named('d'), variant_number(0), 4000, widths[i],
                                           0, (enum growth)growth);
            struct contender c[] = {{.method = BLATRS, .system = &s},
                                    {LATRS3, LAPACK, .system = &s}};
            race(c, COUNT(c), 2);
            printf("| %s | %d | %.3g ms |", names[growth], widths[i], milliseconds(&c[0]));
            print_ratio(ratio_of(&c[1].timing, &c[0].timing));
            printf(" | %s |\n", verdict_on(&c[1]));
            free_system(&s);
        }
    }
}

/* The worse of plain and transposed. */
static struct ratio drop_in_ratio(const struct precision *p, int order, int columns,
                                  enum growth growth)
{
    const enum method method = columns == 1 ? LATRS_LOOP : LATRS3;
    struct ratio worst = {0};
    for (int variant = 0; variant <= 2; variant += 2) {
        struct system s = timed_system(p, variant_number(variant), order, columns, 0, growth);
        struct contender c[] = {{method, DROP_IN, .system = &s}, {method, LAPACK, .system = &s}};
        race(c, COUNT(c), 1);
        worst = worse_of(worst, ratio_of(&c[0].timing, &c[1].timing));
        free_system(&s);
    }
    return worst;
}

void bench_drop_in(void)
{
    static const int shapes[][2] = {{16, 1}, {32, 1}, {256, 1},   {4000, 1},
                                    {16, 2}, {64, 8}, {1100, 100}};
    puts("\nThe drop-in's time over that of LAPACK's ?latrs (one column) or ?latrs3, NORMIN = N, "
         "one thread.\n"
         "Each figure is the worse of plain and transposed, for s d c z.\n\n"
         "| Order x columns | Benign | Scaling at every step |\n|---|---|---|");
    for (int i = 0; i < COUNT(shapes); i++) {
        printf("| %d x %d |", shapes[i][0], shapes[i][1]);
        for (int steep = 0; steep < 2; steep++) {
            EACH_PRECISION (p)
                print_ratio(drop_in_ratio(p, shapes[i][0], shapes[i][1],
                                          steep ? GROWTH_EVERY_STEP : NO_GROWTH));
            printf(" |");
        }
        puts("");
    }
}
