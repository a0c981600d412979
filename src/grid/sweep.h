/* A panel on a grid. Each process has a row of sums for each of its rows of T. For a tile, the
 * process that has its triangle gathers the sums along its row of the grid, solves, and sends x
 * down its column. The sums of that process start as b, and end as x. */
#ifndef BLATRS_GRID_SWEEP_H
#define BLATRS_GRID_SWEEP_H

#include "grid/problem.h"
#include "underflow/doubt.h"

#include <mpi.h>

/* A tile of sums or of x in transit, with what its sender knows of the columns. All of it is one
 * block of memory, whose unused end is not sent. */
struct message {
    int64_t *range; /* of the columns that are not zero */
    struct columns state;
    struct block rows;
    double *exponents; /* in wide arithmetic: [column * tile rows + row], for the listed columns */
    size_t bytes;
};

enum { OUTBOXES = 4 };

struct post {
    MPI_Comm communicator;
    char *inbox[2], *outbox[OUTBOXES]; /* for sums and for x; for what is on its way */
    MPI_Request *requests[OUTBOXES];
    int pending[OUTBOXES], next;
};

struct grid_panel {
    struct panel *panel; /* its rows are this process's */
    const struct grid_problem *problem;
    struct post *post;
    int64_t first_column;

    /* If `listed_count` is not 0, those columns are swept in wide arithmetic. */
    int64_t *listed, listed_count;
    double *exponents; /* [place in the list * own rows + row] */
    real largest;      /* of T */

    /* The update that helpers are sharing. */
    const struct step *step;
    struct const_block a;
    int64_t first_row, end_row;
    struct message x; /* in wide arithmetic, with its exponents x_stride apart */
    int64_t depth, x_stride;
};

INLINE size_t message_bytes(const struct panel *panel, int64_t rows, int64_t wide_columns)
{
    return CACHE_LINE + in_lines(panel->columns * COLUMN_WORDS, sizeof(int64_t)) +
           in_lines(rows * row_reals(panel->padded_columns), sizeof(real)) +
           (size_t)(rows * wide_columns) * sizeof(double);
}

/* sweep.c: solves for the columns, which have been started. All then know how they ended. */
void TYPED(sweep_grid)(struct grid_panel *g);

/* wide_tiles.c: the three things that the sweep does with a tile, from this process's row `first`.
 */
void TYPED(add_wide_sums)(const struct grid_panel *g, int64_t first, int64_t rows,
                          const struct message *sums);
void TYPED(solve_wide_tile)(const struct grid_panel *g, int64_t first, const struct triangle *t);
void TYPED(update_wide_rows)(const struct grid_panel *g, struct const_block a, int64_t first,
                             int64_t rows);

/* exchange.c: moves the columns that are abandoned, or those that are not, between B and the
 * processes that solve their tiles. */
struct exchange {
    int *counts[2], *starts[2]; /* for each process, on the side of B and on that of the panel */
    real *buffer[2];
};

void TYPED(lay_out_exchange)(struct exchange *e, struct arena *arena, const struct grid_problem *p,
                             int64_t width);
void TYPED(exchange_columns)(const struct exchange *e, const struct grid_panel *g, bool abandoned,
                             bool to_b);

#endif
