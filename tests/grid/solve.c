/* blatrs_p?solve on six processes: seeded systems in seeded layouts, and faults on one process. */
#include "config.h"

#include "../support/oracle.h"
#include "../support/random.h"
#include "../support/tap.h"
#include "blatrs_mpi.h"
#include "trial.h"

#include <errno.h>
#include <inttypes.h>
#include <malloc.h>
#include <stdlib.h>
#include <string.h>

/* The library allocates through posix_memalign alone, and MPI asks for other alignments. */
static bool refuses_memory;

BLATRS_EXPORT int posix_memalign(void **memory, size_t alignment, size_t size)
{
    *memory = refuses_memory && alignment == 64 && size > 4096 ? NULL : memalign(alignment, size);
    return *memory ? 0 : ENOMEM;
}

enum fault {
    BAD_UPLO,
    OTHER_SIZE,
    NULL_BLOCK,
    BAD_OFFSET,
    BAD_CONTEXT,
    BAD_LEADING,
    BAD_OPTIONS,
    NO_MEMORY,
    FAULTS
};

/* The last process alone has the fault. */
static bool all_refuse(const struct test_grid *grid, const struct precision *p, enum fault fault)
{
    static const int results[FAULTS] = {-2, -6, -10, -12, -10, -14, -17, BLATRS_NO_MEMORY};
    uint64_t random = 3;
    struct system s = new_system(p, variant_number(0), 90, 5, 0);
    generate(&s, BENIGN, &random);
    struct trial t = new_grid_trial(grid, s, &random);
    if (grid->me[0] + 1 == grid->extent[0] && grid->me[1] + 1 == grid->extent[1]) {
        t.s.v.uplo = fault == BAD_UPLO ? (blatrs_uplo)0 : t.s.v.uplo;
        t.n -= fault == OTHER_SIZE;
        t.a.descriptor[4] *= fault != NULL_BLOCK;
        t.a.descriptor[1] = fault == BAD_CONTEXT ? -1 : grid->context;
        t.b.descriptor[t.b.descriptor[0] == 1 ? 8 : 10] *= fault != BAD_LEADING;
        t.b.descriptor[2] = fault == BAD_OFFSET ? 1 : t.b.descriptor[2];
        t.options.threads = -(fault == BAD_OPTIONS);
        refuses_memory = fault == NO_MEMORY;
    }
    struct answer answer, untouched = new_answer(&s);
    untouched.result = results[fault];
    const bool passed =
        (solve_on_grid(&t, &answer) && same_bits(&s, &answer, &untouched)) ||
        tap_fail("fault %d: the result is %d, or something was written", fault, answer.result);
    refuses_memory = false;
    free_answer(&answer);
    free_answer(&untouched);
    return free_grid_trial(&t, passed);
}

MPI_Comm Cblacs2sys_handle(int handle);

/* A receive for anything is pending on the grid's own communicator throughout a solve. */
static bool leaves_messages_alone(const struct test_grid *grid, const struct precision *p)
{
    int handle, matched;
    char anything[8];
    MPI_Request pending;
    uint64_t random = 4;
    Cblacs_get(grid->context, 10, &handle);
    MPI_Irecv(anything, sizeof anything, MPI_BYTE, MPI_ANY_SOURCE, MPI_ANY_TAG,
              Cblacs2sys_handle(handle), &pending);
    const bool passed =
        check_on_grid(grid, new_system(p, variant_number(1), 150, 2, 0), VALLEYS, &random);
    MPI_Test(&pending, &matched, MPI_STATUS_IGNORE);
    if (!matched)
        MPI_Cancel(&pending);
    MPI_Wait(&pending, MPI_STATUS_IGNORE);
    return passed && !matched;
}

static bool solves_nothing(const struct test_grid *grid, const struct precision *p)
{
    uint64_t random = 5;
    struct trial t = new_grid_trial(grid, new_system(p, variant_number(0), 0, 2, 0), &random);
    struct answer answer;
    const bool passed = solve_on_grid(&t, &answer) && keeps_promises(&t.s, &answer);
    free_answer(&answer);
    return free_grid_trial(&t, passed);
}

int main(int argc, char **argv)
{
    static const int shapes[][2] = {{1, 1}, {1, 3}, {2, 2}, {3, 2}};
    int provided, rank;
    MPI_Init_thread(&argc, &argv, MPI_THREAD_FUNNELED, &provided);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    const int64_t count = setting("BLATRS_TEST_SYSTEMS", 2 * (int64_t)KINDS);
    for (int i = 0; i < COUNT(shapes); i++) {
        struct test_grid grid = new_grid(shapes[i][0], shapes[i][1]);
        const bool out = grid.context < 0;
        EACH_PRECISION (p) {
            report(random_systems(&grid, p, count), "%c on %d x %d: %" PRId64 " systems", p->letter,
                   shapes[i][0], shapes[i][1], count + 1);
            bool passed = out || (solves_nothing(&grid, p) && leaves_messages_alone(&grid, p));
            for (enum fault fault = 0; fault < FAULTS && !out && i > 0; fault++)
                passed &= all_refuse(&grid, p, fault);
            report(passed, "%c on %d x %d: order 0, the host's messages, and faults on one process",
                   p->letter, shapes[i][0], shapes[i][1]);
        }
        free_grid(&grid);
    }
    MPI_Finalize();
    return rank == 0 ? tap_done() : 0;
}
