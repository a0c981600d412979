#!/bin/sh
# The README's example compiles, and prints what the README says.
. "${srcdir:?}/tests/support/tap.sh"
. "$srcdir/tests/support/libraries.sh"

# The first block of code in a language.
block() {
    awk -v fence="\`\`\`$1" 'inside && /^```/ { exit } inside; $0 == fence { inside = 1 }' \
        "$srcdir/README.md"
}

block c >"$scratch/example.c"
check "it compiles" client "$CC" -Wall -Wextra -Werror "$scratch/example.c" -lblatrs
check "its output is as shown" same "$("$scratch/client")" "$(block text | grep . || echo none)"
done_testing
