/* Calls the drop-in on a column-major, left-side system. */
#ifndef TEST_LATRS_H
#define TEST_LATRS_H

#include "system.h"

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

#endif
