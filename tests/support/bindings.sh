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
        case $p in [cz]) stem=${p}he ;; *) stem=${p}sy ;; esac
        check "xlintst$p" lapack_passes "xlintst$p" "${p}test.in" "${p}latrs_" "${p}latrs3_" \
            "${p}latbs_" "${p}gecon_" "${p}pocon_" "${p}trcon_" "${p}gbcon_" "${p}pbcon_" "${p}tbcon_" \
            "${p}trtrs_" "${p}getrs_" "${p}potrs_" "${p}tbtrs_" "${p}gbtrs_" "${p}pbtrs_" \
            "${p}gttrs_" "${p}pttrs_" "${p}gtcon_" \
            "${p}sytrs_" "${p}sytrs2_" "${p}sycon_" "${stem}trs_" "${stem}trs2_" "${stem}con_"
        check "xeigtst$p on nep.in" lapack_passes "xeigtst$p" nep.in "${p}trevc_"
        check "xeigtst$p on ${p}ed.in" lapack_passes "xeigtst$p" "${p}ed.in" "${p}trevc3_"
        check "xeigtst$p on ${p}ec.in" lapack_passes "xeigtst$p" "${p}ec.in" "${p}trevc_" \
            "${p}trsyl_" "${p}trsyl3_"
    done
    done_testing
}

# blas_passes PROGRAM INPUT ROUTINE: the Fortran programs report in a file, and those for C do not.
blas_passes() {
    cd "$scratch" && rm -f bindings.* ./*.out || return
    preloaded LD_LIBRARY_PATH="$blas" LD_DEBUG=bindings LD_DEBUG_OUTPUT=bindings "$blas/$1" \
        <"$blas/$2" >report.out || return
    if grep -E 'FAIL|\*\*\*|SUSPECT|FATAL' ./*.out; then
        return 1
    fi
    grep -i "${3%_} *passed the tests of error-exits" ./*.out &&
        grep -i "${3%_} *passed the.* computational tests" ./*.out && are_bound "$3"
}

# blas_suite DIRECTORY PACKAGE: the directory is LAPACK's, and that of the BLAS lies beside it.
blas_suite() {
    suite=$1 blas=$1/../blas${1##*lapack}
    [ -x "$blas/xblat3d" ] || skip_all "the BLAS's test programs are missing (Debian: $2)"
    for p in ${TESTED_PRECISIONS:-s d c z}; do
        check "xblat2$p" blas_passes "xblat2$p" "${p}blat2.in" "${p}trsv_"
        check "xblat3$p" blas_passes "xblat3$p" "${p}blat3.in" "${p}trsm_"
        check "x${p}cblat2" blas_passes "x${p}cblat2" "${p}in2" "cblas_${p}trsv"
        check "x${p}cblat3" blas_passes "x${p}cblat3" "${p}in3" "cblas_${p}trsm"
        if [ -x "$suite/xlintst$p" ]; then
            check "xlintst$p" lapack_passes "xlintst$p" "${p}test.in" "${p}trsm_" "${p}trsv_"
        else
            skip "xlintst$p" "LAPACK's test programs are missing"
        fi
    done
    done_testing
}
