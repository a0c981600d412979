/* Which tiers finish the columns of a call, as BLATRS_VERBOSE counts them. */
#ifndef TEST_TIERS_H
#define TEST_TIERS_H

#include <stdbool.h>

enum { LONGEST_REPORT = 1024 };

/* Makes the call in a process of its own, so this one must not have called the library. "the plain
 * tier (strips) finished 7 columns" becomes "(strips) 7; ". Threads finish in any order, and so
 * may those. Returns false if the call has not ended well. */
bool report_tiers(char report[LONGEST_REPORT], void (*call)(const void *), const void *argument);

#endif
