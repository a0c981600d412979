/* The problem of solve/problem.h, with T and B on a grid. */
#ifndef BLATRS_GRID_PROBLEM_H
#define BLATRS_GRID_PROBLEM_H

#include "drivers/condest/estimator.h"
#include "drivers/grid/grid.h"
#include "solve/problem.h"
#include "verdict/survey.h"

/* `local.entries` has this process's rows and columns, in the order of the axes. */
struct grid_triangle {
    struct axis rows, columns;
    struct triangle local;
};

struct grid_block {
    struct axis rows, columns;
    struct block local;
};

struct grid_problem {
    const struct grid *grid;
    struct grid_triangle t;
    struct grid_block b; /* its rows run in the direction of T's */
    int64_t columns;
    enum goal goal;
    real *scale;       /* may be null */
    int64_t *exponent; /* may be null */
};

/* views.c: as lower_view, and a B for that T whose right-hand sides are its columns or rows. */
struct grid_triangle TYPED(grid_view)(const scalar *a, const struct layout *layout,
                                      blatrs_uplo uplo, blatrs_diag diag, bool transpose,
                                      bool conjugate);
struct grid_block TYPED(grid_sides)(scalar *b, const struct layout *layout, bool by_columns,
                                    const struct grid_triangle *t);

INLINE bool holds_any(const struct layout *layout)
{
    return local_index(&layout->rows, layout->rows.length) > 0 &&
           local_index(&layout->columns, layout->columns.length) > 0;
}

/* workspace.c and driver.c: the solve needs the default floating-point state. */
size_t TYPED(grid_workspace_bytes)(const struct grid_problem *p);
int TYPED(solve_on_grid)(const struct grid_problem *p, void *workspace,
                         const struct caller *caller);

/* survey.c */
struct survey TYPED(survey_on_grid)(const struct grid *grid, const struct grid_triangle *t);
/* The sum for each column of T: either of 2^exponent times the moduli of its entries, or else of
 * |re| + |im| below the diagonal. */
void TYPED(sum_columns_on_grid)(const struct grid *grid, const struct grid_triangle *t, bool moduli,
                                int64_t exponent, double *sums);

/* rcond.c: a matrix as its one or two triangles, like a struct factored. */
struct grid_factors {
    const struct grid *grid;
    struct grid_triangle solves[2][MOST_FACTORS]; /* with A, and with A^H */
    int factors;
    bool infinity_norm;
};

size_t TYPED(grid_rcond_bytes)(const struct grid_factors *a);
int TYPED(rcond_on_grid)(const struct grid_factors *a, const real *anorm, real *rcond,
                         void *workspace, const struct caller *caller);

/* A tile ends where a block of rows or of columns does, so that one process has its triangle. */
enum { LARGEST_GRID_TILE = MOST_DEPTH - 1 };

INLINE int64_t grid_tile_end(const struct grid_triangle *t, int64_t first)
{
    return smaller(first + LARGEST_GRID_TILE,
                   smaller(run_end(&t->rows, first), run_end(&t->columns, first)));
}

INLINE bool has_row(const struct grid_triangle *t, int64_t i)
{
    return owner_of(&t->rows, i) == t->rows.me;
}

INLINE bool has_column(const struct grid_triangle *t, int64_t j)
{
    return owner_of(&t->columns, j) == t->columns.me;
}

/* The first column of T from there on that a column of the grid has, or the order. */
INLINE int64_t next_column_of(const struct grid_triangle *t, int coordinate, int64_t from)
{
    while (from < t->local.order && owner_of(&t->columns, from) != coordinate)
        from = run_end(&t->columns, from);
    return from;
}

INLINE int rank_of_tile(const struct grid_triangle *t, int64_t first)
{
    return owner_of(&t->rows, first) * t->rows.rank_step +
           owner_of(&t->columns, first) * t->columns.rank_step;
}

/* Of the rows before i, those that this process works on. It leaves a copy to the source. */
INLINE int64_t own_rows(const struct grid_triangle *t, int64_t i)
{
    return t->rows.copies > 1 && t->rows.me != t->rows.source ? 0 : local_index(&t->rows, i);
}

/* This process's entries from one of its rows on, in column j and after. */
INLINE struct const_block own_entries(const struct grid_triangle *t, int64_t own_row, int64_t j)
{
    return const_block_from(t->local.entries, own_row, local_index(&t->columns, j));
}

INLINE struct triangle own_tile(const struct grid_triangle *t, int64_t first, int64_t end)
{
    struct triangle tile = t->local;
    tile.entries = own_entries(t, own_rows(t, first), first);
    tile.order = end - first;
    return tile;
}

#endif
