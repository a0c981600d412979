/* Complex shifts with a real Schur form. A complex column is a pair of real ones, whose rows must
 * lie side by side. So a B that lies by columns passes through a copy, some columns at a time. */
#include "drivers/schur.h"

#include "host/memory.h"

#include <stdlib.h>

#if PARTS == 1

enum { COPIED_BYTES = 32 << 20, LEAST_COPIED_COLUMNS = 128, ROWS_COPIED_AT_ONCE = 16 };

static void move_pairs(struct block pairs, struct block b, int64_t order, int64_t columns,
                       bool back)
{
    for (int64_t first = 0; first < order; first += ROWS_COPIED_AT_ONCE)
        for (int64_t c = 0; c < columns; c++)
            for (int64_t i = first; i < smaller(order, first + ROWS_COPIED_AT_ONCE); i++)
                memcpy(back ? entry(b, i, c) : entry(pairs, i, 2 * c),
                       back ? entry(pairs, i, 2 * c) : entry(b, i, c), 2 * sizeof(real));
}

int TYPED(solve_in_pairs)(const struct problem *given, const struct caller *caller)
{
    const int64_t order = order_of(given), columns = given->columns;
    if (order == 0 || columns == 0)
        return TYPED(solve_problem)(given, caller);
    const int64_t most =
        larger(LEAST_COPIED_COLUMNS, COPIED_BYTES / (2 * (int64_t)sizeof(real)) / order);
    const int64_t width = divide_up(columns, divide_up(columns, most));
    const bool copies = given->b.column_step != 2;
    const size_t lead = in_lines(2 * width, sizeof(int64_t));
    char *memory = blatrs_allocate(lead + in_lines(copies ? 2 * width * order : 0, sizeof(real)));
    if (!memory)
        return BLATRS_NO_MEMORY;
    struct problem p = *given;
    p.shifts.paired = true;
    p.scale = NULL;
    p.exponent = (int64_t *)(void *)memory;
    int result = BLATRS_OK;
    for (int64_t first = 0; first < columns; first += width) {
        const int64_t count = smaller(width, columns - first);
        const struct block b = block_from(given->b, 0, first),
                           copy = {(real *)(void *)(memory + lead), 2 * count, 1};
        p.columns = 2 * count;
        p.shifts.value = given->shifts.value + 2 * first;
        p.b = copies ? in_direction_of(&p.factor[0].t, copy, order)
                     : (struct block){b.at, b.row_step, 1};
        if (copies)
            move_pairs(p.b, b, order, count, false);
        /* Once columns have been written, it is too late to report a lack of memory. */
        const int own = p.goal == VALUES ? TYPED(solve_in_reserve)(&p)
                        : first == 0     ? TYPED(solve_problem)(&p, caller)
                                         : TYPED(solve_without_fail)(&p, caller);
        result = (int)larger(result, own);
        if (own == BLATRS_NO_MEMORY)
            break;
        if (copies)
            move_pairs(p.b, b, order, count, true);
        for (int64_t c = 0; c < count; c++)
            report_exponent(given, first + c, p.exponent[2 * c]);
    }
    free(memory);
    return result;
}

#endif
