#!/bin/sh
# The BLAS's own test programs and LAPACK's, with the drop-in preloaded over the reference BLAS.
. "${srcdir:?}/tests/support/tap.sh"
. "$srcdir/tests/support/libraries.sh"
. "$srcdir/tests/support/bindings.sh"
use_drop_in blas
blas_suite "${LAPACK_TEST_DIR:-/usr/lib/$($CC -print-multiarch)/lapack}" libblas-test
