/* Solves and condition estimates on the factors of a Matrix Market file. */
#include "../support/tap.h"
#include "factoring.h"
#include "sections.h"
#include "systems.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

/* Raises `worst` to blatrs's time over OpenBLAS's, for each width. */
static void time_triangle(const struct lapack_factors *f, struct variant v, struct ratio worst[3])
{
    static const int widths[] = {1, 4, 256};
    const struct system a = {
        .p = f->m.p, .v = v, .order = f->m.order, .lda = f->m.order, .a = f->m.a};
    for (int w = 0; w < COUNT(widths); w++) {
        struct system s = with_columns(&a, widths[w]);
        set_unit_columns(&s);
        const struct ratio ratio = over_openblas(&s, true);
        if (setting("BLATRS_BENCH_DETAIL", 0))
            printf("\n%c uplo %d trans %d diag %d x %d: %.2f", s.p->letter, v.uplo, v.trans, v.diag,
                   widths[w], ratio.median);
        worst[w] = worse_of(worst[w], ratio);
        free(s.b);
    }
}

static void time_factors(const struct dense *m, const struct precision *p)
{
    struct ratio worst[3] = {{0}};
    for (int cholesky = 0; cholesky <= m->hermitian; cholesky++) {
        struct lapack_factors f;
        const bool exists = factor(m, p, cholesky, &f);
        for (int i = 0; i < 4 && exists; i += 1 + cholesky) {
            struct variant v = variant_number(i);
            v.diag = v.uplo == BLATRS_LOWER ? BLATRS_UNIT : BLATRS_NON_UNIT;
            time_triangle(&f, v, worst);
        }
        free_factors(&f);
    }
    print_ratios(worst, COUNT(worst));
    printf(" |");
}

void bench_file(const char *path)
{
    static bool has_heading;
    char message[MESSAGE_SIZE];
    struct dense m;
    struct lapack_factors lu;
    FILE *file = fopen(path, "rb");
    if (!file)
        stop("%s: %s", path, strerror(errno));
    if (!read_matrix_market(file, &m, message))
        stop("%s: %s", path, message);
    (void)fclose(file);
    if (!factor(&m, m.p, false, &lu))
        stop("%s: the matrix is singular", path);

    if (!has_heading)
        puts("\nTime over that of OpenBLAS for 1, 4 and 256 unit vectors, for the worst of a "
             "matrix's "
             "factors, plain or\ntransposed. Then ?gecon's estimate over the true rcond.\n\n"
             "| Matrix | Order | Double | Single | blatrs's estimate | LAPACK's "
             "|\n|---|---|---|---|---|---|");
    has_heading = true;
    printf("| %s | %d |", strrchr(path, '/') ? strrchr(path, '/') + 1 : path, m.order);
    time_factors(&m, m.p);
    time_factors(&m, precision_named(m.p->is_complex ? 'c' : 's'));
    const struct estimates e = race_estimators(&lu, GECON);
    const double truth = true_rcond(&lu, GECON);
    printf(" %.3f | %.3f |\n", e.rcond[0] / truth, e.rcond[2] / truth);
    free_factors(&lu);
    free(m.a);
}
