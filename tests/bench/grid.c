/* blatrs_pdsolve beside ScaLAPACK's pdtrsm, on every process that it is started on.
 *
 *     grid times     on grids of one row and of one column
 *     grid traffic   messages, bytes and memory, on a grid that is as square as can be */
#include "config.h"

#include "../grid/spread.h"
#include "../support/random.h"
#include "../support/tap.h"
#include "blatrs_mpi.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>

enum { ORDER = 8000, BLOCK = 64, ROUNDS = 3 };
enum behaviour { BENIGN, SCALING, DECAYING, BEHAVIOURS };

int numroc_(const int *n, const int *block, const int *me, const int *source, const int *processes);
void pdtrsm_(const char *side, const char *uplo, const char *trans, const char *diag, const int *m,
             const int *n, const double *alpha, const double *a, const int *ia, const int *ja,
             const int *desca, double *b, const int *ib, const int *jb, const int *descb);

static void give_up(const char *reason)
{
    (void)fprintf(stderr, "grid: %s\n", reason);
    MPI_Abort(MPI_COMM_WORLD, EXIT_FAILURE);
}

/* Messages and bytes that this process has sent, counted through MPI's profiling interface. */
static double traffic[3]; /* the last counts only those of x and of sums, by their tags */
enum { FIRST_PANEL_TAG = 3 };

BLATRS_EXPORT int MPI_Isend(const void *buf, int count, MPI_Datatype datatype, int dest, int tag,
                            MPI_Comm comm, MPI_Request *request)
{
    if (count == 0)
        give_up("a message is empty");
    traffic[0]++;
    traffic[1] += count;
    traffic[2] += tag >= FIRST_PANEL_TAG;
    return PMPI_Isend(buf, count, datatype, dest, tag, comm, request);
}

struct matrix {
    int descriptor[9], own[2];
    double *local;
};

static double entry_of(bool is_a, enum behaviour behaviour, int64_t i, int64_t j, int columns)
{
    uint64_t random = (uint64_t)(i * ORDER + j);
    const double any = random_uniform(&random, -1, 1);
    if (!is_a)
        return behaviour == DECAYING ? i == ORDER - 1 - j * ORDER / columns : any;
    if (j == i + 1 && behaviour != BENIGN)
        return behaviour == SCALING ? -exp2(1500.0 / ORDER) : -0.5;
    return i == j ? 1 : behaviour == DECAYING ? any * exp2((double)(i - j)) / 8 : any / ORDER;
}

static struct matrix new_matrix(const struct test_grid *grid, bool is_a, enum behaviour behaviour,
                                int columns)
{
    const int size[] = {ORDER, columns};
    struct matrix m = {{1, grid->context, ORDER, columns, BLOCK, BLOCK, 0, 0}};
    for (int d = 0; d < 2; d++)
        m.own[d] = numroc_(&size[d], &(int){BLOCK}, &grid->me[d], &(int){0}, &grid->extent[d]);
    m.descriptor[8] = m.own[0];
    m.local = allocate((int64_t)m.own[0] * m.own[1], sizeof(double));
    for (int64_t j = 0; j < m.own[1]; j++) {
        for (int64_t i = 0; i < m.own[0]; i++) {
            const int64_t row = (i / BLOCK * grid->extent[0] + grid->me[0]) * BLOCK + i % BLOCK;
            const int64_t column = (j / BLOCK * grid->extent[1] + grid->me[1]) * BLOCK + j % BLOCK;
            m.local[i + j * m.own[0]] =
                is_a && row > column ? NAN : entry_of(is_a, behaviour, row, column, columns);
        }
    }
    return m;
}

static double time_solve(const struct matrix *a, const struct matrix *b, double *x, bool by_blatrs)
{
    static int64_t exponent[ORDER];
    const int one = 1, order = ORDER, columns = b->descriptor[3];
    memcpy(x, b->local, (size_t)b->own[0] * (size_t)b->own[1] * sizeof *x);
    MPI_Barrier(MPI_COMM_WORLD);
    const double start = MPI_Wtime();
    if (!by_blatrs)
        pdtrsm_("L", "U", "N", "N", &order, &columns, &(double){1}, a->local, &one, &one,
                a->descriptor, x, &one, &one, b->descriptor);
    else if (blatrs_pdsolve(BLATRS_LEFT, BLATRS_UPPER, BLATRS_NO_TRANS, BLATRS_NON_UNIT, order,
                            columns, a->local, 1, 1, a->descriptor, x, 1, 1, b->descriptor, NULL,
                            exponent, &(blatrs_options){.threads = 1}))
        give_up("blatrs_pdsolve failed");
    MPI_Barrier(MPI_COMM_WORLD);
    return MPI_Wtime() - start;
}

