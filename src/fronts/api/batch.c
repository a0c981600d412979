/* The native solves for batches. */
#include "drivers/batch/batch.h"

#include "fronts/api/right_sides.h"

/* The arguments that every batch ends with. */
struct batch_sides {
    struct right_sides r;
    int64_t stride, count;
    int *results;
};

/* An empty batch needs no arrays. This stands in for them while the rest is checked. */
static scalar no_entries[1];

#define BATCH_SIDES(position)                                                                    \
    {                                                                                            \
        {position, count == 0 ? no_entries : b, ldb, scale, exponent, options}, stride_b, count, \
            results                                                                              \
    }

/* Whether `count` arrays of `extent` entries can lie that far apart in one address space. */
static bool is_stride(int64_t stride, int64_t extent, int64_t count, size_t size)
{
    int64_t span;
    return stride >= 0 && (count <= 1 || extent == 0 ||
                           (!__builtin_mul_overflow(stride, count - 1, &span) &&
                            span <= PTRDIFF_MAX / (int64_t)size - extent));
}

static int64_t extent_of(int64_t leading, int64_t length, int64_t lines)
{
    return length > 0 && lines > 0 ? leading * (lines - 1) + length : 0;
}

static bool is_stride_of_matrix(int64_t stride, int64_t order, int64_t lda, int64_t count)
{
    return is_stride(stride, extent_of(lda, order, order), count, sizeof(scalar));
}

/* Systems may lie in the gaps between one another's lines. */
static bool keeps_sides_apart(const struct batch_sides *s)
{
    const struct right_sides *r = &s->r;
    const int64_t length = r->by_columns ? r->order : r->columns,
                  lines = r->by_columns ? r->columns : r->order;
    const int64_t extent = extent_of(r->ldb, length, lines);
    if (!is_stride(s->stride, extent, s->count, sizeof(scalar)))
        return false;
    for (int64_t k = 1; k < s->count && extent > 0 && k * s->stride < extent; k++) {
        const int64_t shift = k * s->stride % r->ldb;
        if (shift < length || r->ldb - shift < length)
            return false;
    }
    return true;
}

static int check_batch_sides(const struct batch_sides *s)
{
    const int illegal = check_b(&s->r), position = s->r.position;
    int64_t scales;
    return illegal                 ? illegal
           : !keeps_sides_apart(s) ? -(position + 2)
           : !is_count_of_scales(s->count) ||
                   __builtin_mul_overflow(s->count, s->r.columns, &scales) ||
                   (s->r.order == 0 && !is_count_of_scales(scales))
               ? -(position + 3)
           : s->count > 0 && !has_outputs(&s->r) ? -(position + 4)
           : !are_options(s->r.options)          ? -(position + 7)
                                                 : 0;
}

static bool are_pivots_of_batch(const int32_t *pivots, int64_t order, int64_t stride, int64_t count)
{
    const bool are_one_run = stride == order;
    const int64_t runs = are_one_run || stride == 0 ? smaller(1, count) : count,
                  length = are_one_run ? order * count : order;
    if (!pivots || order == 0)
        return order == 0 || count == 0;
    const uint32_t rows = (uint32_t)smaller(order, INT32_MAX);
    uint32_t illegal = 0;
    for (int64_t run = 0; run < runs; run++) {
#pragma omp simd reduction(| : illegal)
        for (int64_t i = 0; i < length; i++)
            illegal |= (uint32_t)pivots[run * stride + i] - 1 >= rows;
    }
    return !illegal;
}

/* The batch is not empty. A stride that is never taken could overflow, and so is left out. */
static int run_batch(struct factors a, int64_t stride, struct interchanges interchanges,
                     int64_t pivot_stride, const struct batch_sides *s)
{
    if (s->r.columns == 0 && !s->results)
        return BLATRS_OK;
    const bool strides = s->count > 1 && s->r.order > 0;
    struct batch batch = {.count = s->count, .results = s->results};
    pose(&batch.first, a, &s->r);
    batch.first.interchanges = interchanges;
    batch.a_stride = strides ? stride * PARTS : 0;
    batch.b_stride = strides && s->r.columns > 0 ? s->stride * PARTS : 0;
    batch.pivot_stride = strides ? pivot_stride : 0;
    const struct caller caller = enter_library(s->r.options);
    const int result = TYPED(solve_systems)(&batch, &caller);
    leave_library(&caller);
    return result;
}

