/* blatrs beside the fastest unprotected solve. */
#include "../support/tap.h"
#include "machine.h"
#include "sections.h"
#include "systems.h"

#include <stdio.h>
#include <stdlib.h>

static const struct shape small_shapes[] = {
    {3, 3},     {4, 4},     {4, 1000},  {8, 64}, {13, 19}, {16, 16}, {32, 32}, {64, 64}, {101, 37},
    {128, 128}, {256, 256}, {500, 250}, {4, 1},  {16, 1},  {64, 1},  {256, 1}, {1000, 1}};

static const struct shape large_shapes[] = {
    {700, 64, 'd', 1, true},   {768, 96, 'd', 1, true},   {1000, 256, 'd', 1, true},
    {1024, 64, 'd', 1, true},  {1501, 121, 'd', 1, true}, {2048, 256, 'd', 1, true},
    {1000, 512, 'd', 2, true}, {2000, 64, 'd', 2, true},  {4000, 256, 'd', 2, true},
    {4000, 1024, 'd', 2},      {1000, 256, 's', 1, true}, {3000, 256, 's', 2, true},
    {1000, 256, 'c', 1, true}, {3000, 256, 'c', 2},       {1000, 256, 'z', 1, true},
    {3000, 256, 'z', 2},       {4000, 32, 'd', 2},        {4000, 8, 'd', 2},
    {4000, 2, 'd', 2},         {4000, 1, 'd', 1},         {2000, 1, 's', 1},
    {500, 100, 'd', 2},        {128, 512, 'd', 2}};

static const struct shape quick_shapes[] = {
    {4, 4, 'd', 1},      {4, 1000, 'd', 1},   {16, 16, 'd', 1},    {64, 64, 'd', 1},
    {256, 256, 'd', 1},  {16, 1, 'd', 1},     {256, 1, 'd', 1},    {2000, 1, 'd', 1},
    {1024, 64, 'd', 1},  {1000, 256, 's', 1}, {1000, 256, 'd', 1}, {1000, 128, 'z', 1},
    {2000, 256, 'd', 2}, {2000, 8, 'd', 2}};

/* Upper and lower, plain and transposed; on the left, and then on the right. */
enum { ORIENTATIONS = 4, ON_BOTH_SIDES = 8 };

struct outcome {
    struct ratio benign[ON_BOTH_SIDES], scaling[ON_BOTH_SIDES];
    struct ratio over_amd[ON_BOTH_SIDES], over_other_build[ON_BOTH_SIDES];
    double slowest, flops;
};

static struct outcome race_shape(struct shape t, int orientations)
{
    const struct precision *p = precision_named((char)t.letter);
    struct outcome o = {.slowest = 0};
    for (int i = 0; i < orientations; i++) {
        const struct variant v = variant_number(i % ORIENTATIONS + i / ORIENTATIONS * 6);
        struct system benign = timed_system(p, v, t.order, t.columns, 0, NO_GROWTH);
        struct system growing =
            timed_system(p, v, t.scales ? t.order : 1, t.columns, 0, STEADY_GROWTH);
        struct contender c[ENTRANTS + 1];
        enter_all(c, &benign);
        c[ENTRANTS] = (struct contender){.method = BLATRS, .system = &growing};
        race(c, ENTRANTS + t.scales, t.threads);
        o.benign[i] = over_field(c, c);
        o.scaling[i] = over_field(&c[ENTRANTS], c);
        o.over_amd[i] = ratio_of(&c[0].timing, &c[OF_AMD].timing);
        o.over_other_build[i] = ratio_of(&c[0].timing, &c[OF_OTHER_BUILD].timing);
        o.slowest = fmax(o.slowest, median_seconds(&c[0].timing));
        o.flops = flops(&benign);
        free_system(&benign);
        free_system(&growing);
    }
    return o;
}

static void print_heading(void)
{
    puts("\nTime over that of the field's fastest trsm (trsv for one column), for UN LN UT LT: "
         "upper or lower,\nplain or transposed. The share is of the nearer ceiling, for the "
         "slowest of the four.\n\n"
         "| Type | Order x columns | Threads | Benign | Scaling | Over AMD's BLIS | Over the other "
         "build | Time | Share |\n|---|---|---|---|---|---|---|---|---|");
}

