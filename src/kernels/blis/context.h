/* The BLIS context that the chosen kernel set runs on. */
#ifndef BLATRS_BLIS_CONTEXT_H
#define BLATRS_BLIS_CONTEXT_H

#include "base/matrix.h"

#include <blis.h>

enum { MOST_PACKED_ROWS = 192 }; /* of A */

/* Once, before the context is used. */
void TYPED(build_context)(void);

/* For this thread's next update. Null stands for the context that BLIS chose. BLIS 0.9 takes no
 * pointers to const. */
cntx_t *TYPED(context)(const struct update *u);

#endif
