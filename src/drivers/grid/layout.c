/* ScaLAPACK's descriptors, and PBLAS's longer ones, whose first blocks have sizes of their own. */
#include "drivers/grid/grid.h"

enum {
    TYPE,
    CONTEXT,
    ROWS,
    COLUMNS,
    FIRST_BLOCK,
    BLOCK = FIRST_BLOCK + 2,
    SOURCE = BLOCK + 2,
    LEADING = SOURCE + 2,
    FIELDS
};
enum { SHORT_TYPE = 1, LONG_TYPE = 2 };

/* The one-based entry of a descriptor that holds a field. */
static int entry_for(int type, int field)
{
    return 1 + (type == LONG_TYPE || field < BLOCK ? field : field - 2);
}

static struct axis axis_of(const int *field, int which, int64_t start, int64_t length,
                           const struct grid *grid)
{
    const int extent = which == 0 ? grid->rows : grid->columns;
    const bool replicated = field[SOURCE + which] < 0;
    return (struct axis){.offset = length > 0 ? start - 1 : 0,
                         .length = length,
                         .first_block = field[FIRST_BLOCK + which],
                         .block = field[BLOCK + which],
                         .source = replicated ? 0 : field[SOURCE + which],
                         .processes = replicated ? 1 : extent,
                         .copies = replicated ? extent : 1,
                         .me = which == 0 ? grid->row : grid->column,
                         .rank_step = which == 0 ? grid->columns : 1};
}

/* The first field that is illegal in itself, or FIELDS. */
static int first_illegal_field(const int *field, const struct grid *grid, bool empty)
{
    const int least[FIELDS] = {SHORT_TYPE, grid->context, !empty, !empty, 1, 1, 1, 1, -1, -1, 1};
    int i = 0;
    while (i < FIELDS && field[i] >= least[i] && (i != TYPE || field[i] <= LONG_TYPE) &&
           (i != CONTEXT || field[i] == grid->context) && (i != SOURCE || field[i] < grid->rows) &&
           (i != SOURCE + 1 || field[i] < grid->columns))
        i++;
    return i;
}

int blatrs_read_layout(const struct grid *grid, const struct submatrix *given,
                       struct layout *layout, struct shared_values *shared)
{
    const int *descriptor = given->descriptor, at = FAULT(given->position);
    const int type = descriptor ? descriptor[TYPE] : 0;
    const bool empty = given->rows <= 0 || given->columns <= 0;
    int field[FIELDS];
    must_share(shared, given->i, at - FAULT(2));
    must_share(shared, given->j, at - FAULT(1));
    for (int i = 0; i < FIELDS; i++) {
        field[i] = descriptor ? descriptor[entry_for(type, i) - 1] : 0;
        if (i != CONTEXT && i != LEADING)
            must_share(shared, field[i], at + entry_for(type, i));
    }
    if (given->i < 1 || given->j < 1)
        return at - FAULT(given->i < 1 ? 2 : 1);
    const int illegal = first_illegal_field(field, grid, empty);
    if (illegal < FIELDS)
        return at + entry_for(type, illegal);
    const bool too_low = given->i - 1 > field[ROWS] - given->rows,
               too_far = given->j - 1 > field[COLUMNS] - given->columns;
    if (!empty && given->size_position && (too_low || too_far))
        return given->i > field[ROWS]      ? at - FAULT(2)
               : given->j > field[COLUMNS] ? at - FAULT(1)
                                           : FAULT(given->size_position);
    if (!empty && (too_low || too_far))
        return at - FAULT(too_low ? 2 : 1);

    *layout = (struct layout){axis_of(field, 0, given->i, empty ? 0 : given->rows, grid),
                              axis_of(field, 1, given->j, empty ? 0 : given->columns, grid),
                              field[LEADING]};
    const bool stores_any =
        !empty && stored_before(&layout->columns, grid->column, field[COLUMNS]) > 0;
    return stores_any && field[LEADING] < stored_before(&layout->rows, grid->row, field[ROWS])
               ? at + entry_for(type, LEADING)
               : 0;
}
