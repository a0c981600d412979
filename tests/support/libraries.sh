# shellcheck shell=sh disable=SC2154 # srcdir and scratch are set before this is read
# For scripts that use the shared libraries of the build tree, as a client would.
libraries=$PWD/.libs
[ -f "$libraries/libblatrs.so" ] || skip_all "this build has no shared libraries"
[ -z "$TEST_RUNNER" ] || skip_all "this is a cross build"

# use_drop_in NAME. AddressSanitizer's runtime must be the first library of a process.
use_drop_in() {
    drop_in=$libraries/libblatrs-$1.so
    preload="$(ldd "$drop_in" | awk '$1 ~ /^libasan/ { printf "%s ", $3 }')$drop_in"
}
use_drop_in lapack

# client COMPILER SOURCE ARGUMENT...: builds $scratch/client.
client() {
    compiler=$1
    shift
    # shellcheck disable=SC2086 # these are lists of words
    $compiler $CFLAGS -I"$srcdir/include" -L"$libraries" -Wl,-rpath,"$libraries" "$@" \
        -o "$scratch/client"
}

preloaded() {
    env LD_PRELOAD="$preload" ASAN_OPTIONS=detect_leaks=0 "$@"
}
