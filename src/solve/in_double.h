/* Single precision recovers in double. A column that the sweeps cannot vouch for has mostly run out
 * of range by a few bits, and the same solve in double has hundreds to spare. It works on a copy of
 * the factors, and takes the place of the wide tier where the route allows that memory.
 *
 * Views, problems and equations hold only integers and pointers, and so have one layout in every
 * precision. A *promoted* one is that of a single precision, with pointers to doubles. */
#ifndef BLATRS_IN_DOUBLE_H
#define BLATRS_IN_DOUBLE_H

#include "solve/problem.h"
#include "tiers/wide/wide.h"

/* Makes T a view of its copy in `room`, which holds reals_of_copy. */
void TYPED(promote_triangle)(struct triangle *t, double *room);

/* The problem's factors, for any number of threads to solve with; or null. Free it afterwards. */
struct promoted;
struct promoted *TYPED(promote_factors)(const struct problem *p);

/* As the wide tier does with each factor in turn, but it leaves the rows in the order of the first.
 * Returns false, and changes nothing, if it has no memory. */
bool TYPED(solve_in_double)(const struct problem *p, struct promoted *promoted,
                            struct wide_column *columns, int64_t count);

/* The other side, in double. The surveys are its own, in SURVEY_BYTES that start as zeros. */
enum { SURVEY_BYTES = 4 * CACHE_LINE };
int DOUBLE_TYPED(solve_promoted)(const void *problem, void *surveys);

#endif
