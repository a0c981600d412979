/* Process grids, and whole matrices dealt out on them in seeded layouts. */
#ifndef TEST_SPREAD_H
#define TEST_SPREAD_H

#include "../support/number.h"

#include <mpi.h>

void Cblacs_get(int context, int what, int *value);
void Cblacs_gridinit(int *context, const char *order, int rows, int columns);
void Cblacs_gridinfo(int context, int *rows, int *columns, int *row, int *column);
void Cblacs_gridexit(int context);

struct test_grid {
    int context, extent[2], me[2];
    MPI_Comm members; /* null on a process that is left out */
};

/* Every process makes these calls. The grid is numbered by columns, unlike our communicator. */
struct test_grid new_grid(int rows, int columns);
void free_grid(struct test_grid *grid);
/* Reports a test that passed on every process. The rest of the output is from any. */
__attribute__((format(printf, 2, 3))) void report(bool passed, const char *format, ...);
bool on_all(const struct test_grid *grid, bool passed);
/* Whether every member has the same bytes. */
bool same_on_all(const struct test_grid *grid, const void *data, int64_t bytes);

/* A submatrix of a larger one that holds NaN. */
struct spread {
    const struct test_grid *grid;
    const struct precision *p;
    int64_t size[2], start[2]; /* the second is one-based */
    int first_block[2], block[2], source[2], whole[2];
    int descriptor[11], leading;
    int64_t count;
    void *local;
};

enum layouts { SCALAPACK_LAYOUTS, PBLAS_LAYOUTS }; /* the second has first blocks, and copies */

/* `from` is by columns, and the same on every member. */
struct spread deal_out(const struct test_grid *grid, const struct precision *p, const void *from,
                       int64_t rows, int64_t columns, int64_t ld, enum layouts layouts,
                       uint64_t *random);
/* The place along a dimension in this process's array, or -1 if another has it. */
int64_t local_place(const struct spread *s, int dimension, int64_t i);
/* Gives every member the whole submatrix. False if its copies differ, or if anything else was
 * written. */
bool collect(const struct spread *s, void *to, int64_t ld);

#endif
