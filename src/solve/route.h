/* The route: which attempts are made on a problem, in which order, and how it is cut up. All of it
 * is a pure function of the problem's shape, and every threshold stands here. Each was measured. */
#ifndef BLATRS_ROUTE_H
#define BLATRS_ROUTE_H

#include "factors/indefinite/plain.h"
#include "factors/tridiagonal/tridiagonal.h"
#include "host/calls.h"
#include "solve/problem.h"
#include "tiers/sweep/method.h"

enum {
    /* Orders. */
    SHORT_ORDER = 32,          /* up to here, setting up a panel takes longer than the arithmetic */
    LEAST_FLUSHED_ORDER = 129, /* of strips; from here on, subnormal numbers would slow them */
    SMALL_ORDER = 256,         /* up to here A stays in cache, and a BLIS call does not pay */
    LARGEST_PLAIN_ORDER = 704, /* beyond this the sweep, which reads A better, is faster */
    LARGEST_WIDE_PLAIN_ORDER = 640, /* with many columns, beyond this a failure costs too much */
    MEDIUM_ORDER = 1024,            /* up to here short tiles are better, unless gemm is used */
    LEAST_SHARED_ORDER = 800,       /* from here threads share the rows of a panel */
    LONGEST_BAND_PANEL = 1 << 17,   /* a longer one is solved twice, in a window */
    LARGEST_SIDE_BY_SIDE_ORDER = 24,
    LARGEST_SMALL_FORM = 32, /* a Schur form whose eigenvectors are first tried in scalars */
    CACHED_BYTES = 10 << 20, /* of T; up to here one column is quicker on one thread */

    /* Counts of columns, or of entries of B. */
    MOST_STREAMED_VECTORS = 8, /* up to here streaming A is faster than gemm */
    MANY_COLUMNS = 64,
    MOST_UNPACKED_STRIPS = 2,
    MOST_SERIAL_ENTRIES = 1024, /* so few never pay for threads or for packing */
    MOST_SIDE_BY_SIDE_ENTRIES = 128,
    LEAST_GATHERED_SYSTEMS = 6, /* of a batch with one matrix */
    MOST_GATHERED_COLUMNS = 96,
    LEAST_STREAMED_COLUMNS = 1 << 14, /* of a short B, that are worth prefetching */
    PROMOTED_ENTRIES = 1 << 22, /* of the factors, for each column that may need them in double */
    MOST_PROMOTED_SHARES = 8,   /* of those */
    LEAST_GLANCED_BAND_COLUMNS = 32, /* with fewer, a glance at the pivots would show in the time */

    /* Rows of a tile, or columns of a block of L. */
    SMALL_TILE = 64,
    LARGE_TILE = 128,         /* a longer one gains a percent, and leaves its helpers waiting */
    STREAMED_ROW_TILE = 256,  /* for two vectors of columns, which wait for the rows of T */
    CACHED_COLUMN_TILE = 128, /* up to twice CACHED_BYTES, where it lets more zeros be skipped */
    ONE_COLUMN_TILE = 512,    /* a row of it is long enough to stream from memory */
    STREAMED_BLOCK_OF_L = 16, /* gathering a wider one costs more than it saves */
    WINDOW_ROWS = 128,        /* beyond what the band itself needs */

    /* Widths of a panel. Bytes of a row serve every precision. */
    WIDEST_PANEL_BYTES = 4096,   /* a wider panel's tile outgrows the second cache */
    NARROWEST_PANEL_BYTES = 512, /* each reads all of A, so threads would rather share one */
    NARROWEST_IN_CACHE_VECTORS = 3,
    NARROWEST_INDEFINITE_VECTORS = 2, /* helpers cannot share the gathering of L */
    SHORT_PANEL_STRIPS = 4,
    SHORT_RUN_BYTES = 32 << 10, /* of all its rows: they are still in cache when ALPHA comes */
    WINDOW_BYTES = 512,
    MOVED_BYTES = 16 << 10, /* at a time between B and a panel, so that they stay in cache */

    /* Threads. Work is counted in operations on vectors. */
    MOST_USUAL_MEMBERS = 8,  /* of a panel, while there are columns for more panels */
    ROWS_FOR_A_THREAD = 330, /* of a panel, so that the owner can solve its tiles in time */
    WORK_PER_THREAD = 25000  /* that pays for waking one */
};

