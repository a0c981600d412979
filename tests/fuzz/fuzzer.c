/* libFuzzer's way in. */
#include "../support/random.h"
#include "../support/script.h"
#include "judge.h"

#include <stdlib.h>
#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t count);
size_t LLVMFuzzerCustomMutator(uint8_t *bytes, size_t count, size_t most, unsigned seed);
size_t LLVMFuzzerMutate(uint8_t *bytes, size_t count, size_t most);

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t count)
{
    if (!passes_script(bytes, count))
        abort();
    return 0;
}

/* Small mutations seldom make a new stretch of rows, so a third of them draw a whole new end. Every
 * script starts with FUZZ_PREFIX, which narrows the search. */
size_t LLVMFuzzerCustomMutator(uint8_t *bytes, size_t count, size_t most, unsigned seed)
{
    uint64_t random = seed;
    if (one_in(&random, 3)) {
        size_t i = (size_t)random_between(&random, 0, (int64_t)count);
        for (count = (size_t)random_between(&random, (int64_t)i, (int64_t)most); i < count; i++)
            bytes[i] = (uint8_t)random_between(&random, 0, UINT8_MAX);
    } else {
        count = LLVMFuzzerMutate(bytes, count, most);
    }
    const char *text = getenv("FUZZ_PREFIX");
    uint8_t prefix[LONGEST_SCRIPT];
    const size_t length = read_hexadecimal(prefix, text ? text : "");
    memcpy(bytes, prefix, length < count ? length : count);
    return count;
}
