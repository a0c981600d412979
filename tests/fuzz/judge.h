/* What the fuzzer and the replay of its corpus do with each input. */
#ifndef FUZZ_JUDGE_H
#define FUZZ_JUDGE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* The bytes choose a routine, a precision and a problem. A fault is explained on standard output.
 */
bool passes_script(const uint8_t *bytes, size_t count);

#endif
