/* libFuzzer's way in. */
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

/* Every script starts with FUZZ_PREFIX, which narrows the search. */
size_t LLVMFuzzerCustomMutator(uint8_t *bytes, size_t count, size_t most, unsigned seed)
{
    (void)seed;
    count = LLVMFuzzerMutate(bytes, count, most);
    const char *text = getenv("FUZZ_PREFIX");
    uint8_t prefix[LONGEST_SCRIPT];
    const size_t length = read_hexadecimal(prefix, text ? text : "");
    memcpy(bytes, prefix, length < count ? length : count);
    return count;
}