struct shape {
    enum factor_kind kind; /* of the first factor */
    int factors;
    enum goal goal;
    int64_t order, whole_order, band;
    int64_t columns, first_column; /* as in a struct problem */
    bool by_columns;               /* those of T are contiguous */
    bool shifted, quasi, interchanges;
    /* A zero in the bottom left corner suggests a banded T, whose zeros the sweep skips. */
    bool ends_in_zeros;
    bool magnifies_parts; /* ALPHA could bring back into sight a part that has underflowed */
    bool has_tiny_eigenvalues;
};

INLINE struct shape shape_of_triangle(const struct triangle *t, int64_t columns)
{
    struct shape s = {
        triangular_factor(*t).kind, 1, SOLUTION, t->order, t->order, t->band, columns};
    s.by_columns = has_contiguous_columns(t->entries);
    s.quasi = t->quasi;
    return s;
}

INLINE struct shape shape_of(const struct problem *p)
{
    const struct triangle *t = &p->factor[0].t;
    struct shape s = shape_of_triangle(t, p->columns);
    s.kind = p->factor[0].kind;
    s.factors = p->factors;
    s.goal = p->goal;
    s.whole_order = p->whole_order;
    s.first_column = p->first_column;
    s.shifted = p->shifts.value != NULL;
    s.interchanges = p->interchanges.rows.at != NULL;
    s.ends_in_zeros = t->order >= LEAST_FLUSHED_ORDER && t->band == DENSE &&
                      size_of(const_entry(t->entries, t->order - 1, 0)) == 0;
    s.magnifies_parts = PARTS == 2 && p->alpha && size_of(p->alpha) > 1;
    s.has_tiny_eigenvalues = p->goal == EIGENVECTOR && p->surveys->survey.pivots.smallest_nonzero <
                                                           power_of_two(MIN_EXPONENT + DIGITS);
    return s;
}

/* In the order in which they are made. Each takes the columns that those before it have left. */
enum attempt {
    SIDE_BY_SIDE = 1 << 0, /* by the drivers: the systems of a batch, in the lanes of vectors */
    SMALL_FORM = 1 << 1,   /* and eigenvectors in scalars */
    TINY = 1 << 2,         /* the plain tier on the caller's stack, with no plan */
    LONE_COLUMN = 1 << 3,
    PIVOTS_ON_STACK = 1 << 4,
    STRIPS_ON_STACK = 1 << 5,
    RECURRENCES_ON_STACK = 1 << 6,
    PIVOTS = 1 << 7, /* the plain tier in a panel */
    BAND = 1 << 8,
    STRIPS = 1 << 9,
    RECURRENCES = 1 << 10,
    SWEEP = 1 << 11,
    UNFLUSHED_SWEEP = 1 << 12, /* if the first one flushed */
    WIDE = 1 << 13,
    IN_DOUBLE = 1 << 14 /* in place of that; its own route counts the columns */
};

typedef unsigned attempts; /* a set of those */

/* route.c */
const char *TYPED(name_of_attempt)(enum attempt attempt);

INLINE void count_finished(enum attempt attempt, int64_t columns)
{
    if (is_counting() && columns > 0)
        blatrs_count_columns(TYPED(name_of_attempt)(attempt), columns);
}

INLINE double triangle_bytes(int64_t order)
{
    return (double)order * (double)order / 2 * sizeof(scalar);
}

/* Of the columns that are left to solve. */
INLINE double work_of(struct shape s)
{
    enum { DIVISION_WORK = 8, BAND_ROW_WORK = 40 }; /* what a row costs beside its products */
    const double row = s.band == DENSE         ? (double)s.order / 2 + DIVISION_WORK
                       : s.kind == TRIDIAGONAL ? DIVISION_WORK
                                               : (double)(s.band + BAND_ROW_WORK);
    return (double)s.order * row * PARTS * s.factors *
           (double)divide_up(s.columns - s.first_column, chosen_kernels()->strips.column_unit);
}

/* The interchanges of a batch go a lane at a time. */
INLINE bool goes_side_by_side(struct shape s)
{
    return s.order > 0 && s.order <= LARGEST_SIDE_BY_SIDE_ORDER && s.columns > 0 &&
           s.order * s.columns <=
               MOST_SIDE_BY_SIDE_ENTRIES / (s.interchanges && s.order > 1 ? 3 : 1);
}

