#include "kernels/blis/gemm.h"

#include "host/fork.h"
#include "kernels/blis/context.h"
#include "kernels/blis/pools.h"

/* The width up to which BLIS gains nothing: in strips, or in bytes if X is packed already. */
enum { MOST_DIRECT_STRIPS = 3, MOST_DIRECT_BYTES = 576 };

#define BLIS_GEMM_EX JOIN(bli_, LETTER, gemm_ex)

static void call_blis(const struct update *u)
{
    /* Our own runtime object keeps BLIS_NUM_THREADS and the host's BLIS settings out. The path for
     * small matrices would bypass the microkernel, and is chosen from a thread's share. */
    rntm_t runtime = BLIS_RNTM_INITIALIZER;
    bli_rntm_set_num_threads(1, &runtime);
    bli_rntm_disable_l3_sup(&runtime);

    /* BLIS 0.9 declares its inputs without const, but does not write them. */
    const union {
        const real *given;
        real *passed;
    } a = {u->a.at}, x = {u->x.at};
    real minus_one = -1, one = 1;
    BLIS_GEMM_EX(BLIS_NO_TRANSPOSE, BLIS_NO_TRANSPOSE, (dim_t)u->rows, (dim_t)u->columns,
                 (dim_t)u->depth, &minus_one, a.passed, (inc_t)u->a.row_step,
                 (inc_t)u->a.column_step, x.passed, (inc_t)u->x.row_step, 1, &one, u->c.at,
                 (inc_t)u->c.row_step, 1, TYPED(context)(u), &runtime);
}

/* Our kernels take liberties that BLIS does not promise to allow: the microkernel writes packed A,
 * and finds its place from the address of C. So a product with edges on every side must come out as
 * it does without BLIS. */
static bool bears_our_kernels(real *room)
{
    enum { ROWS = MOST_PACKED_ROWS + 13, DEPTH = 37, WIDTH = 7 * (CACHE_LINE / sizeof(real)) };
    enum { INPUT = (ROWS + WIDTH) * DEPTH, OUTPUT = ROWS * WIDTH };
    real *a = room + 2 * (ptrdiff_t)OUTPUT;
    for (int64_t i = 0; i < 2 * OUTPUT + INPUT; i++)
        room[i] = i < 2 * (int64_t)OUTPUT ? 0 : (real)(mixed_bits((uint64_t)i) % 31);
    for (int trial = 0; trial < 3; trial++) {
        const bool by_rows = trial == 1, has_packed_x = trial == 2;
        struct update u = {.c = {room, WIDTH, 1},
                           .a = {a, by_rows ? DEPTH : 1, by_rows ? 1 : ROWS},
                           .x = {a + (ptrdiff_t)ROWS * DEPTH, WIDTH, 1},
                           .rows = ROWS,
                           .depth = DEPTH,
                           .columns = WIDTH};
        u.packed_x = has_packed_x ? u.x.at : NULL;
        call_blis(&u);
        u.c.at += OUTPUT;
        chosen_kernels()->gemm.multiply_directly(&u, false);
    }
    bool agrees = true;
    for (int64_t i = 0; i < OUTPUT; i++)
        agrees &= room[i] == room[OUTPUT + i];
    return agrees;
}

bool TYPED(prepare_gemm)(void *zeros)
{
    enum { WIDTH = GEMM_WIDTH_BYTES / sizeof(real), NARROW = CACHE_LINE / sizeof(real) };
    _Static_assert(LARGEST_BLOCK_BYTES > (size_t)GEMM_WIDTH_BYTES * MOST_DEPTH, "X must fit");
    real *source = zeros, *target = source + LARGEST_BLOCK_BYTES / sizeof(real);
    TYPED(build_context)();
    struct update u = {.c = {target, WIDTH, 1},
                       .a = {source, MOST_DEPTH, 1},
                       .x = {source, WIDTH, 1},
                       .rows = NARROW,
                       .depth = MOST_DEPTH,
                       .columns = WIDTH};
    call_blis(&u);
    u.rows = MOST_PACKED_ROWS;
    u.columns = u.c.row_step = NARROW;
    call_blis(&u);
    return bears_our_kernels(target);
}

/* A BLIS with 32-bit integers counts its offsets in bytes. */
static bool is_within_reach(ptrdiff_t step, int64_t count)
{
    return sizeof(inc_t) >= sizeof(ptrdiff_t) ||
           step <= INT32_MAX / 2 / (int64_t)sizeof(real) / count;
}

static void call_blis_within_reach(const struct update *u)
{
    const int64_t most =
        is_within_reach(larger(u->a.row_step, u->c.row_step), u->rows) ? u->rows : MOST_PACKED_ROWS;
    struct update part = *u;
    for (int64_t first = 0; first < u->rows; first += part.rows) {
        part.rows = u->rows - first < 2 * most ? u->rows - first : most;
        part.a = const_block_from(u->a, first, 0);
        part.c = block_from(u->c, first, 0);
        call_blis(&part);
    }
}

void TYPED(gemm)(const struct update *u)
{
    /* BLIS may take a thin product to other kernels than ours. A narrow one gains nothing from it,
     * and its threads would queue for its buffers. */
    const bool own = blatrs_kernel_set().own_gemm;
    const int64_t narrow = u->packed_x ? MOST_DIRECT_BYTES / (int64_t)sizeof(real)
                                       : MOST_DIRECT_STRIPS * chosen_kernels()->gemm.columns;
    const bool is_thin =
        own && (u->rows < MOST_BLOCK_ROWS || u->depth < LEAST_GEMM_DEPTH || u->columns <= narrow);
    const bool is_too_spread =
        !is_within_reach(larger(u->a.row_step, u->a.column_step), 2 * (int64_t)MOST_PACKED_ROWS);
    const int callers = is_thin || is_too_spread ? 0 : blatrs_enter_blis();
    const bool by_blis = callers > 0 && blatrs_blis_is_ready(callers);
    if (by_blis)
        call_blis_within_reach(u);
    if (callers > 0)
        blatrs_leave_blis();
    if (!by_blis)
        chosen_kernels()->gemm.multiply_directly(u, own && has_columns_of_pairs(u->a));
}
