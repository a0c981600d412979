/* The condition of a trial's matrix: op(A) in the 1-norm, whose inverse the trial would apply. */
#ifndef TEST_ESTIMATE_H
#define TEST_ESTIMATE_H

#include "trial.h"

/* The norm of the inverse is between `least` and `most`, allowing for the errors of substitution.
 * Every search finds at least `of_mean`, from the mean of its columns. */
struct condition {
    bool finite, singular;
    long double least, most, of_mean;
    double anorm[1]; /* for factors: a real of the precision, which keeps rcond in range */
    long double norm;
};

struct condition true_condition(const struct trial *t);

struct estimate {
    int result; /* or INFO */
    double rcond[1];
};

/* With the native routine if `library` is null. */
struct estimate estimate_trial(lapack *library, const struct trial *t, const struct condition *c,
                               int threads);
/* Whether the estimate is a lower bound on the norm of the inverse, and at least `least`. */
bool is_estimate(const struct precision *p, const struct condition *c, struct estimate e,
                 long double least);

/* Judges the native estimate and the drop-in's, on one thread and on more. */
bool passes_estimates(const struct trial *t);

#endif