/* pdtrsm would overflow on the scaling matrix, so there it has the benign one. */
static double ratio(const struct test_grid *grid, const struct matrix a[BEHAVIOURS],
                    enum behaviour behaviour, int columns)
{
    const struct matrix b = new_matrix(grid, false, behaviour, columns);
    const int64_t count = (int64_t)b.own[0] * b.own[1];
    const int rounds = columns > 64 ? ROUNDS : 4 * ROUNDS;
    double *x = allocate(2 * count, sizeof *x), ratios[4 * ROUNDS];
    for (int round = 0; round < rounds; round++) {
        const double ours = time_solve(&a[behaviour], &b, x, true);
        const double found =
            ours / time_solve(&a[behaviour == SCALING ? BENIGN : behaviour], &b, x + count, false);
        int place = round;
        for (; place > 0 && ratios[place - 1] > found; place--)
            ratios[place] = ratios[place - 1];
        ratios[place] = found;
    }
    for (int64_t i = 0; i < count; i++)
        if (behaviour == SCALING ? !isfinite(x[i]) : !(fabs(x[i] - x[count + i]) < 1e-10))
            give_up("an answer is wrong");
    free(x);
    free(b.local);
    return ratios[rounds / 2];
}

static void print_times(int rows, int columns, bool prints)
{
    static const char *const names[BEHAVIOURS] = {"random", "scaling", "decaying"};
    static const int widths[] = {1, 8, 64, 512};
    struct test_grid grid = new_grid(rows, columns);
    struct matrix a[BEHAVIOURS];
    for (enum behaviour behaviour = BENIGN; behaviour < BEHAVIOURS; behaviour++) {
        double ratios[COUNT(widths)];
        a[behaviour] = new_matrix(&grid, true, behaviour, ORDER);
        for (int i = 0; i < COUNT(widths); i++)
            ratios[i] = ratio(&grid, a, behaviour, widths[i]);
        if (prints)
            printf("| %d x %d | %s | %.2f | %.2f | %.2f | %.2f |\n", rows, columns,
                   names[behaviour], ratios[0], ratios[1], ratios[2], ratios[3]);
    }
    for (enum behaviour behaviour = BENIGN; behaviour < BEHAVIOURS; behaviour++)
        free(a[behaviour].local);
    free_grid(&grid);
}

static double peak_megabytes(void)
{
    struct rusage usage;
    getrusage(RUSAGE_SELF, &usage);
    return (double)usage.ru_maxrss / 1024;
}

static void print_traffic(int processes, bool prints)
{
    int rows = (int)sqrt(processes);
    while (processes % rows)
        rows--;
    struct test_grid grid = new_grid(rows, processes / rows);
    const struct matrix a = new_matrix(&grid, true, SCALING, ORDER),
                        b = new_matrix(&grid, false, SCALING, 512);
    const struct matrix x = new_matrix(&grid, false, SCALING, 512);
    const double before = peak_megabytes();
    (void)time_solve(&a, &b, x.local, true);
    double extra = peak_megabytes() - before, most_extra, all[2], busiest;
    MPI_Reduce(&extra, &most_extra, 1, MPI_DOUBLE, MPI_MAX, 0, MPI_COMM_WORLD);
    MPI_Reduce(traffic, all, 2, MPI_DOUBLE, MPI_SUM, 0, MPI_COMM_WORLD);
    /* Eight columns make one panel. A process sends for the tiles in its own columns. */
    const struct matrix panel = new_matrix(&grid, false, SCALING, 8);
    traffic[2] = 0;
    (void)time_solve(&a, &panel, x.local, true);
    traffic[2] /= (double)a.own[1] / BLOCK;
    MPI_Reduce(&traffic[2], &busiest, 1, MPI_DOUBLE, MPI_MAX, 0, MPI_COMM_WORLD);
    if (prints)
        printf("| %d x %d | %.0f | %.0f | %.1f | %.1f |\n", rows, processes / rows, all[0],
               all[1] / 1e6, busiest, most_extra);
    free(a.local);
    free(b.local);
    free(x.local);
    free(panel.local);
    free_grid(&grid);
}

int main(int argc, char **argv)
{
    int rank, processes;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &processes);
    if (argc == 2 && strcmp(argv[1], "traffic") == 0) {
        print_traffic(processes, rank == 0);
    } else if (argc == 2 && strcmp(argv[1], "times") == 0) {
        print_times(1, processes, rank == 0);
        print_times(processes, 1, rank == 0);
    } else {
        give_up("the argument is `times` or `traffic`");
    }
    return MPI_Finalize();
}
