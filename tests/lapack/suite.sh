#!/bin/sh
# LAPACK's own test programs, with the drop-in preloaded over the reference LAPACK.
# LAPACK_TEST_DIR is where they, their inputs and that LAPACK are.
. "${srcdir:?}/tests/support/tap.sh"
. "$srcdir/tests/support/libraries.sh"
suite=${LAPACK_TEST_DIR:-/usr/lib/$($CC -print-multiarch)/lapack}
[ -x "$suite/xlintstd" ] || skip_all "LAPACK's test programs are missing (Debian: liblapack-test)"

# passes PROGRAM INPUT ROUTINE...: each routine must be called, and must be blatrs's.
passes() {
    program=$1 input=$2
    shift 2
    cd "$scratch" && rm -f bindings.* || return
    preloaded LD_LIBRARY_PATH="$suite:$suite/../blas" LD_DEBUG=bindings LD_DEBUG_OUTPUT=bindings \
        "$suite/$program" <"$suite/$input" >output || return
    if grep -Ei 'fail|\*\*\*|illegal' output; then
        return 1
    fi
    grep 'passed the tests of the error exits' output && grep 'End of tests' output || return
    for routine; do
        same "$(sed -n "s/.* to \(.*\) \[0\]: .*\`$routine'.*/\1/p" bindings.* | sort -u)" \
            "$drop_in" || return
    done
}

for p in s d c z; do
    check "xlintst$p" passes xlintst$p ${p}test.in ${p}latrs_ ${p}latrs3_
    check "xeigtst$p on nep.in" passes xeigtst$p nep.in ${p}latrs_
    check "xeigtst$p on ${p}ed.in" passes xeigtst$p ${p}ed.in ${p}latrs_
done
done_testing
