/* The true solution of a system, by substitution in long double with an unbounded exponent. */
#ifndef TEST_REFERENCE_H
#define TEST_REFERENCE_H

#include "product.h"

/* How an entry depends on a NaN, an infinity or a zero pivot. Through a pivot of order 2, that can
 * leave any value. */
enum taint { UNTAINTED, THROUGH_ZERO, UNDEFINED, TAINTED };

/* An entry of the true solution, and of inv(M) |b|, where M is the comparison matrix. The second
 * bounds the error of substitution, and is the modulus of the first if nothing cancels. Both are
 * times 2^exponent, which moves only in large steps. They leave out what taints the entry. */
struct reference {
    number x;
    long double bound;
    int64_t exponent;
    enum taint taint;
};

/* A triangle by rows, each from its first entry that is not zero. */
struct factor {
    number *t;
    long double *modulus;
    int64_t *first;
    int64_t band; /* a solver multiplies nothing beyond it */
};

/* A pivot of D in L D L^T. One of order 1 is `entry[0][0]`, which is also its determinant. */
struct block_pivot {
    int64_t size;
    number entry[2][2], determinant;
};

/* Vectors are in the order of the first factor, and the second runs the other way. */
struct triangles {
    int64_t order;
    int count;
    struct factor factor[2];
    bool finite, singular;
    /* Null, or the D between the two, with each pivot at its first row. The triangles are then true
     * ones, for P A P^T. */
    struct block_pivot *d;
};

/* Of column 0, which a narrow band does not store. */
static inline int64_t row_start(const struct factor *f, int64_t i)
{
    return i <= f->band ? i * (i + 1) / 2 : f->band * (2 * i + 1 - f->band) / 2;
}

static inline int64_t place(const struct triangles *t, int factor, int64_t i)
{
    return factor == 0 ? i : t->order - 1 - i;
}

/* `product` may be null. */
struct triangles new_triangles(const struct system *first, const struct product *product);
void free_triangles(struct triangles *t);
/* For a single triangle. */
void shift_pivots(struct triangles *t, const struct system *s, number shift);

void solve_exactly(const struct triangles *t, const number *b, struct reference *x);
/* The roundings that lie between b and x are those of so many triangles. */
static inline int stages_of(const struct triangles *t)
{
    return t->d ? 4 : t->count;
}

/* The error of substitution is at most this times the bound. */
long double substitution_tolerance(const struct precision *p, const struct triangles *t);

#endif
