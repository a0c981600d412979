#!/bin/sh
# The same programs as built with 64-bit integers, over libblatrs-lapack64. Only the integers
# differ, so one real precision and one complex one are enough.
. "${srcdir:?}/tests/support/tap.sh"
. "$srcdir/tests/support/libraries.sh"
. "$srcdir/tests/support/bindings.sh"
use_drop_in lapack64
: "${TESTED_PRECISIONS:=d c}"
lapack_suite "${LAPACK64_TEST_DIR:-/usr/lib/$($CC -print-multiarch)/lapack64}" liblapack64-test