/* NOLINTBEGIN(readability-non-const-parameter): the outputs are written through a struct */
int TYPED(solve_batch)(blatrs_layout layout, blatrs_side side, blatrs_uplo uplo, blatrs_trans trans,
                       blatrs_diag diag, int64_t m, int64_t n, const scalar *a, int64_t lda,
                       int64_t stride_a, scalar *b, int64_t ldb, int64_t stride_b, int64_t count,
                       real *scale, int64_t *exponent, int *results, const blatrs_options *options)
{
    note_call(__func__);
    struct batch_sides s = BATCH_SIDES(11);
    shape_right_sides(&s.r, layout, side, m, n);
    const struct stored_triangle stored = {
        layout, uplo, diag, s.r.order, count == 0 ? no_entries : a, lda, DENSE};
    int illegal = check_triangle(&stored, side, trans, m, n, 6);
    if (!illegal)
        illegal =
            !is_stride_of_matrix(stride_a, stored.order, lda, count) ? -10 : check_batch_sides(&s);
    if (illegal || count == 0)
        return illegal;
    return run_batch(view_for_side(&stored, (int)trans, side == BLATRS_LEFT), stride_a,
                     NO_INTERCHANGES, 0, &s);
}

/* From n up to the stride of the factors. */
static int check_batch_factors(const struct batch_sides *s, const scalar *factors, int64_t lda,
                               int64_t stride)
{
    const int illegal = check_factors(&s->r, s->count == 0 ? no_entries : factors, lda);
    return illegal ? illegal : !is_stride_of_matrix(stride, s->r.order, lda, s->count) ? -7 : 0;
}

int TYPED(getrs_batch)(blatrs_layout layout, blatrs_trans trans, int64_t n, int64_t nrhs,
                       const scalar *lu, int64_t lda, int64_t stride_lu, const int32_t *ipiv,
                       int64_t stride_ipiv, scalar *b, int64_t ldb, int64_t stride_b, int64_t count,
                       real *scale, int64_t *exponent, int *results, const blatrs_options *options)
{
    note_call(__func__);
    struct batch_sides s = BATCH_SIDES(10);
    shape_right_sides(&s.r, layout, BLATRS_LEFT, n, nrhs);
    int illegal = !is_layout(layout) ? -1
                  : !is_trans(trans) ? -2
                                     : check_batch_factors(&s, lu, lda, stride_lu);
    if (illegal)
        return illegal;
    illegal = !is_stride(stride_ipiv, n, count, sizeof *ipiv) ? -9 : check_batch_sides(&s);
    /* Beside another mistake, the count may be no guide to what can be read. */
    if (!are_pivots_of_batch(ipiv, n, stride_ipiv, illegal ? count > 0 : count))
        return -8;
    if (illegal || count == 0)
        return illegal;
    return run_batch(views_of_lu(layout, trans, n, lu, lda), stride_lu,
                     (struct interchanges){INTEGERS(ipiv), trans != BLATRS_NO_TRANS}, stride_ipiv,
                     &s);
}

int TYPED(potrs_batch)(blatrs_layout layout, blatrs_uplo uplo, int64_t n, int64_t nrhs,
                       const scalar *factor, int64_t lda, int64_t stride_factor, scalar *b,
                       int64_t ldb, int64_t stride_b, int64_t count, real *scale, int64_t *exponent,
                       int *results, const blatrs_options *options)
{
    note_call(__func__);
    struct batch_sides s = BATCH_SIDES(8);
    shape_right_sides(&s.r, layout, BLATRS_LEFT, n, nrhs);
    int illegal = !is_layout(layout) ? -1
                  : !is_uplo(uplo)   ? -2
                                     : check_batch_factors(&s, factor, lda, stride_factor);
    if (!illegal)
        illegal = check_batch_sides(&s);
    if (illegal || count == 0)
        return illegal;
    const struct stored_triangle stored = {layout, uplo, BLATRS_NON_UNIT, n, factor, lda, DENSE};
    return run_batch(views_of_cholesky(&stored), stride_factor, NO_INTERCHANGES, 0, &s);
}
/* NOLINTEND(readability-non-const-parameter) */
