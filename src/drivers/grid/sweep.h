/* A panel on a grid. Each process has a row of sums for each of its rows of T. Those of the process
 * that has a tile's triangle start as b, and end as x.
 *
 * That process solves the tile, and x goes down its column of the grid through a tree. When a
 * column of the grid has applied its block of T, it hands the sums of the rows that will be solved
 * before its next block to its neighbour. So sums gather on their way round, and a tile waits for
 * two messages. */
#ifndef BLATRS_GRID_SWEEP_H
#define BLATRS_GRID_SWEEP_H

#include "drivers/grid/network.h"
#include "drivers/grid/problem.h"
#include "tiers/sweep/doubt.h"

/* Sums or a tile of x in transit, with what the sender knows of the columns. All of it is one block
 * of memory, whose unused end is not sent. Its layout is the same for every kernel set. */
struct message {
    int64_t *range; /* of the columns that are not zero */
    struct columns state;
    struct block rows;
    double *exponents; /* in wide arithmetic: for each part of each row of each listed column */
    size_t bytes;
};

enum { TREE_BRANCHES = 2 };

/* Room for a message, and the sends that are reading it. */
struct box {
    char *memory;
    MPI_Request sends[TREE_BRANCHES];
};

enum { SUMS_IN = 2, SUMS_OUT, BOXES }; /* the first two are for the x of the two steps */

struct grid_panel {
    struct panel *panel; /* its rows are this process's */
    const struct grid_problem *problem;
    int64_t first_column;
    int tag; /* for x; sums have the next */
    struct box box[BOXES];

    /* If `listed_count` is not 0, those columns are swept in wide arithmetic. */
    int64_t *listed, listed_count;
    double *exponents; /* as in a message, for all of this process's rows */
    real largest;      /* of T */

    /* Where this process stands in the sweep. */
    int64_t solved, solved_end; /* how many tiles it has solved, and where the last one ends */
    struct message x[2];
    int64_t x_stride[2]; /* of their exponents */

    /* For each of its columns of T that starts a tile: the end of its rows that hold anything, or
     * 0. */
    int64_t *envelope;

    /* The update that helpers are sharing. */
    int64_t reach;
    _Atomic int64_t reached;
    int turn;
    struct const_block a;
    int64_t first_row, end_row;
};

INLINE double *own_exponents(const struct grid_panel *g, int64_t place, int64_t row)
{
    return g->exponents + (place * g->panel->t.order + row) * PARTS;
}

/* A row of a message has room for whole vectors of any set, unless the call has one column. */
INLINE int64_t message_row_reals(const struct panel *panel)
{
    return is_lone(panel) ? PARTS
                          : row_reals(round_up(panel->columns, CACHE_LINE / sizeof(scalar)));
}

INLINE size_t message_bytes(const struct panel *panel, int64_t rows, int64_t wide_columns)
{
    return CACHE_LINE + in_lines(panel->columns * COLUMN_WORDS, sizeof(int64_t)) +
           in_lines(rows * message_row_reals(panel), sizeof(real)) +
           (size_t)(rows * wide_columns * PARTS) * sizeof(double);
}

/* messages.c: sends the step's x on from its solver, or receives it and does so. */
void TYPED(send_tile)(struct grid_panel *g, int turn, struct rows tile);
void TYPED(receive_tile)(struct grid_panel *g, int turn, struct rows tile);
/* Hands on the sums after the block that ends at `end`, or takes those for the one from `first`. */
void TYPED(send_sums)(struct grid_panel *g, int64_t end);
void TYPED(receive_sums)(struct grid_panel *g, int64_t first);
/* The most rows in a message of sums. */
int64_t TYPED(most_rows_of_sums)(const struct grid_triangle *t);

/* sweep.c: solves for the columns of `count` panels, which have been started and follow one another
 * down the matrix. All processes then know how they ended. */
void TYPED(sweep_grid)(struct grid_panel *panels, int count);

/* wide_tiles.c: the three things that the sweep does with rows, from this process's row `first`. */
void TYPED(add_wide_sums)(const struct grid_panel *g, int64_t first, int64_t rows,
                          const struct message *sums);
void TYPED(solve_wide_tile)(const struct grid_panel *g, int64_t first, const struct triangle *t);
void TYPED(update_wide_rows)(const struct grid_panel *g, struct const_block a, int64_t first,
                             int64_t rows);

/* exchange.c: moves the columns that are abandoned, or those that are not, between B and the
 * processes that solve their tiles. */
struct exchange {
    /* On the side of B, and on that of the panel. */
    struct side {
        int *counts, *starts;   /* for each process. The first are zero between slabs. */
        int *peers, peer_count; /* those that have a count */
        MPI_Request *requests;
        real *buffer;
    } side[2];
};

void TYPED(lay_out_exchange)(struct exchange *e, struct arena *arena, const struct grid_problem *p,
                             int64_t width);
void TYPED(exchange_columns)(struct exchange *e, const struct grid_panel *g, bool abandoned,
                             bool to_b);

#endif
