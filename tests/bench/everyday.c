/* Systems such as scientific codes solve: their solutions decay, and they are full of zeros. */
#include "../support/random.h"
#include "../support/tap.h"
#include "factoring.h"
#include "sections.h"
#include "systems.h"

#include <stdio.h>
#include <stdlib.h>

enum { ORDER = 3000 };
enum sides { UNIT_VECTORS, BETWEEN_ROWS, NORMAL, TINY };
static const int widths[] = {1, 4, 256};

/* Each is an entry of a symmetric matrix, by its distance from the diagonal. */
static double heat(double d)
{
    return d == 0 ? 3 : d == 1 ? -1 : 0;
}

static double spline(double d)
{
    return d == 0 ? 4 : d == 1;
}

static double laplacian(double d)
{
    return d == 0 ? 4.5 : d == 1 || d == 55 ? -1 : 0;
}

static double autoregressive(double d)
{
    return pow(0.5, d);
}

static double squared_exponential(double d)
{
    return exp(-d * d / 200) + (d == 0 ? 0.01 : 0);
}

static double matern(double d)
{
    return (1 + d / 5) * exp(-d / 5) + (d == 0 ? 0.001 : 0);
}

static const struct covariance {
    const char *name;
    double (*entry)(double distance);
    enum sides sides;
} covariances[] = {
    {"Heat equation, tridiagonal (-1, 3, -1)", heat, UNIT_VECTORS},
    {"Cubic spline, tridiagonal (1, 4, 1)", spline, UNIT_VECTORS},
    {"Five-point stencil, 55 wide", laplacian, UNIT_VECTORS},
    {"Autoregressive covariance 0.5^d", autoregressive, UNIT_VECTORS},
    {"Matern covariance", matern, UNIT_VECTORS},
    {"Gaussian process, exp(-d^2 / 200)", squared_exponential, UNIT_VECTORS},
    {"The same, for points between the rows", squared_exponential, BETWEEN_ROWS},
};

/* In the system's own precision, as a user's factor would be. */
static struct system cholesky_factor(const struct precision *p, int64_t order,
                                     double (*entry)(double))
{
    const struct system s = new_system(p, variant_number(1), order, 0, 0);
    for (int64_t d = 0; d < order; d++) {
        const double value = entry((double)d);
        for (int64_t j = 0; j + d < order; j++)
            put(p, s.a, j + d + j * order, value);
    }
    if (!factor_in_place(p, (int)order, s.a, 'L', NULL))
        stop("a covariance is not positive definite");
    return s;
}

static void print_row(const struct system *a, enum sides sides, bool overflows)
{
    uint64_t random = 5;
    for (int w = 0; w < COUNT(widths); w++) {
        struct system s = with_columns(a, widths[w]);
        set_unit_columns(&s);
        for (int64_t k = 0; k < s.b_count && sides != UNIT_VECTORS; k++) {
            const int64_t i = k % s.order, column = k / s.order,
                          point = column * s.order / s.columns;
            set_b(&s, i, column,
                  sides == BETWEEN_ROWS
                      ? squared_exponential((double)(i - point) - 0.5)
                      : scaled(random_gaussian(&random),
                               sides == TINY ? s.p->lowest + s.p->digits + 27 : 0));
        }
        print_ratio(over_openblas(&s, overflows));
        free(s.b);
    }
    printf(" |");
}

static struct system plain_triangle(const struct precision *p, enum sides sides)
{
    if (sides == TINY)
        return timed_system(p, variant_number(1), ORDER, 0, 0, NO_GROWTH);
    const struct system s = new_system(p, variant_number(1), ORDER, 0, 0);
    uint64_t random = 4;
    for (int64_t j = 0; j < ORDER; j++)
        for (int64_t i = j; i < ORDER; i++)
            set_coefficient(&s, i, j,
                            sides == NORMAL ? random_gaussian(&random)
                            : i == j        ? 1
                            : i == j + 1    ? -0.5
                                            : 0);
    return s;
}

static void bench_zeros(void)
{
    puts("\nTime over that of the fastest trsm at order 3000, two threads, for UN LN UT LT.\n\n"
         "| System | Double | Single |\n|---|---|---|");
    for (int band = 0; band < 2; band++) {
        printf(band ? "| A band of 50 in dense storage, 256 random columns |"
                    : "| A random triangle, B = I |");
        for (const char *letter = "ds"; *letter; letter++) {
            for (int variant = 0; variant < 4; variant++) {
                struct system s = timed_system(precision_named(*letter), variant_number(variant),
                                               ORDER, band ? 256 : ORDER, 0, NO_GROWTH);
                for (int64_t j = 0; j < ORDER && band; j++)
                    for (int64_t i = j + 51; i < ORDER; i++)
                        set_coefficient(&s, i, j, 0);
                for (int64_t k = 0; k < s.b_count && !band; k++)
                    put(s.p, s.b, k, k % (ORDER + 1) == 0);
                print_ratio(over_fastest_trsm(&s, 2));
                free_system(&s);
            }
            printf(" |");
        }
        puts("");
    }
}

void bench_everyday(void)
{
    static const struct {
        const char *name;
        enum sides sides;
    } triangles[] = {{"Bidiagonal (1, -1/2) itself", UNIT_VECTORS},
                     {"A random triangle, B near underflow", TINY},
                     {"A triangle of normal entries", NORMAL}};
    puts("\nTime over that of OpenBLAS at order 3000, two threads, for 1, 4 and 256 columns. A is "
         "the "
         "Cholesky\nfactor of the matrix named, and B holds unit vectors, unless the row says "
         "otherwise.\n\n"
         "| Matrix | Double | Single |\n|---|---|---|");
    for (int row = 0; row < COUNT(covariances) + COUNT(triangles); row++) {
        const int i = row - COUNT(covariances);
        const enum sides sides = i < 0 ? covariances[row].sides : triangles[i].sides;
        printf("| %s |", i < 0 ? covariances[row].name : triangles[i].name);
        for (const char *letter = "ds"; *letter; letter++) {
            const struct precision *p = precision_named(*letter);
            struct system s = i < 0 ? cholesky_factor(p, ORDER, covariances[row].entry)
                                    : plain_triangle(p, sides);
            print_row(&s, sides, sides == NORMAL);
            free_system(&s);
        }
        puts("");
    }
    bench_zeros();
}
