#include "../support/tap.h"
#include "sections.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const struct section {
    const char *name, *purpose;
    void (*run)(void);
} sections[] = {
    {"quick", "a few shapes of every size, in under two minutes", bench_quick},
    {"small", "small and medium triangles beside the fastest trsm", bench_small},
    {"dense", "large triangles beside the fastest trsm", bench_dense},
    {"everyday", "covariances, stencils, unit vectors and zeros", bench_everyday},
    {"hard", "solutions that grow, decay, or do both", bench_hard_input},
    {"safe", "blatrs, both trsms, dlatrs3 and a loop of dlatrs", bench_safe_solvers},
    {"layouts", "row-major and right-side solves", bench_layouts},
    {"steps", "orders and widths in fine steps", bench_steps},
    {"drop-in", "the drop-in beside LAPACK's ?latrs and ?latrs3", bench_drop_in},
    {"blas", "the drop-in's ?trsm and ?trsv beside the native solve", bench_blas_drop_in},
    {"estimators", "condition estimators, native and dropped in", bench_estimators},
    {"factors", "the drop-in's plain solves beside LAPACK's", bench_factors},
    {"missing", "those solves on NaN, infinity and zero pivots", bench_missing_values},
    {"indefinite", "?sytrs and ?sycon beside LAPACK's", bench_indefinite},
    {"batches", "batches beside loops and MKL's", bench_batches},
    {"bands", "band solves and estimates", bench_bands},
    {"tridiagonal", "?pttrs, ?gttrs and ?gtcon beside LAPACK's", bench_tridiagonal},
    {"eigenvectors", "shifted solves and ?trevc3", bench_eigenvectors},
    {"schur", "complex shifts with a real Schur form, beside a complex one", bench_schur},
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
                "  d:4000x32:2  one shape: precision, order, columns and threads.\n"
                "               Append s to time scaling too, and r for the right side too\n"
                "  FILE.mtx     factor a Matrix Market file, then solve and estimate\n",
                stderr);
    return EXIT_FAILURE;
}

static bool is_shape(const char *text)
{
    return text[0] && strchr("sdcz", text[0]) && text[1] == ':';
}

static struct shape read_shape(const char *text)
{
    long value[3];
    const char *at = text + 2;
    for (int i = 0; i < 3; i++) {
        char *end;
        value[i] = strtol(at, &end, 10);
        if ((i < 2 ? *end != "x:"[i] : end[strspn(end, "sr")] != 0) || value[i] < 1 ||
            value[i] > 1000000)
            stop("%s is not a shape such as d:4000x32:2", text);
        at = end + (i < 2);
    }
    return (struct shape){(int)value[0], (int)value[1],           text[0],
                          (int)value[2], strchr(at, 's') != NULL, strchr(at, 'r') != NULL};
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
    puts("Each figure is a median of paired ratios. In brackets are the quartiles of a cell's "
         "worst.");
    struct shape *shapes = allocate(argc, sizeof *shapes);
    int shape_count = 0;
    for (int i = 1; i < argc; i++) {
        int section = 0;
        while (section < COUNT(sections) && strcmp(argv[i], sections[section].name) != 0)
            section++;
        if (section < COUNT(sections))
            run_apart(run_section, &section);
        else if (is_shape(argv[i]))
            shapes[shape_count++] = read_shape(argv[i]);
        else
            bench_file(argv[i]);
    }
    if (shape_count > 0)
        bench_shapes(shapes, shape_count);
    free(shapes);
    return EXIT_SUCCESS;
}
