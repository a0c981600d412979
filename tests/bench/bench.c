#include "../support/tap.h"
#include "sections.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const struct section {
    const char *name, *purpose;
    void (*run)(void);
} sections[] = {
    {"small", "small and medium triangles beside the fastest trsm", bench_small},
    {"dense", "large triangles beside the fastest trsm", bench_dense},
    {"everyday", "covariances, stencils, unit vectors and zeros", bench_everyday},
    {"hard", "solutions that grow, decay, or do both", bench_hard_input},
    {"safe", "blatrs, both trsms, dlatrs3 and a loop of dlatrs", bench_safe_solvers},
    {"layouts", "row-major and right-side solves", bench_layouts},
    {"steps", "orders and widths in fine steps", bench_steps},
    {"drop-in", "the drop-in beside LAPACK's ?latrs and ?latrs3", bench_drop_in},
    {"estimators", "condition estimators, native and dropped in", bench_estimators},
    {"factors", "the drop-in's plain solves beside LAPACK's", bench_factors},
    {"missing", "those solves on NaN, infinity and zero pivots", bench_missing_values},
    {"bands", "band solves and estimates", bench_bands},
    {"eigenvectors", "shifted solves and ?trevc3", bench_eigenvectors},
    {"sylvester", "?trsyl beside LAPACK's ?trsyl and ?trsyl3", bench_sylvester},
    {"crowded", "beside another process, and a spinning BLAS", bench_crowded},
    {"curve", "speed against the order, for curve.gp", bench_curve},
};

static int usage(void)
{
    (void)fputs("usage: bench WHAT...\n", stderr);
    for (int i = 0; i < COUNT(sections); i++)
        (void)fprintf(stderr, "  %-12s %s\n", sections[i].name, sections[i].purpose);
    (void)fputs("  memory       time and peak memory of large solves; give it alone\n"
                "  d:4000x32:2  one shape: precision, order, columns and threads\n"
                "  FILE.mtx     factor a Matrix Market file, then solve and estimate\n",
                stderr);
    return EXIT_FAILURE;
}

static bool run_shape(const char *text)
{
    if (!text[0] || !strchr("sdcz", text[0]) || text[1] != ':')
        return false;
    long value[3];
    const char *at = text + 2;
    for (int i = 0; i < 3; i++) {
        char *end;
        value[i] = strtol(at, &end, 10);
        if (*end != "x:"[i] || value[i] < 1 || value[i] > 1000000)
            stop("%s is not a shape such as d:4000x32:2", text);
        at = end + 1;
    }
    bench_shape(text[0], value[0], value[1], (int)value[2]);
    return true;
}

static void run_section(void *section)
{
    sections[*(int *)section].run();
}

int main(int argc, char **argv)
{
    (void)setvbuf(stdout, NULL, _IOLBF, 0);
    if (argc < 2 || argv[1][0] == '-')
        return usage();
    /* Before any peer starts a thread, since a child forked after that solves on one. */
    if (argc == 2 && strcmp(argv[1], "memory") == 0) {
        bench_memory();
        return EXIT_SUCCESS;
    }
    if (argc == 2 && strcmp(argv[1], "neighbour") == 0)
        be_a_neighbour();
    load_peers();
    for (int i = 1; i < argc; i++) {
        int section = 0;
        while (section < COUNT(sections) && strcmp(argv[i], sections[section].name) != 0)
            section++;
        if (section < COUNT(sections))
            run_apart(run_section, &section);
        else if (!run_shape(argv[i]))
            bench_file(argv[i]);
    }
    return EXIT_SUCCESS;
}
