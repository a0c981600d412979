#!/bin/sh
# LAPACK's own test programs, with the drop-in preloaded over the reference LAPACK.
. "${srcdir:?}/tests/support/tap.sh"
. "$srcdir/tests/support/libraries.sh"
. "$srcdir/tests/support/bindings.sh"
lapack_suite "${LAPACK_TEST_DIR:-/usr/lib/$($CC -print-multiarch)/lapack}" liblapack-test
