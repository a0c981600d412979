/* A private BLIS context that holds our kernels, for each interface that configure knows. */
#include "kernels/blis/context.h"

#include "host/platform.h"
#include "kernels/blis/gemm.h"
#include "kernels/kernels.h"

#if CONTEXT_INTERFACE == CONTEXT_UNKNOWN

void TYPED(build_context)(void)
{
}

cntx_t *TYPED(context)(const struct update *u)
{
    (void)u;
    return NULL;
}

#else

#define DATATYPE (SINGLE ? BLIS_FLOAT : BLIS_DOUBLE)

static cntx_t context;
static const struct gemm_kernels *kernels;
/* BLIS cannot be given an operand that is packed already. So the kernels look here for one. */
static THREAD_LOCAL const struct update *under_way;

/* Of a tile of C with that width. It stays within X even for a BLIS that works in a copy of C,
 * which then fails the trial in gemm.c. */
static int64_t column_of(const void *c, int64_t width)
{
    const uintptr_t place = ((uintptr_t)c - (uintptr_t)under_way->c.at) / sizeof(real);
    return smaller((int64_t)(place % (uintptr_t)under_way->c.row_step), under_way->columns - width);
}

/* The adapters below ignore the arguments that gemm.c fixes: alpha is -1, beta is 1, and BLIS
 * packs real matrices unscaled and unpadded. */
#pragma GCC diagnostic ignored "-Wunused-parameter"
/* NOLINTBEGIN(misc-unused-parameters, readability-non-const-parameter) */

#if CONTEXT_INTERFACE == CONTEXT_0_9
typedef real input, output;
typedef auxinfo_t blis_hints;
typedef cntx_t blis_context;
#else
typedef const void input;
typedef void output;
typedef const auxinfo_t blis_hints;
typedef const cntx_t blis_context;
#endif

static void microkernel(dim_t m, dim_t n, dim_t k, input *alpha, input *a, input *b, input *beta,
                        output *c, inc_t rs_c, inc_t cs_c, blis_hints *hints, blis_context *cntx)
{
    /* The buffer is one that our own packing kernel has filled. */
    const union {
        input *given;
        real *prepared;
    } block = {a};
    const struct const_block x = under_way->packed_x ? packed_strip(under_way, column_of(c, n), n)
                                                     : (struct const_block){b, kernels->columns, 1};
    kernels->multiply(m, n, k, block.prepared, x.at, x.row_step, c, rs_c);
}

/* The length of a packed line tells a panel of A from one of X. */
static void pack(conj_t conjugate, pack_t schema, dim_t width,
#if CONTEXT_INTERFACE == CONTEXT_2
                 dim_t full_width, dim_t copies,
#endif
                 dim_t depth, dim_t full_depth, input *kappa, input *from, inc_t width_step,
                 inc_t depth_step, output *packed, inc_t line,
#if CONTEXT_INTERFACE == CONTEXT_2
                 const void *parameters,
#endif
                 blis_context *cntx)
{
    const struct const_block a = {from, width_step, depth_step};
    if (line == kernels->rows + 1)
        kernels->prepare_a(depth, a, packed);
    else if (!under_way->packed_x)
        kernels->pack_x(width, depth, from, depth_step, packed);
}

/* NOLINTEND(misc-unused-parameters, readability-non-const-parameter) */

static void register_kernels(void)
{
#if CONTEXT_INTERFACE == CONTEXT_0_9
    bli_cntx_set_l3_nat_ukrs(1, BLIS_GEMM_UKR, DATATYPE, microkernel, TRUE, &context);
    /* Packing kernels are filed by width. BLIS packs for itself where its table ends. */
    bli_cntx_set_packm_kers(1, (l1mkr_t)kernels->rows, DATATYPE, pack, &context);
    if (kernels->columns < BLIS_NUM_PACKM_KERS)
        bli_cntx_set_packm_kers(1, (l1mkr_t)kernels->columns, DATATYPE, pack, &context);
#else
    bli_cntx_set_ukrs(&context, BLIS_GEMM_UKR, DATATYPE, microkernel, BLIS_VA_END);
    bli_cntx_set_ukr_prefs(&context, BLIS_GEMM_UKR_ROW_PREF, DATATYPE, TRUE, BLIS_VA_END);
#endif
#if CONTEXT_INTERFACE == CONTEXT_1
    bli_cntx_set_ukrs(&context, BLIS_PACKM_MRXK_KER, DATATYPE, pack, BLIS_PACKM_NRXK_KER, DATATYPE,
                      pack, BLIS_VA_END);
#elif CONTEXT_INTERFACE == CONTEXT_2
    bli_cntx_set_ukr2s(&context, BLIS_PACKM_KER, DATATYPE, DATATYPE, pack, BLIS_VA_END);
#endif
}

static void set_block_size(bszid_t which, int64_t size)
{
    bli_cntx_set_blksz_def_dt(DATATYPE, which, (dim_t)size, &context);
    bli_cntx_set_blksz_max_dt(DATATYPE, which, (dim_t)size, &context);
}

/* A packed block of A takes up to half of the second cache. That changes no bit. */
static int64_t rows_that_fit(void)
{
    enum { UNIT = 6 * MOST_BLOCK_ROWS };
    const int64_t bytes = bytes_of_second_cache();
    const int64_t rows = bytes / 2 / (MOST_DEPTH * (int64_t)sizeof(real)) / UNIT * UNIT;
    return bytes <= 0 ? MOST_PACKED_ROWS / 2 : larger(UNIT, smaller(rows, MOST_PACKED_ROWS));
}

void TYPED(build_context)(void)
{
    kernels = &chosen_kernels()->gemm;
#if CONTEXT_INTERFACE == CONTEXT_2
    bli_gks_init_ref_cntx(&context); /* its tables are on the heap, so a copy would share them */
#else
    context = *bli_gks_query_cntx();
#endif
    register_kernels();
    set_block_size(BLIS_MR, kernels->rows);
    bli_cntx_set_blksz_max_dt(DATATYPE, BLIS_MR, (dim_t)kernels->rows + 1, &context);
    set_block_size(BLIS_NR, kernels->columns);
    set_block_size(BLIS_KR, 1);
    set_block_size(BLIS_MC, rows_that_fit());
    set_block_size(BLIS_KC, MOST_DEPTH);
    set_block_size(BLIS_NC, round_up(GEMM_WIDTH_BYTES / sizeof(real), kernels->columns));
}

cntx_t *TYPED(context)(const struct update *u)
{
    under_way = u;
    return blatrs_kernel_set().own_gemm ? &context : NULL;
}

#endif
