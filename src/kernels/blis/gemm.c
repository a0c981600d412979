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

void TYPED(prepare_gemm)(void *zeros)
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
    const int callers = is_thin ? 0 : blatrs_enter_blis();
    const bool by_blis = callers > 0 && blatrs_blis_is_ready(callers);
    if (by_blis)
        call_blis(u);
    if (callers > 0)
        blatrs_leave_blis();
    if (!by_blis)
        chosen_kernels()->gemm.multiply_directly(u, own && has_columns_of_pairs(u->a));
}
