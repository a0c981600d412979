/* blatrs beside the fastest unprotected solve. */
#include "../support/tap.h"
#include "machine.h"
#include "sections.h"
#include "systems.h"

#include <inttypes.h>
#include <stdio.h>

struct shape {
    int letter, order, columns, padding, threads;
    bool scaling;
};

static const struct shape large_shapes[] = {
    {'d', 4000, 1024, 0, 2, false}, {'d', 4000, 256, 0, 2, true},  {'d', 4000, 136, 0, 2, false},
    {'s', 3000, 256, 0, 2, true},   {'c', 3000, 256, 0, 2, false}, {'z', 3000, 256, 0, 2, false},
    {'d', 4000, 32, 0, 2, false},   {'d', 4000, 8, 0, 2, false},   {'d', 4000, 2, 0, 2, false},
    {'d', 4000, 1, 0, 1, false},    {'d', 1000, 512, 0, 2, false}, {'d', 500, 100, 0, 2, false},
    {'d', 256, 512, 0, 2, false},   {'d', 128, 512, 0, 2, false},  {'d', 128, 100, 0, 2, false},
};

/* Upper and lower, plain and transposed. */
enum { ORIENTATIONS = 4 };

static void print_heading(void)
{
    puts("\nTime over that of the fastest trsm (trsv for one column), for UN LN UT LT: upper or "
         "lower,\n"
         "plain or transposed. The share is of the nearer ceiling, for the slowest of the four.\n\n"
         "| Type | Order x columns | Threads | Benign | Scaling | Time | Share |\n"
         "|---|---|---|---|---|---|---|");
}

static void print_ratios(const double *ratio, int count)
{
    for (int i = 0; i < count; i++)
        printf(" %.2f", ratio[i]);
    printf(" |");
}

static void measure_row(const struct shape *t, struct ceilings ceilings)
{
    const struct precision *p = precision_named((char)t->letter);
    const bool scaling = t->scaling;
    const int threads = t->threads;
    double benign_ratio[ORIENTATIONS], scaling_ratio[ORIENTATIONS], slowest = 0, work = 0;
    for (int i = 0; i < ORIENTATIONS; i++) {
        struct system benign =
            timed_system(p, variant_number(i), t->order, t->columns, t->padding, NO_GROWTH);
        struct system growing = timed_system(p, variant_number(i), scaling ? t->order : 1,
                                             t->columns, t->padding, STEADY_GROWTH);
        struct contender c[FIELD + 1];
        enter_field(c, &benign);
        c[FIELD] = (struct contender){.method = BLATRS, .system = &growing};
        race(c, FIELD + scaling, threads);
        benign_ratio[i] = c[0].seconds / fastest(c + 1, BLASES);
        scaling_ratio[i] = c[FIELD].seconds / fastest(c + 1, BLASES);
        slowest = fmax(slowest, c[0].seconds);
        work = flops(&benign);
        free_system(&benign);
        free_system(&growing);
    }

    printf("| %c | %d x %d", t->letter, t->order, t->columns);
    if (t->padding)
        printf(", lda %d", t->order + t->padding);
    printf(" | %d |", threads);
    print_ratios(benign_ratio, ORIENTATIONS);
    print_ratios(scaling_ratio, scaling ? ORIENTATIONS : 0);
    const double of_peak = work / slowest / (ceilings.flops * (p->is_single ? 2 : 1));
    const double triangle_bytes = 0.5 * t->order * t->order * (double)p->size;
    const double of_bandwidth =
        t->order > 1000 ? triangle_bytes / slowest / ceilings.bytes_per_second : 0;
    printf(" %.3g %s | %.0f%% of %s |\n", slowest * (slowest < 1e-3 ? 1e6 : 1e3),
           slowest < 1e-3 ? "us" : "ms", 100 * fmax(of_peak, of_bandwidth),
           of_peak > of_bandwidth ? "peak" : "bandwidth");
}

struct machine {
    int threads;
    struct ceilings ceilings;
};

static void measure_machine(void *context)
{
    struct machine *m = context;
    m->ceilings = measure_ceilings(m->threads);
}

static struct ceilings print_ceilings(int threads)
{
    struct machine m = {threads};
    race_calls(&(struct timed_call){NULL, measure_machine, &m, DROP_IN, {{&m, sizeof m}}}, 1,
               threads);
    const struct ceilings ceilings = m.ceilings;
    printf("%d thread%s: FMA peak %.0f GFLOP/s in double, bandwidth %.0f GB/s\n", threads,
           threads > 1 ? "s" : "", ceilings.flops / 1e9, ceilings.bytes_per_second / 1e9);
    return ceilings;
}

void bench_dense(void)
{
    struct ceilings ceilings[3];
    for (int threads = 1; threads <= 2; threads++)
        ceilings[threads] = print_ceilings(threads);
    print_heading();
    for (const struct shape *t = large_shapes; t < large_shapes + COUNT(large_shapes); t++)
        measure_row(t, ceilings[t->threads]);
}

/* The worst over the variants from 0 up to `variants`, but for conjugates of real matrices. */
static double worst_ratio(const struct precision *p, int order, int columns, int variants)
{
    double worst = 0;
    for (int i = 0; i < variants; i++) {
        struct variant v = variant_number(i % 4 + i / 4 * 6);
        v.layout = BLATRS_COL_MAJOR;
        struct system s = timed_system(p, v, order, columns, 0, NO_GROWTH);
        worst = fmax(worst, over_fastest_trsm(&s, 1));
        free_system(&s);
    }
    return worst;
}

