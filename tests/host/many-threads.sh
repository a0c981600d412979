#!/bin/sh
# A drop-in is a good guest on many threads, whatever the cores. See tests/clients/many-threads.c.
# shellcheck disable=SC2086 # the compiler and its flags are lists of words
. "${srcdir:?}/tests/support/tap.sh"
. "$srcdir/tests/support/libraries.sh"
[ "$CFLAGS" = "${CFLAGS#*-fsanitize=}" ] || skip_all "a sanitizer is no invisible guest itself"
use_drop_in blas
ldd "$drop_in" | grep -q 'libg\?omp' && skip_all "this BLIS brings OpenMP with it"
links "$CC" -lblas || skip_all "there is no libblas to link"

# The reference BLAS, which starts no threads, if it is where Debian keeps it.
stock=/usr/lib/$($CC -print-multiarch)
export LD_LIBRARY_PATH="$stock/blas" OMP_NUM_THREADS=8 OMP_WAIT_POLICY=passive
unset OPENBLAS_NUM_THREADS MKL_NUM_THREADS BLIS_NUM_THREADS
plain=$scratch/plain openmp=$scratch/openmp
must $CC -O1 "$srcdir/tests/clients/many-threads.c" -rdynamic -lblas -lpthread -ldl -o "$plain"
must $CC -O1 $OPENMP_CFLAGS "$srcdir/tests/clients/many-threads.c" -rdynamic -lblas -lpthread -ldl -o "$openmp"

# prints LINE [SETTING...] PROGRAM ARGUMENT...
prints() {
    line=$1
    shift
    output=$(preloaded "$@") && same "$(echo "$output" | tail -n 1)" "$line"
}

# has_threads LEAST MOST [SETTING...] PROGRAM ARGUMENT...
has_threads() {
    least=$1 most=$2
    shift 2
    output=$(preloaded "$@") && echo "$output" && count=$(echo "$output" | sed -n 's/ threads$//p') &&
        [ "$count" -ge "$least" ] && [ "$count" -le "$most" ]
}

for shape in "200 64" "1000 16" "1000 200"; do
    check "threadprivate data outlives solves of $shape" prints "tally 24000" \
        "$openmp" $shape 0 tally solve tally solve tally
done
for setting in BLATRS_NUM_THREADS=2 OPENBLAS_NUM_THREADS=3 BLATRS_NUM_THREADS=12; do
    check "and those with $setting" prints "tally 16000" $setting "$openmp" 1000 200 0 solve tally solve tally
done
check "and those for which the host lowers its count" prints "tally 24000" \
    "$openmp" 1000 200 0 tally default-threads 2 solve default-threads 8 tally \
    default-threads 2 solve default-threads 8 tally
check "and those on more threads than the host has bound" prints "tally 16000" \
    OMP_PROC_BIND=close BLATRS_NUM_THREADS=12 "$openmp" 1000 200 0 tally solve tally
check "a process ends with the last of its own threads" preloaded timeout -s KILL 50 "$plain" 1000 200 0 solve end-main
check "a host's own workers serve" has_threads 8 8 "$openmp" 1000 200 0 tally solve threads

# The setting keeps a drop-in from sparing the threads that it takes for those of a BLAS.
check "64 callers share one pool" has_threads 66 128 BLATRS_NUM_THREADS=64 "$plain" 500 300 64 callers-with-megabytes -1
check "and one team more, with OpenMP" has_threads 66 191 OMP_NUM_THREADS=64 "$openmp" 500 300 64 callers-with-megabytes -1

for host in "$plain" "$openmp"; do
    for most in 17 18 24 40; do
        check "${host##*/}: 16 callers where $most threads are allowed" has_threads 17 $most \
            OMP_NUM_THREADS=16 BLATRS_NUM_THREADS=16 "$host" 500 300 16 most-threads $most callers-with-megabytes -1
    done
done

for variable in OPENBLAS_NUM_THREADS MKL_NUM_THREADS BLIS_NUM_THREADS; do
    for count in 1 3; do
        check "$variable=$count is obeyed" prints "$count threads" $variable=$count "$plain" 1000 200 0 solve threads
    done
done
check "unless blatrs has a setting" prints "4 threads" OPENBLAS_NUM_THREADS=1 BLATRS_NUM_THREADS=4 "$plain" 1000 200 0 solve threads
echo 'int openblas_get_num_threads(void) { return 3; }' >"$scratch/blas.c"
must $CC -shared -fPIC "$scratch/blas.c" -o "$scratch/libopenblas-stand-in.so"
must $CC -O1 "$srcdir/tests/clients/many-threads.c" -Wl,--no-as-needed "$scratch/libopenblas-stand-in.so" -rdynamic -lblas -lpthread -ldl -o "$scratch/asking"
check "and so is what the BLAS says" prints "3 threads" "$scratch/asking" 1000 200 0 solve threads

# at_each_cap FIRST STEP LAST [SETTING...] PROGRAM ARGUMENT...: the cap is the last argument.
at_each_cap() {
    caps=$(seq "$1" "$2" "$3")
    shift 3
    for cap in $caps; do
        preloaded "$@" "$cap" $after_cap || { echo "at $cap MB" && return 1; }
    done
}
after_cap=
for host in "$plain" "$openmp"; do
    check "${host##*/}: 8 callers with little address space" at_each_cap 10 70 1500 BLATRS_NUM_THREADS=8 "$host" 300 400 8 callers-with-megabytes
done
after_cap=solve
check "one caller on 24 threads with little" at_each_cap 200 97 2400 OMP_NUM_THREADS=24 "$openmp" 800 800 0 megabytes
check "the host has ended our workers" at_each_cap 4 8 60 OMP_NUM_THREADS=16 "$openmp" 600 600 0 solve small-region megabytes

for shape in "400 2" "20 20" "100 50" "1000 1" "800 200"; do
    check "a stack of 64 KB holds $shape" preloaded "$plain" $shape 1 callers-with-kilobytes-of-stack 64
done
for host in "$plain" "$openmp"; do
    check "${host##*/}: workers with OMP_STACKSIZE=64K" has_threads 2 8 OMP_STACKSIZE=64K "$host" 1000 200 0 solve threads
done
check "a fork while another thread lists the libraries" preloaded "$plain" 600 600 0 fork solve fork
done_testing
