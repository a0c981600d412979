/* Eigenvectors of Schur forms whose entries span the range. Grading by powers of two, T' = 2^k
 * inv(D) T D, gives x' = inv(D) x, so a moderate form is the reference for its gradings. */
#include "../support/eigenvectors.h"
#include "../support/random.h"
#include "../support/tap.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

/* All the vectors on one side, or the one for row `only`. Free them afterwards. */
static void *vectors_of(const struct schur *t, bool left, int64_t only)
{
    return vectors_by(drop_in, "trevc3", t, left, only < 0 ? 'A' : 'S', only < 0 ? 0 : only);
}

static struct schur zero_form(const struct precision *p, int64_t order)
{
    return (struct schur){p, order, order, allocate(order * order, p->size)};
}

static void set(const struct schur *t, int64_t i, int64_t j, number value)
{
    put(t->p, t->t, i + j * t->ldt, value);
}

static const char *column(const struct schur *t, const void *v, int64_t k)
{
    return (const char *)v + k * t->order * t->p->size;
}

/* The last vector of [s 0 s; 0 h h; 0 0 0] is (-1, -1, 1). */
static bool rows_far_apart(const struct precision *p)
{
    const struct schur t = zero_form(p, 3);
    bool passed = true;
    for (int64_t k = 1; k <= -p->lowest && passed; k += 1 + k / 32) {
        const long double s = scaled(1, -k), h = scaled(1, k < p->highest ? k : p->highest - 1);
        set(&t, 0, 0, s);
        set(&t, 0, 2, s);
        set(&t, 1, 1, h);
        set(&t, 1, 2, h);
        void *v = vectors_of(&t, false, -1);
        passed = (get(p, v, 6) == -1 && get(p, v, 7) == -1 && get(p, v, 8) == 1) ||
                 tap_fail("at 2^%" PRId64 " the vector starts with %Lg", k, creall(get(p, v, 6)));
        free(v);
    }
    free(t.t);
    return passed;
}

static bool has_its_bits_alone(const struct schur *t, bool left, const void *all, int64_t k)
{
    void *alone = vectors_of(t, left, k);
    const bool same = memcmp(alone, column(t, all, k),
                             (size_t)(order_of_pivot(t, k) * t->order * t->p->size)) == 0;
    free(alone);
    return same || tap_fail("vector %" PRId64 " differs when it is selected alone", k);
}

/* A pair in an earlier tile, and an entry that sends the vector to wide arithmetic. */
static bool selected_beyond_a_pair(const struct precision *p)
{
    const struct schur t = zero_form(p, 114);
    for (int64_t j = 0; j < t.order; j++)
        for (int64_t i = 0; i <= j; i++)
            set(&t, i, j, i == j ? (long double)(i + 1) : 0.1L);
    set(&t, 66, 66, schur_entry(&t, 65, 65));
    set(&t, 66, 65, p->is_complex ? 0 : -1);
    set(&t, 0, 48, scaled(1, p->is_single ? 125 : 1000));
    void *all = vectors_of(&t, false, -1);
    bool passed = true;
    for (int64_t k = 40; k < 60; k++)
        passed = passed && has_its_bits_alone(&t, false, all, k);
    free(all);
    free(t.t);
    return passed;
}

static bool passes_and_ends(struct schur t)
{
    const bool passed = passes_eigenvectors(&t, false, 'A', t.order - 1);
    free(t.t);
    return passed;
}

/* The last pair's vector passes a block with a subnormal entry, in a form that is flushed. */
static bool subnormal_entry_of_block(const struct precision *p)
{
    const int64_t k = 60;
    const struct schur t = zero_form(p, k + 5);
    const long double g = scaled(1, p->highest / 2), a = scaled(g, 2 - p->highest);
    for (int64_t i = 0; i < k; i++)
        set(&t, i, i, (long double)(i + 2));
    set(&t, k, k + 4, a * g);
    set(&t, k + 1, k + 2, -a / g / 2);
    set(&t, k + 2, k + 1, a * g);
    set(&t, k + 2, k + 4, a * g);
    set(&t, k + 3, k + 4, a);
    set(&t, k + 4, k + 3, -a);
    return passes_and_ends(t);
}

/* The last pair's right-hand side spans more than the range, and its smallest entry counts most. */
static bool wide_right_hand_side(const struct precision *p)
{
    const struct schur t = zero_form(p, 6);
    const long double unit = (long double)p->highest / 1024;
    static const int entries[][3] = {{0, 0, 0},   {1, 1, 0},    {2, 2, 0},    {3, 3, 1000},
                                     {5, 4, 500}, {3, 5, 1000}, {2, 4, -700}, {1, 2, 650},
                                     {0, 1, 650}, {4, 5, -500}};
    for (int k = 0; k < COUNT(entries); k++)
        set(&t, entries[k][0], entries[k][1],
            scaled(k == COUNT(entries) - 1 ? -1 : 1, (int64_t)(unit * entries[k][2])));
    return passes_and_ends(t);
}

