#include "factors/indefinite/block.h"

#include "kernels/kernels.h"

/* A block, with its rows numbered as in L whichever factor it is for. */
struct columns_of_l {
    int64_t first, end, far_count;
    int64_t far_rows[MOST_BLOCK_COLUMNS];
    /* For each pivot, the place of its other row among the block's own rows and the far ones. */
    int64_t place[MOST_GATHERED_ROWS];
};

/* A block ends where a pivot does. */
static void choose_block(struct columns_of_l *c, const struct indefinite *f, bool forwards,
                         int64_t edge, int64_t columns)
{
    c->first = c->end = edge;
    while (forwards && c->end < f->order && pivot_from(f, c->end).end - edge <= columns)
        c->end = pivot_from(f, c->end).end;
    while (!forwards && c->first > 0 && edge - pivot_before(f, c->first).first <= columns)
        c->first = pivot_before(f, c->first).first;
}

static void list_far_rows(struct columns_of_l *c, const struct indefinite *f)
{
    c->far_count = 0;
    for (struct pivot_rows pivot = {.end = c->first}; pivot.end < c->end;) {
        pivot = pivot_from(f, pivot.end);
        int64_t far = 0;
        if (pivot.other >= c->end) {
            while (far < c->far_count && c->far_rows[far] != pivot.other)
                far++;
            c->far_rows[far] = pivot.other;
            c->far_count = larger(c->far_count, far + 1);
        }
        c->place[pivot.first - c->first] = pivot.first - c->first;
        c->place[pivot.end - 1 - c->first] = smaller(pivot.other, c->end) - c->first + far;
    }
}

static int64_t row_in_place(const struct columns_of_l *c, int64_t place)
{
    const int64_t own = c->end - c->first;
    return place < own ? c->first + place : c->far_rows[place - own];
}

/* The block's own rows, and then the far ones. They run the way of L. */
static struct const_block gather_rows(const struct columns_of_l *c, const struct indefinite *f,
                                      real *room, ptrdiff_t step)
{
    const int64_t first = c->first, own = c->end - first, rows = own + c->far_count;
    real *last_entry = room + (own - 1) * step + (rows - 1) * PARTS;
    const struct block gathered = f->l.row_step > 0 ? (struct block){room, PARTS, step}
                                                    : (struct block){last_entry, -PARTS, -step};
    /* Where each row comes from, and where the interchanges of the later pivots take it. */
    ptrdiff_t source[MOST_GATHERED_ROWS], target[MOST_GATHERED_ROWS];
    for (int64_t i = 0; i < rows; i++) {
        source[i] = row_in_place(c, i) * f->l.row_step;
        target[i] = i * gathered.row_step;
    }
    for (struct pivot_rows pivot = {c->end}; pivot.first > first;) {
        pivot = pivot_before(f, pivot.first);
        const int64_t last = pivot.end - 1 - first;
        ASSUME(last >= 0 && last < own && own <= rows);
        for (int64_t column = pivot.first; column < pivot.end; column++) {
            const real *from = const_entry(f->l, 0, column);
            real *to = entry(gathered, 0, column - first);
#pragma GCC unroll 4
            for (int64_t i = last + 1; i < rows; i++)
                copy_entry(to + target[i], from + source[i]);
        }
        set_entry(entry(gathered, last, pivot.first - first), 0); /* that place is D's */
        const ptrdiff_t kept = target[last];
        target[last] = target[c->place[last]];
        target[c->place[last]] = kept;
    }
    return as_const(gathered);
}