void bench_small(void)
{
    static const int shapes[][2] = {{3, 3},     {4, 4},     {4, 1000},   {8, 64},   {13, 19},
                                    {16, 16},   {32, 32},   {64, 64},    {101, 37}, {128, 128},
                                    {256, 256}, {500, 250}, {1000, 256}, {4, 1},    {16, 1},
                                    {64, 1},    {256, 1},   {1000, 1}};
    puts("\nTime over that of the fastest trsm (trsv for one column) on one thread. Each figure is "
         "the "
         "worst of\nupper and lower, plain and transposed, on the left and on the right.\n\n"
         "| Order x columns | s | d | c | z |\n|---|---|---|---|---|");
    for (int i = 0; i < COUNT(shapes); i++) {
        printf("| %d x %d |", shapes[i][0], shapes[i][1]);
        EACH_PRECISION (p)
            printf(" %.2f |", worst_ratio(p, shapes[i][0], shapes[i][1], shapes[i][1] > 1 ? 8 : 4));
        puts("");
    }
}

/* Every line but the figures starts with a word, so gnuplot reads the output as it is. */
void bench_curve(void)
{
    static const int orders[] = {4,  6,   8,   12,  16,  24,  32,   48,   64,
                                 96, 128, 192, 256, 384, 512, 1000, 2000, 4000};
    printf("\nGFLOP/s in double on one thread, with as many columns as rows up to 256, and with "
           "8\norder");
    for (int twice = 0; twice < 2; twice++)
        printf(" blatrs OpenBLAS BLIS %s", is_loaded(OTHER_BLAS) ? name_of(OTHER_BLAS) : "-");
    for (int i = 0; i < COUNT(orders); i++) {
        printf("\n%d", orders[i]);
        for (int few = 0; few < 2; few++) {
            struct system s = timed_system(precision_named('d'), variant_number(1), orders[i],
                                           few               ? 8
                                           : orders[i] < 256 ? orders[i]
                                                             : 256,
                                           0, NO_GROWTH);
            struct contender c[FIELD];
            enter_field(c, &s);
            race(c, FIELD, 1);
            const double work = flops(&s) / 1e9;
            printf(" %.2f %.2f %.2f %.2f", work / c[0].seconds, work / c[1].seconds,
                   work / fastest(c + 2, 2), is_loaded(OTHER_BLAS) ? work / c[4].seconds : NAN);
            free_system(&s);
        }
    }
    puts("");
}

void bench_shape(char letter, int64_t order, int64_t columns, int threads)
{
    const struct ceilings ceilings = print_ceilings(threads);
    print_heading();
    measure_row(&(struct shape){letter, (int)order, (int)columns, 0, threads, true}, ceilings);
}

void bench_steps(void)
{
    static const int orders[] = {100, 200, 260, 350, 500, 700, 1000, 1100, 1500, 2500};
    static const int widths[] = {1, 2, 5, 9, 17, 40, 70, 100, 130, 170, 200, 260, 400};
    printf(
        "\nTime over that of the fastest trsm, double, two threads, by order and columns.\n\n| |");
    for (int j = 0; j < COUNT(widths); j++)
        printf(" %d |", widths[j]);
    printf("\n|---|");
    for (int j = 0; j < COUNT(widths); j++)
        printf("---|");
    for (int i = 0; i < COUNT(orders); i++) {
        printf("\n| %d |", orders[i]);
        for (int j = 0; j < COUNT(widths); j++) {
            struct system s =
                timed_system(precision_named('d'), variant_number((i + j) % ORIENTATIONS),
                             orders[i], widths[j], 0, NO_GROWTH);
            printf(" %.2f |", over_fastest_trsm(&s, 2));
            free_system(&s);
        }
    }
    puts("");
}

void bench_layouts(void)
{
    static const int shapes[][2] = {{4000, 256}, {1000, 1000}, {4000, 32},
                                    {4000, 4},   {4000, 1},    {128, 32}};
    puts("\nTime over that of the column-major left-side solve, double, two threads. Each figure "
         "is the\n"
         "slower of plain and transposed.\n\n"
         "| Order x columns | Right side | Row-major | Row-major, right side |\n|---|---|---|---|");
    for (int shape = 0; shape < COUNT(shapes); shape++) {
        struct system systems[8];
        struct contender c[8];
        for (int i = 0; i < 8; i++) {
            systems[i] = timed_system(precision_named('d'), variant_number(i / 2 * 6 + i % 2 * 2),
                                      shapes[shape][0], shapes[shape][1], 0, NO_GROWTH);
            c[i] = (struct contender){.method = BLATRS, .system = &systems[i]};
        }
        race(c, 8, 2);
        printf("| %d x %d |", shapes[shape][0], shapes[shape][1]);
        for (int i = 2; i < 8; i += 2)
            printf(" %.2f |",
                   fmax(c[i].seconds, c[i + 1].seconds) / fmax(c[0].seconds, c[1].seconds));
        puts("");
        for (int i = 0; i < 8; i++)
            free_system(&systems[i]);
    }
}
