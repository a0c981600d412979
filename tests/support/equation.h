/* A Sylvester equation, op(A) X + sign X op(B) = C, and the judges of its answers. */
#ifndef TEST_EQUATION_H
#define TEST_EQUATION_H

#include "bartels_stewart.h"
#include "lapack.h"
#include "schur.h"

/* By columns. By rows, the native solver gets transposed copies. */
struct equation {
    const struct precision *p;
    struct schur a, b;
    blatrs_trans transa, transb;
    int sign;
    bool by_rows;
    void *c;
};

void free_equation(struct equation *e);

/* Free `x` afterwards. */
struct solution {
    int result; /* or INFO */
    void *x;
    double scale[1];
    int64_t exponent; /* from a LAPACK, that of the scale */
};

struct solution solve_equation(const struct equation *e, int threads);
/* `name` is "trsyl" or "trsyl3". */
struct solution solve_equation_by(lapack *library, const char *name, const struct equation *e);

/* The true X, with the errors that substitution at that exponent may make. Free it afterwards. */
struct true_unknown *true_solution(const struct equation *e, int64_t exponent);

bool has_small_sylvester_residual(const struct equation *e, const struct solution *s);
/* The native promise: a normwise residual, with X under Omega and not needlessly scaled. */
bool keeps_normwise_promise(const struct equation *e, const struct solution *s);

/* Judges the native answer and the drop-in's, normwise and entry by entry, and on more threads. */
bool passes_equation(const struct equation *e);

#endif