static void gather_block(struct block_of_l *block, const struct factor *factor, int64_t first,
                         int64_t columns, real *room)
{
    const struct indefinite f = indefinite_of(factor);
    const bool forwards = is_first_factor(factor);
    struct columns_of_l c;
    choose_block(&c, &f, forwards, forwards ? first : f.order - first, columns);
    list_far_rows(&c, &f);
    const struct const_block gathered = gather_rows(&c, &f, room, gathered_rows(columns) * PARTS);
    const int64_t count = c.end - c.first, far = c.far_count, last = f.order - 1;
    block->first = first;
    block->count = count;
    block->far_count = far;
    for (int64_t i = 0; i < far; i++)
        block->far_rows[i] = forwards ? c.far_rows[i] : last - c.far_rows[far - 1 - i];
    for (int64_t i = 0; i < count; i++)
        block->other_rows[i] = forwards ? row_in_place(&c, c.place[i])
                                        : last - row_in_place(&c, c.place[count - 1 - i]);
    block->diagonal =
        (struct triangle){forwards ? gathered : transposed(both_reversed(gathered, count, count)),
                          count, DENSE, true, f.conjugate};
    block->beside = forwards ? const_block_from(gathered, count, 0)
                             : transposed(both_reversed(gathered, count + far, count));
}

/* The end of the rows that some columns of L hold anything in. Its envelope is found a word at a
 * time, whichever factor asks, so the answer follows from L alone. */
static int64_t reach_of_columns(const struct factor *factor, _Atomic int64_t *envelope,
                                int64_t first, int64_t end)
{
    const struct indefinite f = indefinite_of(factor);
    if (!envelope || !is_zero(const_entry(f.l, f.order - 1, 0)))
        return f.order;
    int64_t reach = end;
    for (int64_t k = first - first % ENVELOPE_COLUMNS; k < end; k += ENVELOPE_COLUMNS) {
        const int64_t below = smaller(f.order, k + ENVELOPE_COLUMNS);
        if (!envelope[k / ENVELOPE_COLUMNS])
            envelope[k / ENVELOPE_COLUMNS] =
                below - k +
                (below == f.order ? 0
                                  : chosen_kernels()->rows_in_use(f.order - below, below - k,
                                                                  const_block_from(f.l, below, k)));
        reach = larger(reach, reach_in_envelope(envelope, k, f.order));
    }
    return reach;
}

void TYPED(walk_blocks)(const struct factor *factor, _Atomic int64_t *envelope, int64_t columns,
                        real *room, const struct block_steps *steps, void *x)
{
    const struct triangle *t = &factor->t;
    struct block_of_l b;
    for (int64_t first = 0, end; first < t->order; first = end) {
        gather_block(&b, factor, first, columns, room);
        end = first + b.count;
        if (is_first_factor(factor)) {
            /* X[block] = inv(L[block, block]) P X[block]; X[later] -= L[later, block] X[block] */
            steps->interchange(x, &b);
            steps->substitute(x, &b);
            steps->move_far_rows(x, &b, true);
            if (b.far_count > 0)
                steps->subtract(x, b.beside, FAR_ROWS, b.far_count, first, b.count);
            const int64_t reach = reach_of_columns(factor, envelope, first, end);
            if (end < reach)
                steps->subtract(x, const_block_from(t->entries, end, first), end, reach - end,
                                first, b.count);
            steps->move_far_rows(x, &b, false);
        } else {
            /* X[block] = P inv(L^T[block, block]) (X[block] - L^T[block, earlier] X[earlier]) */
            steps->move_far_rows(x, &b, true);
            const int64_t from =
                t->order - reach_of_columns(factor, envelope, t->order - end, t->order - first);
            if (from < first)
                steps->subtract(x, const_block_from(t->entries, first, from), first, b.count, from,
                                first - from);
            if (b.far_count > 0)
                steps->subtract(x, b.beside, first, b.count, FAR_ROWS, b.far_count);
            steps->move_far_rows(x, &b, false);
            steps->substitute(x, &b);
            steps->interchange(x, &b);
        }
    }
}

struct const_block TYPED(gather_whole)(const struct indefinite *f, real *room)
{
    struct columns_of_l c;
    c.first = 0;
    c.end = f->order;
    list_far_rows(&c, f);
    return gather_rows(&c, f, room, padded_rows(f->order) * PARTS);
}
