/* A seeded system for any of the solves. */
#ifndef TEST_TRIAL_H
#define TEST_TRIAL_H

#include "generate.h"
#include "lapack.h"
#include "product.h"

enum routine_kind { TRIANGLE, BAND, SHIFTED, FACTORS, BAND_FACTORS, INDEFINITE, ROUTINE_KINDS };

struct trial {
    struct system s;
    struct product product;
    bool has_factors;
    bool unscaled; /* it goes to the drop-in's routine that has no scale */
    /* Null, or the call of the BLAS that stands for that routine. */
    struct answer (*by_blas)(const struct system *s);
};

struct variant variant_for(enum routine_kind routine, int64_t index, bool *cholesky);
/* Fills the system, and takes it over. */
struct trial new_trial(struct system s, enum routine_kind routine, bool cholesky, enum kind kind,
                       uint64_t *random);
void free_trial(struct trial *t);

/* Calls ?trtrs, ?getrs or their like. The result is INFO. */
struct answer solve_by_lapack(lapack *library, const struct trial *t);

/* Judges the answer by the oracle. Its bits must stay the same on each count of threads, in any
 * position, and beside other columns. This overwrites B. */
bool passes_trial(const struct trial *t, int fewest_threads, int most_threads, uint64_t *random);

#endif
