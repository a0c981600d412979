/* Test Anything Protocol output. Results have no numbers, so that runs can be concatenated. */
#ifndef TEST_TAP_H
#define TEST_TAP_H

#include <stdbool.h>
#include <stdint.h>

#define COUNT(array) ((int)(sizeof(array) / sizeof *(array)))

__attribute__((format(printf, 2, 3))) bool tap_ok(bool passed, const char *format, ...);
void tap_skip(const char *name, const char *reason);
/* Prints a diagnostic and returns false, for `return tap_fail(...)` in a check. */
__attribute__((format(printf, 1, 2))) bool tap_fail(const char *format, ...);
/* Prints the plan, and returns main's result, which is a failure if any test has failed. */
int tap_done(void);

/* A number from the environment. */
int64_t setting(const char *name, int64_t otherwise);
/* Zeroed memory, or the end of the test. */
void *allocate(int64_t count, int64_t size);

#endif