/* The entry asks this before the rest, which would take as long as the solve. */
INLINE bool is_tiny(struct shape s)
{
    return s.order <= TINY_ORDER && s.columns <= TINY_COLUMNS && s.kind == DENSE_TRIANGLE &&
           s.first_column == 0 && !s.shifted && s.goal != DIRECTION && !s.magnifies_parts;
}

INLINE bool goes_by_pivots(struct shape s)
{
    return s.kind == INDEFINITE && s.columns <= MOST_FEW_COLUMNS;
}

/* The rows of workspace that a long band passes through, or 0 if its panels are held whole. */
INLINE int64_t window_rows(struct shape s)
{
    const int64_t rows = 2 * (smaller(s.band, s.order) + 2 * (int64_t)SMALL_TILE) + WINDOW_ROWS;
    return s.kind == BAND_TRIANGLE && s.columns > 1 && s.factors == 1 &&
                   s.order > larger(2 * rows, LONGEST_BAND_PANEL)
               ? rows
               : 0;
}

INLINE bool starts_plain(struct shape s)
{
    if (goes_by_pivots(s))
        return s.by_columns ? bytes_by_pivots(s.order, s.columns) <= MOST_STACK_WORKSPACE &&
                                  !(s.order > LARGEST_PLAIN_ORDER && s.ends_in_zeros)
                            : s.order <= SHORT_ORDER;
    if (s.kind == INDEFINITE)
        return s.order <= MOST_GATHERED_ROWS && !(SINGLE && s.ends_in_zeros);
    if (s.kind != DENSE_TRIANGLE)
        return window_rows(s) == 0;
    if (s.shifted | s.ends_in_zeros) /* with ||, GCC keeps the shape in memory, and stalls on it */
        return false;
    if (s.order <= SMALL_ORDER)
        return true;
    return s.columns == 1 ? triangle_bytes(s.order) * s.factors <= CACHED_BYTES
                          : s.columns > MOST_FEW_COLUMNS &&
                                s.order <= (s.columns < MANY_COLUMNS ? LARGEST_PLAIN_ORDER
                                                                     : LARGEST_WIDE_PLAIN_ORDER);
}

/* Whether there are enough strips to pay for packing A. That changes no bit. */
INLINE bool packs_strips(int64_t order, int64_t columns)
{
    return order > SMALL_TILE && columns > MOST_UNPACKED_STRIPS * chosen_kernels()->strip_columns;
}

INLINE int64_t strip_width(int64_t columns)
{
    return smaller(chosen_kernels()->strip_columns, columns + chosen_kernels()->strips.column_unit);
}

INLINE size_t bytes_for_strips(struct shape s)
{
    return strips_bytes(s.order, strip_width(s.columns)) +
           (s.kind == INDEFINITE ? gathered_bytes(s.order) : 0);
}

/* A bound on what the attempts on the stack take, which is quick to find. */
INLINE size_t stack_for_plain_tier(int64_t order, int64_t columns, enum factor_kind kind)
{
    enum { FRAMES = 8 << 10, MOST_BYTES_IN_A_ROW = 6 * CACHE_LINE * (PARTS + 1) };
    const bool is_modest =
        order <= (MODEST_STACK - FRAMES) /
                     (columns == 1 ? 2 * (int64_t)sizeof(double) * PARTS : MOST_BYTES_IN_A_ROW) &&
        kind != INDEFINITE;
    return is_modest ? MODEST_STACK : 2 * MOST_STACK_WORKSPACE + MODEST_STACK;
}

INLINE bool strips_fit_stack(struct shape s)
{
    return s.order <= SMALL_ORDER && bytes_for_strips(s) <= MOST_STACK_WORKSPACE &&
           (s.order * s.columns <= MOST_SERIAL_ENTRIES ||
            (!packs_strips(s.order, s.columns) && work_of(s) < 2 * WORK_PER_THREAD));
}

INLINE bool recurrences_fit_stack(struct shape s)
{
    return s.order <= SMALL_ORDER &&
           (s.columns == 1 || (bytes_for_recurrences(s.order, s.columns) <= MOST_STACK_WORKSPACE &&
                               work_of(s) < 2 * WORK_PER_THREAD));
}

