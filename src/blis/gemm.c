#include "blis/gemm.h"

#include "blis/context.h"
#include "host/host.h"

#define BLIS_GEMM_EX JOIN(bli_, LETTER, gemm_ex)

void TYPED(gemm)(const struct update *u)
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
    blatrs_enter_blis();
    BLIS_GEMM_EX(BLIS_NO_TRANSPOSE, BLIS_NO_TRANSPOSE, (dim_t)u->rows, (dim_t)u->columns,
                 (dim_t)u->depth, &minus_one, a.passed, (inc_t)u->a.row_step,
                 (inc_t)u->a.column_step, x.passed, (inc_t)u->x.row_step, 1, &one, u->c.at,
                 (inc_t)u->c.row_step, 1, TYPED(context)(), &runtime);
    blatrs_leave_blis();
}
