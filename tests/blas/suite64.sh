#!/bin/sh
# The same programs as built with 64-bit integers, over libblatrs-blas64. Only the integers
# differ, so one real precision and one complex one are enough.
. "${srcdir:?}/tests/support/tap.sh"
. "$srcdir/tests/support/libraries.sh"
. "$srcdir/tests/support/bindings.sh"
use_drop_in blas64
: "${TESTED_PRECISIONS:=d c}"
blas_suite "${LAPACK64_TEST_DIR:-/usr/lib/$($CC -print-multiarch)/lapack64}" libblas64-test
