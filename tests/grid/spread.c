#include "config.h"

#include "spread.h"

#include "../support/random.h"
#include "../support/tap.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

struct test_grid new_grid(int rows, int columns)
{
    struct test_grid grid = {.extent = {-1, -1}};
    Cblacs_get(-1, 0, &grid.context);
    Cblacs_gridinit(&grid.context, "Column", rows, columns);
    if (grid.context >= 0)
        Cblacs_gridinfo(grid.context, &grid.extent[0], &grid.extent[1], &grid.me[0], &grid.me[1]);
    MPI_Comm_split(MPI_COMM_WORLD, grid.context >= 0 ? 0 : MPI_UNDEFINED, 0, &grid.members);
    return grid;
}

void free_grid(struct test_grid *grid)
{
    if (grid->context >= 0) {
        MPI_Comm_free(&grid->members);
        Cblacs_gridexit(grid->context);
    }
}

/* Processes that were left out wait here, and must not take the cores of those that work. */
void report(bool passed, const char *format, ...)
{
    int own = passed, all, rank, done = false;
    MPI_Request request;
    MPI_Iallreduce(&own, &all, 1, MPI_INT, MPI_LAND, MPI_COMM_WORLD, &request);
    while (MPI_Test(&request, &done, MPI_STATUS_IGNORE) == MPI_SUCCESS && !done)
        (void)usleep(2000);
    MPI_Wait(&request, MPI_STATUS_IGNORE);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    char name[200];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(name, sizeof name, format, arguments);
    va_end(arguments);
    if (rank == 0)
        tap_ok(all, "%s", name);
}

bool on_all(const struct test_grid *grid, bool passed)
{
    int own = passed, all;
    MPI_Allreduce(&own, &all, 1, MPI_INT, MPI_LAND, grid->members);
    return all;
}

bool same_on_all(const struct test_grid *grid, const void *data, int64_t bytes)
{
    void *first = memcpy(allocate(bytes, 1), data, (size_t)bytes);
    MPI_Bcast(first, (int)bytes, MPI_BYTE, 0, grid->members);
    const bool same = memcmp(first, data, (size_t)bytes) == 0;
    free(first);
    return on_all(grid, same) || tap_fail("the processes disagree");
}

/* By counting, so as to share nothing with the library's formulas. */
static int64_t count_own(const struct spread *s, int d, int64_t end, bool *owns_next)
{
    int owner = s->source[d];
    int64_t count = 0;
    for (int64_t start = 0, length = s->first_block[d];; start += length, length = s->block[d]) {
        *owns_next = owner < 0 || owner == s->grid->me[d];
        if (end < start + length)
            return count + (*owns_next ? end - start : 0);
        count += *owns_next ? length : 0;
        owner = owner < 0 ? owner : (owner + 1) % s->grid->extent[d];
    }
}

int64_t local_place(const struct spread *s, int dimension, int64_t i)
{
    bool owned;
    const int64_t place = count_own(s, dimension, s->start[dimension] - 1 + i, &owned);
    return owned ? place : -1;
}

static void move_entries(const struct spread *s, char *whole, int64_t ld, char *local, bool inwards)
{
    int64_t *rows = allocate(s->size[0], sizeof *rows);
    for (int64_t i = 0; i < s->size[0]; i++)
        rows[i] = local_place(s, 0, i);
    for (int64_t j = 0; j < s->size[1]; j++) {
        const int64_t column = local_place(s, 1, j);
        for (int64_t i = 0; i < s->size[0] && column >= 0; i++) {
            if (rows[i] < 0)
                continue;
            char *near = local + (rows[i] + column * s->leading) * s->p->size,
                 *far = whole + (i + j * ld) * s->p->size;
            memcpy(inwards ? near : far, inwards ? far : near, (size_t)s->p->size);
        }
    }
    free(rows);
}

struct spread deal_out(const struct test_grid *grid, const struct precision *p, const void *from,
                       int64_t rows, int64_t columns, int64_t ld, enum layouts layouts,
                       uint64_t *random)
{
    static const int blocks[] = {3, 8, 16, 37, 64, 300};
    const bool is_long = layouts == PBLAS_LAYOUTS && one_in(random, 3), square = one_in(random, 2);
    struct spread s = {grid, p, {rows, columns}};
    int64_t own[2];
    for (int d = 0; d < 2; d++) {
        bool unused;
        s.block[d] = d == 1 && square ? s.block[0]
                     : rows < 20 && one_in(random, 3)
                         ? 1
                         : blocks[random_between(random, rows > 200, COUNT(blocks) - 1)];
        s.first_block[d] = is_long ? (int)random_between(random, 1, 40) : s.block[d];
        s.source[d] = layouts == PBLAS_LAYOUTS && one_in(random, 8)
                          ? -1
                          : (int)random_between(random, 0, grid->extent[d] - 1);
        s.start[d] = one_in(random, 2) ? 1 : random_between(random, 1, 70);
        s.whole[d] = (int)(s.start[d] + s.size[d] + random_between(random, s.size[d] ? -1 : 0, 2));
        own[d] = count_own(&s, d, s.whole[d], &unused);
    }
    s.leading = (int)(own[0] + random_between(random, own[0] == 0, 1));
    const int with_first[] = {
        2,          grid->context, s.whole[0],  s.whole[1],  s.first_block[0], s.first_block[1],
        s.block[0], s.block[1],    s.source[0], s.source[1], s.leading};
    memcpy(s.descriptor, with_first, sizeof with_first);
    if (!is_long) {
        s.descriptor[0] = 1;
        memcpy(s.descriptor + 4, with_first + 6, 5 * sizeof(int));
    }
    s.count = s.leading * (own[1] + 1); /* P?LATRS writes the next column */
    s.local = memset(allocate(s.count, p->size), 0xff, (size_t)(s.count * p->size));
    move_entries(&s, (char *)from, ld, s.local, true);
    return s;
}

bool collect(const struct spread *s, void *to, int64_t ld)
{
    const int64_t column_bytes = s->size[0] * s->p->size, bytes = column_bytes * s->size[1];
    char *own = allocate(bytes, 1), *all = allocate(bytes, 1);
    char *again = memset(allocate(s->count, s->p->size), 0xff, (size_t)(s->count * s->p->size));
    move_entries(s, own, s->size[0], s->local, false);
    MPI_Allreduce(own, all, (int)bytes, MPI_BYTE, MPI_BOR, s->grid->members);
    for (int64_t j = 0; j < s->size[1]; j++)
        memcpy((char *)to + j * ld * s->p->size, all + j * column_bytes, (size_t)column_bytes);
    move_entries(s, all, s->size[0], again, true);
    const bool consistent = memcmp(again, s->local, (size_t)(s->count * s->p->size)) == 0;
    free(own);
    free(all);
    free(again);
    return on_all(s->grid, consistent) || tap_fail("copies differ, or something else was written");
}
