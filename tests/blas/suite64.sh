#!/bin/sh
# The same programs as built with 64-bit integers, over libblatrs-blas64.
. "${srcdir:?}/tests/support/tap.sh"
. "$srcdir/tests/support/libraries.sh"
. "$srcdir/tests/support/bindings.sh"
use_drop_in blas64
blas_suite "${LAPACK64_TEST_DIR:-/usr/lib/$($CC -print-multiarch)/lapack64}" libblas64-test