/* A larger copy would take longer to make than the wide tier takes for a few columns. All the
 * eigenvectors of a form count alike. */
INLINE bool recovers_in_double(struct shape s)
{
    const int64_t columns = s.goal == EIGENVECTOR ? MOST_PROMOTED_SHARES : s.columns;
    return SINGLE && s.whole_order * smaller(s.whole_order, s.band + 1) * s.factors <=
                         smaller(columns, MOST_PROMOTED_SHARES) * (PROMOTED_ENTRIES / PARTS);
}

/* For a problem that is not empty. Single precision has so little range that flushing often costs a
 * column its verdict, and gradual underflow is still much faster than wide arithmetic. */
INLINE attempts route_of(struct shape s)
{
    const attempts careful =
        SWEEP | (SINGLE ? UNFLUSHED_SWEEP : 0) | WIDE | (recovers_in_double(s) ? IN_DOUBLE : 0);
    const bool is_whole = s.first_column == 0;
    if (s.kind == TRIDIAGONAL)
        return (is_whole && recurrences_fit_stack(s) ? RECURRENCES_ON_STACK : 0) | RECURRENCES |
               WIDE;
    if (!starts_plain(s))
        return careful;
    if (s.band != DENSE)
        return BAND | careful;
    const attempts first = is_tiny(s) ? TINY : 0;
    if (s.columns == 1)
        return first | (s.kind == INDEFINITE ? PIVOTS_ON_STACK : LONE_COLUMN) |
               (s.order <= SHORT_ORDER ? WIDE : careful);
    if (goes_by_pivots(s))
        return (is_whole ? PIVOTS_ON_STACK : 0) | PIVOTS | careful;
    return first | (is_whole && strips_fit_stack(s) ? STRIPS_ON_STACK : 0) | STRIPS | careful;
}

/* For a batch with one matrix: as few systems as fill whole strips. */
INLINE int64_t systems_gathered_at_once(int64_t columns)
{
    int64_t systems = 1;
    while (systems * columns % chosen_kernels()->strip_columns != 0 &&
           systems * columns < MOST_GATHERED_COLUMNS)
        systems++;
    return systems;
}

/* Only where the strips make the sums that a system makes alone. A lone column does so only if all
 * of its factors have contiguous columns. */
INLINE bool are_gathered(struct shape s, int64_t systems)
{
    return s.order > 0 && s.columns > 0 && s.columns <= MOST_GATHERED_COLUMNS / 2 &&
           systems >= LEAST_GATHERED_SYSTEMS && !goes_side_by_side(s) &&
           route_of(s) & (STRIPS | (s.by_columns ? LONE_COLUMN : 0));
}

/* For the attempts in panels. Each owner solves one at a time, and other threads help with rows. */
struct plan {
    struct method method;
    int64_t panels, widest_panel, window_rows;
    bool keeps_envelope;
    struct team_size team;
    int64_t loaded_parts; /* of a panel's rows, which threads can load side by side */
    int steps;            /* of a sweep, that may be under way at once */
};

INLINE bool keeps_strips(struct shape s, const struct plan *plan)
{
    return PARTS == 1 && plan->method.uses_gemm && s.kind == DENSE_TRIANGLE && !s.shifted;
}

INLINE int64_t rows_moved_at_once(int64_t columns)
{
    return larger(SMALL_TILE, MOVED_BYTES / (columns * (int64_t)sizeof(scalar)));
}

/* route.c */
struct method TYPED(choose_method)(struct shape s);
struct plan TYPED(make_plan)(struct shape s, int threads);

/* threads.c: how many the work is worth, of those that the host allows. `threads` is the caller's
 * limit, or 0 for the default. */
int TYPED(threads_worth_using)(double work, int threads);

/* For one pass over T. A piece of that is so many of its columns. */
enum { PASS_COLUMNS = 64 };

INLINE int threads_for_a_pass(const struct triangle *t, const struct caller *caller)
{
    if (t->band != DENSE || t->order <= MEDIUM_ORDER || triangle_bytes(t->order) <= CACHED_BYTES)
        return 1;
    return (int)smaller(
        t->order / ROWS_FOR_A_THREAD,
        TYPED(threads_worth_using)(work_of(shape_of_triangle(t, 1)), caller->threads));
}

#endif
