#include "batch.h"

#include "oracle.h"
#include "random.h"
#include "tap.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

/* No byte follows the last copy, so that the sanitizer sees a read beyond it. */
static void *copies(const void *model, int64_t entries, int64_t stride, int64_t count, int64_t size)
{
    const int64_t all = stride * (count - 1) + entries;
    char *array = memset(allocate(all, size), 0xff, (size_t)(all * size));
    for (int64_t k = 0; k < count; k++)
        memcpy(array + k * stride * size, model, (size_t)(entries * size));
    return array;
}

struct batch new_batch(const struct trial *t, int64_t count, int64_t gap, bool shares_matrix)
{
    const struct system *s = &t->s;
    struct batch b = {t, count, shares_matrix ? 0 : s->a_count + gap, s->b_count + gap,
                      shares_matrix ? 0 : s->order + gap};
    b.a = copies(s->a, s->a_count, b.a_stride, count, s->p->size);
    b.b = copies(s->b, s->b_count, b.b_stride, count, s->p->size);
    b.pivots = t->product.pivots
                   ? copies(t->product.pivots, s->order, b.pivot_stride, count, sizeof *b.pivots)
                   : NULL;
    b.scale = copies(s->b, 0, s->columns, count + 1, s->p->real_size);
    b.exponent = copies(s->b, 0, s->columns, count + 1, sizeof *b.exponent);
    b.results = copies(s->b, 0, 1, count + 1, sizeof *b.results);
    return b;
}

void free_batch(const struct batch *b)
{
    free(b->a);
    free(b->b);
    free(b->scale);
    free(b->pivots);
    free(b->exponent);
    free(b->results);
}

int solve_batch(const struct batch *b, int threads)
{
    const struct system *s = &b->shape->s;
    const struct variant v = s->v;
    const bool left = v.side == BLATRS_LEFT;
    const blatrs_options options = {.threads = threads};
#define MATRICES (const void *)b->a, s->lda, b->a_stride
#define ALL_SIDES \
    (void *)b->b, s->ldb, b->b_stride, b->count, (void *)b->scale, b->exponent, b->results, &options
    if (!b->shape->has_factors)
        return IN_PRECISION(s->p, blatrs_, solve_batch, v.layout, v.side, v.uplo, v.trans, v.diag,
                            left ? s->order : s->columns, left ? s->columns : s->order, MATRICES,
                            ALL_SIDES);
    return b->pivots ? IN_PRECISION(s->p, blatrs_, getrs_batch, v.layout, v.trans, s->order,
                                    s->columns, MATRICES, b->pivots, b->pivot_stride, ALL_SIDES)
                     : IN_PRECISION(s->p, blatrs_, potrs_batch, v.layout, v.uplo, s->order,
                                    s->columns, MATRICES, ALL_SIDES);
}

struct answer answer_in_batch(const struct batch *b, int64_t system)
{
    const struct system *s = &b->shape->s;
    struct answer answer = new_answer(s);
    answer.result = b->results[system];
    memcpy(answer.x, b->b + system * b->b_stride * s->p->size, (size_t)(s->b_count * s->p->size));
    memcpy(answer.scale, b->scale + system * s->columns * s->p->real_size,
           (size_t)(s->columns * s->p->real_size));
    memcpy(answer.exponent, b->exponent + system * s->columns,
           (size_t)s->columns * sizeof *answer.exponent);
    return answer;
}

/* It overflows, underflows, is singular or is not finite; or it is benign, with pivots of its own.
 */
static void make_neighbour(const struct batch *b, int64_t system, bool is_hostile, uint64_t *random)
{
    struct system s = b->shape->s;
    const number fillers[] = {s.p->largest, 3 * s.p->smallest, 0, NAN, 1};
    const int kind =
        is_hostile ? (int)random_between(random, 0, COUNT(fillers) - 1) : COUNT(fillers) - 1;
    s.b = b->b + system * b->b_stride * s.p->size;
    set_all_b(&s, fillers[kind]);
    if (b->a_stride == 0)
        return;
    for (int64_t i = 0; i < s.a_count; i++)
        put(s.p, b->a, system * b->a_stride + i,
            i % (s.lda + 1)      ? 0.01L
            : fillers[kind] == 0 ? 0
                                 : 0.7L);
    for (int64_t i = 0; i < s.order && b->pivots; i++)
        b->pivots[system * b->pivot_stride + i] = (int32_t)random_between(random, 1, s.order);
}

static bool keeps_gaps(const struct batch *b)
{
    const struct system *s = &b->shape->s;
    for (int64_t k = 0; k + 1 < b->count; k++)
        for (int64_t i = s->b_count * s->p->size; i < b->b_stride * s->p->size; i++)
            if ((unsigned char)b->b[k * b->b_stride * s->p->size + i] != 0xff)
                return tap_fail("the gap after system %" PRId64 " was written", k);
    return true;
}

static bool keeps_bits(const struct trial *t, const struct answer *alone, bool is_hostile,
                       bool has_one_matrix, uint64_t *random)
{
    enum { MOST_SYSTEMS = 70 };
    const int64_t count =
        has_one_matrix
            ? random_between(random, 6, MOST_SYSTEMS)
            : random_between(random, 2, t->s.order * t->s.columns > 600 ? 5 : MOST_SYSTEMS);
    const int64_t gap = random_between(random, 0, 2);
    const struct batch b = new_batch(t, count, gap, has_one_matrix || one_in(random, 5));
    bool is_copy[MOST_SYSTEMS];
    for (int64_t k = 0; k < count; k++) {
        is_copy[k] = k == count - 1 || one_in(random, 3);
        if (!is_copy[k])
            make_neighbour(&b, k, is_hostile, random);
    }
    const int result = solve_batch(&b, (int)random_between(random, 1, 3));
    int largest = 0;
    bool passed = keeps_gaps(&b);
    for (int64_t k = 0; k < count && passed; k++) {
        struct answer answer = answer_in_batch(&b, k);
        largest = answer.result > largest ? answer.result : largest;
        passed = !is_copy[k] || same_bits(&t->s, &answer, alone) ||
                 tap_fail("system %" PRId64 " of %" PRId64 " has other bits than alone", k, count);
        free_answer(&answer);
    }
    free_batch(&b);
    return passed &&
           (result == largest || tap_fail("the result is %d, and the largest %d", result, largest));
}

static bool passes(const struct trial *t, bool has_one_matrix, uint64_t *random)
{
    const struct batch b = new_batch(t, 1, 0, false);
    const int result = solve_batch(&b, 1);
    struct answer alone = answer_in_batch(&b, 0);
    digest(t->s.p, alone.x, t->s.b_count);
    const bool passed =
        result == alone.result &&
        product_keeps_promises(&t->s, t->has_factors ? &t->product : NULL, &alone) &&
        keeps_bits(t, &alone, false, has_one_matrix, random) &&
        keeps_bits(t, &alone, true, has_one_matrix, random);
    if (!passed)
        describe_system(&t->s);
    free_answer(&alone);
    free_batch(&b);
    return passed || tap_fail("in a batch");
}

bool passes_in_batches(const struct trial *t, uint64_t *random)
{
    return passes(t, false, random);
}

bool passes_with_one_matrix(const struct trial *t, uint64_t *random)
{
    return passes(t, true, random);
}
