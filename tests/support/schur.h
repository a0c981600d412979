/* Seeded Schur forms, calls of ?trevc and ?trevc3, and residuals of their answers. */
#ifndef TEST_SCHUR_H
#define TEST_SCHUR_H

#include "number.h"

enum form {
    RANDOM_FORM,
    STEEP_FORM, /* 1 to n on the diagonal, and 4n above it */
    GRADED_FORM,
    DEFECTIVE_FORM,
    CLUSTERED_FORM,
    DECAYING_FORM,
    HUGE_FORM,
    TINY_FORM,
    WHOLE_RANGE_FORM,
    FORMS
};

extern const char *const form_names[FORMS];

/* In a real form half of the places are in 2 by 2 blocks. What lies below is NaN. */
struct schur {
    const struct precision *p;
    int64_t order, ldt;
    void *t;
};

struct schur new_schur(const struct precision *p, int64_t order, int64_t padding, enum form form,
                       uint64_t *random);
number schur_entry(const struct schur *t, int64_t i, int64_t j);
/* The first row of the block that holds row k, and the order of the block that starts at k. */
int64_t first_of_pivot(const struct schur *t, int64_t k);
int64_t order_of_pivot(const struct schur *t, int64_t k);

/* Entry i of the vector for the block at k, whose column or pair of columns starts at `v`. */
number vector_entry(const struct schur *t, int64_t k, const void *v, int64_t ldv, int64_t i);
/* max|T x - lambda x| / (max|T| sum|x|), in roundoffs. NaN unless the largest |re| + |im| is 1. */
double eigenvector_residual(const struct schur *t, bool left, int64_t k, const void *v,
                            int64_t ldv);

struct trevc_call {
    void (*function)(void);
    bool blocked, wide; /* ?trevc3 rather than ?trevc; 64-bit integers */
    char side, howmny;
    void *select, *vl, *vr;
    int64_t ldvl, ldvr, mm, m;
    void *work; /* the last n entries, after lwork, serve as RWORK */
    int64_t lwork;
};

/* Returns INFO. */
int64_t call_trevc(const struct schur *t, struct trevc_call *c);

#endif
