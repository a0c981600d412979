/* A seeded system for any of the solves. */
#ifndef TEST_TRIAL_H
#define TEST_TRIAL_H

#include "generate.h"
#include "product.h"

enum routine_kind { TRIANGLE, BAND, SHIFTED, FACTORS, BAND_FACTORS, ROUTINE_KINDS };

struct trial {
    struct system s;
    struct product product;
    bool has_factors;
};

struct variant variant_for(enum routine_kind routine, int64_t index, bool *cholesky);
/* Fills the system, and takes it over. */
struct trial new_trial(struct system s, enum routine_kind routine, bool cholesky, enum kind kind,
                       uint64_t *random);
void free_trial(struct trial *t);

#endif
