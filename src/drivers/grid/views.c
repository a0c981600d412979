#include "drivers/grid/problem.h"

struct local_view {
    struct axis rows, columns;
    ptrdiff_t start, row_step, column_step;
};

/* Moves the start to the first index that this process has. Returns the step to the next. */
static ptrdiff_t orient(struct local_view *view, struct axis *axis, bool reversed, ptrdiff_t step)
{
    axis->reversed = reversed;
    view->start += step * (reversed ? stored_before(axis, axis->me, axis->offset + axis->length) - 1
                                    : stored_before(axis, axis->me, axis->offset));
    return reversed ? -step : step;
}

static struct local_view view_of(const struct layout *layout, bool transpose, bool rows_reversed,
                                 bool columns_reversed)
{
    struct local_view view = {transpose ? layout->columns : layout->rows,
                              transpose ? layout->rows : layout->columns};
    const ptrdiff_t line = layout->leading * PARTS;
    view.row_step = orient(&view, &view.rows, rows_reversed, transpose ? line : PARTS);
    view.column_step = orient(&view, &view.columns, columns_reversed, transpose ? PARTS : line);
    return view;
}

struct grid_triangle TYPED(grid_view)(const scalar *a, const struct layout *layout,
                                      blatrs_uplo uplo, blatrs_diag diag, bool transpose,
                                      bool conjugate)
{
    const bool reversed = (uplo == BLATRS_UPPER) != transpose;
    const struct local_view v = view_of(layout, transpose, reversed, reversed);
    const struct const_block entries = {holds_any(layout) ? (const real *)a + v.start : NULL,
                                        v.row_step, v.column_step};
    return (struct grid_triangle){
        v.rows,
        v.columns,
        {entries, v.rows.length, DENSE, diag == BLATRS_UNIT, PARTS == 2 && conjugate}};
}

struct grid_block TYPED(grid_sides)(scalar *b, const struct layout *layout, bool by_columns,
                                    const struct grid_triangle *t)
{
    const struct local_view v = view_of(layout, !by_columns, t->rows.reversed, false);
    return (struct grid_block){
        v.rows,
        v.columns,
        {holds_any(layout) ? (real *)b + v.start : NULL, v.row_step, v.column_step}};
}
