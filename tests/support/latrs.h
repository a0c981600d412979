/* Calls the drop-in on a column-major, left-side system. */
#ifndef TEST_LATRS_H
#define TEST_LATRS_H

#include "lapack.h"

enum routine { LATRS, LATRS3, LATRS_64, LATRS3_64, ROUTINES };

struct latrs_call {
    enum routine routine;
    char uplo, trans, diag, normin;
    int64_t n, nrhs, lda, ldx, lwork;
    void *a, *x, *scale, *cnorm, *work;
};

struct latrs_call latrs_call_for(const struct system *s, enum routine routine,
                                 const struct answer *answer, void *cnorm, void *work);
/* Returns INFO. The routines for one vector ignore nrhs, ldx and the workspace. */
int64_t call_latrs(const struct precision *p, const struct latrs_call *c);

/* Solves every column, one by one if the routine takes one. The result is INFO. */
struct answer solve_by_latrs(const struct system *s, enum routine routine, void *cnorm);
/* The same in any library, by ?latrs3 if `blocked`, and else by ?latrs or ?latbs. */
struct answer solve_with_scale(lapack *library, const struct system *s, bool blocked);
/* LAPACK reports no result, nor an exponent whose scale is 0. The oracle gets those from the native
 * interface, and checks them too. */
bool latrs_keeps_promises(const struct system *s, struct answer *answer);

/* The variants that LAPACK has. */
enum { LAPACK_VARIANTS = 12 };

static inline struct variant lapack_variant(int64_t index)
{
    return variant_number((int)(index % 6 + index / 6 % 2 * NON_UNIT_VARIANTS));
}

#endif
