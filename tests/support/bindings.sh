# shellcheck shell=sh disable=SC2154 # drop_in is set before this is read
# For scripts that run other projects' test programs over a drop-in.

# are_bound ROUTINE...: the files bindings.* show that each was called, and is the drop-in's.
are_bound() {
    for routine; do
        echo "$routine"
        same "$(sed -n "s/.* to \(.*\) \[0\]: .*\`$routine'.*/\1/p" bindings.* | sort -u)" \
            "$drop_in" || return
    done
}

# lapack_passes PROGRAM INPUT ROUTINE...
lapack_passes() {
    program=$1 input=$2
    shift 2
    cd "$scratch" && rm -f bindings.* || return
    preloaded LD_LIBRARY_PATH="$suite:$suite/../blas${suite##*lapack}" LD_DEBUG=bindings \
        LD_DEBUG_OUTPUT=bindings "$suite/$program" <"$suite/$input" >output || return
    if grep -Ei 'fail|\*\*\*|illegal|error in' output; then
        return 1
    fi
    grep 'passed the tests of the error exits' output && grep 'End of tests' output &&
        are_bound "$@"
}

# lapack_suite DIRECTORY PACKAGE: LAPACK's test programs, their inputs and the reference LAPACK.
lapack_suite() {
    suite=$1
    [ -x "$suite/xlintstd" ] || skip_all "LAPACK's test programs are missing (Debian: $2)"
    for p in ${TESTED_PRECISIONS:-s d c z}; do
        check "xlintst$p" lapack_passes "xlintst$p" "${p}test.in" "${p}latrs_" "${p}latrs3_" \
            "${p}latbs_" "${p}gecon_" "${p}pocon_" "${p}trcon_" "${p}gbcon_" "${p}pbcon_" "${p}tbcon_" \
            "${p}trtrs_" "${p}getrs_" "${p}potrs_" "${p}tbtrs_" "${p}gbtrs_" "${p}pbtrs_"
        check "xeigtst$p on nep.in" lapack_passes "xeigtst$p" nep.in "${p}trevc_"
        check "xeigtst$p on ${p}ed.in" lapack_passes "xeigtst$p" "${p}ed.in" "${p}trevc3_"
        check "xeigtst$p on ${p}ec.in" lapack_passes "xeigtst$p" "${p}ec.in" "${p}trevc_" \
            "${p}trsyl_" "${p}trsyl3_"
    done
    done_testing
}