/* Two eigenvalues differ by a subnormal number, in a form that is long enough to be flushed. */
static bool subnormal_difference(const struct precision *p)
{
    const int64_t k = 62;
    const struct schur t = zero_form(p, k + 3);
    const long double least = scaled(p->smallest, p->digits - 1);
    for (int64_t i = 0; i < k; i++)
        set(&t, i, i, (long double)(i + 2));
    for (int64_t i = k; i < k + 3; i++)
        set(&t, i, i, i < k + 2 ? 1.5L * least : least);
    set(&t, k, k + 1, 1);
    set(&t, k + 1, k, -scaled(1, -p->highest / 4));
    set(&t, k + 1, k + 2, scaled(1, -p->highest / 4));
    set(&t, k, k + 2, least);
    set(&t, k - 1, k + 1, scaled(1, p->highest - 2));
    return passes_and_ends(t);
}

/* Bidiagonal with a few pairs, so that an entry of a vector is a product and nothing cancels. */
static struct schur moderate_form(const struct precision *p, int64_t order, uint64_t *random)
{
    const struct schur t = zero_form(p, order);
    for (int64_t i = 0; i < order; i++) {
        set(&t, i, i, make_number((long double)i, random_uniform(random, 0, 1)));
        if (i > 0)
            set(&t, i - 1, i, random_uniform(random, 0.25, 0.5) * (long double)order);
        if (i > 0 && !p->is_complex && first_of_pivot(&t, i - 1) == i - 1 && one_in(random, 4)) {
            set(&t, i, i, schur_entry(&t, i - 1, i - 1));
            set(&t, i, i - 1, -1 / (long double)order);
        }
    }
    return t;
}

/* Compares the moduli, which do not depend on the choice of phase. */
static bool is_graded_vector(const struct schur *t, int64_t k, const void *x, const void *graded,
                             const int64_t *d, int sign)
{
    const int64_t n = t->order;
    int64_t top = k;
    long double *size = allocate(n, sizeof *size);
    for (int64_t i = 0; i < n; i++)
        size[i] = scaled(modulus(vector_entry(t, k, x, n, i)), sign * (d[i] - d[k]));
    for (int64_t i = 0; i < n; i++)
        top = size[i] > size[top] ? i : top;
    const long double unit = modulus(vector_entry(t, k, graded, n, top));
    bool passed = unit > 0.5L || tap_fail("vector %" PRId64 " lost entry %" PRId64, k, top);
    for (int64_t i = 0; i < n && passed; i++)
        passed = fabsl(modulus(vector_entry(t, k, graded, n, i)) / unit - size[i] / size[top]) <=
                     16 * (long double)n * t->p->roundoff ||
                 tap_fail("entry %" PRId64 " of vector %" PRId64 " is wrong", i, k);
    free(size);
    return passed;
}

static bool survives_grading(const struct precision *p, uint64_t seed)
{
    uint64_t random = seed;
    const int64_t n = random_between(&random, 2, seed % 4 ? 14 : 80), room = p->highest - 10;
    const struct schur t = moderate_form(p, n, &random), graded = zero_form(p, n);
    const int64_t level = one_in(&random, 2) ? 0 : random_between(&random, -room, room);
    const int64_t most = (room - llabs(level)) * 14 / (n > 14 ? n : 14);
    int64_t *d = allocate(n, sizeof *d), slope = 0;
    for (int64_t i = 1; i < n; i++) {
        slope = i == 1 || one_in(&random, n / 4 + 1) ? random_between(&random, -most, most) : slope;
        d[i] = d[i - 1] + slope;
    }
    for (int64_t j = 0; j < n; j++)
        for (int64_t i = 0; i < n; i++)
            set(&graded, i, j, scaled_number(schur_entry(&t, i, j), level + d[j] - d[i]));
    bool passed = true;
    for (int left = 0; left < 2 && passed; left++) {
        void *x = vectors_of(&t, left, -1), *y = vectors_of(&graded, left, -1);
        for (int64_t k = 0; k < n && passed; k += order_of_pivot(&t, k))
            passed =
                is_graded_vector(&t, k, column(&t, x, k), column(&t, y, k), d, left ? 1 : -1) &&
                (k % 8 != 0 || has_its_bits_alone(&graded, left, y, k));
        free(x);
        free(y);
    }
    free(d);
    free(t.t);
    free(graded.t);
    return passed || tap_fail("order %" PRId64 ", seed %#" PRIx64, n, seed);
}

int main(void)
{
    const int64_t count = 2 * setting("BLATRS_TEST_SYSTEMS", 48);
    EACH_PRECISION (p) {
        tap_ok(rows_far_apart(p), "%c: rows at both ends of the range", p->letter);
        tap_ok(selected_beyond_a_pair(p), "%c: a selected vector in wide arithmetic", p->letter);
        if (!p->is_complex) {
            tap_ok(subnormal_entry_of_block(p), "%c: a subnormal entry of a block", p->letter);
            tap_ok(wide_right_hand_side(p), "%c: a pair's right-hand side beyond the range",
                   p->letter);
            tap_ok(subnormal_difference(p), "%c: a subnormal difference of eigenvalues", p->letter);
        }
        bool passed = true;
        for (int64_t i = 0; i < count && passed; i++)
            passed =
                survives_grading(p, (uint64_t)setting("BLATRS_TEST_SEED", 0) << 40 | (uint64_t)i);
        tap_ok(passed, "%c: %" PRId64 " graded forms", p->letter, count);
    }
    return tap_done();
}
