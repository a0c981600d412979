/* Complex shifts with a real Schur form: blatrs_?solve_schur, and the judge of its answers. */
#ifndef TEST_RESOLVENT_H
#define TEST_RESOLVENT_H

#include "script.h"

/* The system has the complex precision, B by columns, the shifts and `trans`. Its A is not used. */
struct resolvent {
    struct schur form;
    struct system s;
};

/* It takes the form over. B and the shifts are zeros. */
struct resolvent new_resolvent(struct schur form, blatrs_trans trans, int64_t columns);
struct resolvent scripted_resolvent(struct script *s, const struct precision *p, int64_t most_order,
                                    int64_t most_columns);
void free_resolvent(struct resolvent *r);

struct answer solve_resolvent(const struct resolvent *r, bool by_rows, int threads);
/* By the promises, in long double. The bits must be the same on threads, and beside other columns.
 */
bool passes_resolvent(const struct resolvent *r, bool by_rows);

#endif
