/* libFuzzer's way in. */
#include "judge.h"

#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t count);

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t count)
{
    if (!passes_script(bytes, count))
        abort();
    return 0;
}