static void print_row(struct shape t, struct ceilings ceilings)
{
    const struct precision *p = precision_named((char)t.letter);
    const int orientations = t.on_both_sides ? ON_BOTH_SIDES : ORIENTATIONS;
    const struct outcome o = race_shape(t, orientations);
    enum { CELLS = 4 };
    const struct ratio *cells[CELLS] = {o.benign, o.scaling, o.over_amd, o.over_other_build};
    printf("| %c | %d x %d | %d |", t.letter, t.order, t.columns, t.threads);
    for (int i = 0; i < CELLS; i++) {
        print_ratios(cells[i], orientations);
        printf(" |");
    }
    const double of_peak = o.flops / o.slowest / (ceilings.flops * (p->is_single ? 2 : 1));
    const double triangle_bytes = 0.5 * t.order * t.order * (double)p->size;
    const double of_bandwidth =
        t.order > 1000 ? triangle_bytes / o.slowest / ceilings.bytes_per_second : 0;
    printf(" %.3g %s | %.0f%% of %s |\n", o.slowest * (o.slowest < 1e-3 ? 1e6 : 1e3),
           o.slowest < 1e-3 ? "us" : "ms", 100 * fmax(of_peak, of_bandwidth),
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
    run_once(&(struct timed_call){NULL, measure_machine, &m, DROP_IN, {{&m, sizeof m}}}, threads);
    const struct ceilings ceilings = m.ceilings;
    printf("%d thread%s: FMA peak %.0f GFLOP/s in double, bandwidth %.0f GB/s\n", threads,
           threads > 1 ? "s" : "", ceilings.flops / 1e9, ceilings.bytes_per_second / 1e9);
    return ceilings;
}

void bench_shapes(const struct shape *shapes, int count)
{
    struct ceilings *ceilings = allocate(count, sizeof *ceilings);
    for (int i = 0; i < count; i++) {
        int first = 0;
        while (shapes[first].threads != shapes[i].threads)
            first++;
        ceilings[i] = first < i ? ceilings[first] : print_ceilings(shapes[i].threads);
    }
    print_heading();
    for (int i = 0; i < count; i++)
        print_row(shapes[i], ceilings[i]);
    free(ceilings);
}

void bench_dense(void)
{
    bench_shapes(large_shapes, COUNT(large_shapes));
}

void bench_quick(void)
{
    bench_shapes(quick_shapes, COUNT(quick_shapes));
}

static struct ratio worst_of(const struct ratio ratios[ON_BOTH_SIDES])
{
    struct ratio worst = {0};
    for (int i = 0; i < ON_BOTH_SIDES; i++)
        worst = worse_of(worst, ratios[i]);
    return worst;
}

void bench_small(void)
{
    puts(
        "\nTime over that of the field's fastest trsm (trsv for one column), and then over that of "
        "AMD's BLIS,\non one thread. Each figure is the worst of upper and lower, plain and "
        "transposed, left and right.\n\n"
        "| Order x columns | s | d | c | z |\n|---|---|---|---|---|");
    for (const struct shape *t = small_shapes; t < small_shapes + COUNT(small_shapes); t++) {
        printf("| %d x %d |", t->order, t->columns);
        EACH_PRECISION (p) {
            const struct outcome o = race_shape((struct shape){t->order, t->columns, p->letter, 1},
                                                t->columns > 1 ? ON_BOTH_SIDES : ORIENTATIONS);
            print_ratio(worst_of(o.benign));
            print_ratio(worst_of(o.over_amd));
            printf(" |");
        }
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
        printf(" blatrs OpenBLAS BLIS %s %s", is_loaded(OTHER_BLAS) ? name_of(OTHER_BLAS) : "-",
               is_loaded(AMD_BLIS) ? "\"AMD's BLIS\"" : "-");
    for (int i = 0; i < COUNT(orders); i++) {
        printf("\n%d", orders[i]);
        for (int few = 0; few < 2; few++) {
            struct system s = timed_system(precision_named('d'), variant_number(1), orders[i],
                                           few               ? 8
                                           : orders[i] < 256 ? orders[i]
                                                             : 256,
                                           0, NO_GROWTH);
            struct contender c[ENTRANTS];
            enter_all(c, &s);
            race(c, OF_AMD + 1, 1);
            enum { CURVES = 5 };
            const struct contender *drawn[CURVES] = {c, c + 1, fastest(c + 2, 2), c + 4,
                                                     c + OF_AMD};
            const double speed = flops(&s) / 1e9 / median_seconds(&c->timing);
            for (int k = 0; k < CURVES; k++)
                printf(" %.2f", drawn[k]->timing.rounds > 0
                                    ? speed * ratio_of(&c->timing, &drawn[k]->timing).median
                                    : NAN);
            free_system(&s);
        }
    }
    puts("");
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
            print_ratio(over_fastest_trsm(&s, 2));
            printf(" |");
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
        for (int i = 2; i < 8; i += 2) {
            const struct contender *slower = fastest(c, 2) == c ? c + 1 : c;
            print_ratio(worse_of(ratio_of(&c[i].timing, &slower->timing),
                                 ratio_of(&c[i + 1].timing, &slower->timing)));
            printf(" |");
        }
        puts("");
        for (int i = 0; i < 8; i++)
            free_system(&systems[i]);
    }
}

void bench_blas_drop_in(void)
{
    static const int shapes[][2] = {{4, 4},      {16, 16}, {64, 64}, {256, 256}, {1000, 256},
                                    {3000, 256}, {4, 1},   {64, 1},  {1000, 1}};
    puts("\nThe time of the drop-in's dtrsm (dtrsv for one column) over that of the native solve, "
         "and of OpenBLAS,\non two threads above order 64, on the left and on the right.\n\n"
         "| Order x columns | ALPHA = 1 | ALPHA = 0.3 | Over OpenBLAS |\n|---|---|---|---|");
    for (int i = 0; i < COUNT(shapes); i++) {
        const bool is_vector = shapes[i][1] == 1;
        struct ratio ratios[3][2] = {{{0}}};
        for (int right = 0; right <= !is_vector; right++) {
            struct system s = timed_system(precision_named('d'), variant_number(1 + 6 * right),
                                           shapes[i][0], shapes[i][1], 0, NO_GROWTH);
            struct contender c[] = {{.method = BLATRS, .system = &s},
                                    {TRSM, OPENBLAS, &s},
                                    {TRSM, DROP_IN, &s},
                                    {TRSM, DROP_IN, &s, .alpha = 0.3}};
            /* These are too small for threads, and only on one do all contenders share a CPU. */
            race(c, COUNT(c) - is_vector, shapes[i][0] <= 64 ? 1 : 2);
            ratios[0][right] = ratio_of(&c[2].timing, &c[0].timing);
            ratios[1][right] = ratio_of(&c[3].timing, &c[0].timing);
            ratios[2][right] = ratio_of(&c[2].timing, &c[1].timing);
            free_system(&s);
        }
        printf("| %d x %d |", shapes[i][0], shapes[i][1]);
        for (int cell = 0; cell < COUNT(ratios); cell++) {
            print_ratios(ratios[cell], 2 - is_vector);
            printf(" |");
        }
        puts("");
    }
}
