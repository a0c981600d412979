/* The core's gemm, where BLIS is in a module. Without that the sums are made directly. */
#include "host/modules.h"
#include "host/process.h"
#include "kernels/blis/gemm.h"
#include "kernels/blis/module.h"

static gemm_function *const *gemms;

/* Later, a host might hold the dynamic linker's lock while it waits for a solve. */
__attribute__((constructor)) static void open_blis(void)
{
    const struct quiet_section section = begin_quietly();
    void *module = blatrs_open_module_with_runtime(MODULE_FILE("blis"));
    gemms = module ? dlsym(module, "blatrs_gemms") : NULL;
    end_quietly(section);
}

void REAL_TYPED(gemm)(const struct update *u)
{
    if (gemms)
        gemms[!SINGLE](u);
    else
        chosen_kernels()->gemm.multiply_directly(u, blatrs_kernel_set().own_gemm &&
                                                        has_columns_of_pairs(u->a));
}
