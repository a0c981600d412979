#!/bin/sh
# A host behaves the same with a drop-in preloaded as without. See tests/clients/host.c for its steps.
# shellcheck disable=SC2086 # the compiler and its flags are lists of words
. "${srcdir:?}/tests/support/tap.sh"
. "$srcdir/tests/support/libraries.sh"
clients=$srcdir/tests/clients
host=$scratch/host
module=$scratch/openmp.so
[ "$CFLAGS" = "${CFLAGS#*-fsanitize=}" ] || skip_all "a sanitizer is no invisible guest itself"
ldd "$drop_in" "$libraries"/libblatrs-core-blis*.so 2>/dev/null | grep -q 'libg\?omp' && skip_all "this build loads OpenMP at once"

# Reference LAPACK, which starts no threads, if it is where Debian keeps it.
stock=/usr/lib/$($CC -print-multiarch)
export LD_LIBRARY_PATH="$stock/lapack:$stock/blas" OMP_NUM_THREADS=2
unset OPENBLAS_NUM_THREADS MKL_NUM_THREADS BLIS_NUM_THREADS

# build_host FILE ARGUMENT...
build_host() {
    file=$1
    shift
    must $CC "$clients/host.c" -rdynamic -Wl,--no-as-needed "$@" -llapack -ldl -o "$file"
}

# odd_module NAME ARGUMENT...
odd_module() {
    name=$1
    shift
    must $CC -shared -fPIC "$clients/odd-modules.c" "$@" -lpthread -ldl -o "$scratch/$name"
}

links "$CC" -llapack || skip_all "there is no liblapack to link"
build_host "$host"
must $CC $OPENMP_CFLAGS -shared -fPIC "$clients/openmp-module.c" -o "$module"

# unnoticed [SETTING...] PROGRAM STEP...
unnoticed() {
    plain=$(env "$@" 2>&1) && guest=$(preloaded "$@" 2>&1) && same "$guest" "$plain"
}

# ends_with LINE [SETTING...] PROGRAM STEP...
ends_with() {
    line=$1
    shift
    output=$(preloaded "$@") && same "$(echo "$output" | tail -n 1)" "$line"
}

odd_module tls.so -DSTATIC_TLS
for library in lapack lapack64 blas blas64 scalapack; do
    [ -f "$libraries/libblatrs-$library.so" ] || continue
    use_drop_in $library
    check "$library: errno, affinity, threads and OpenMP are as they were" \
        unnoticed OMP_PROC_BIND=true "$host" errno surroundings threads runtimes
    check "$library: nothing is printed" unnoticed OMP_DISPLAY_ENV=true OMP_NUM_THREADS= true
    check "$library: there is as much static TLS to spare" unnoticed "$host" "$scratch/tls.so:run"
done
use_drop_in lapack

check "small solves load no OpenMP" unnoticed OMP_DISPLAY_ENV=true "$host" 8 64 100 threads runtimes
check "a late OMP_NUM_THREADS counts" unnoticed "$host" 64 OMP_NUM_THREADS=5 "$module:default_threads"
check "a large solve pins nothing, and brings no OpenMP into sight" \
    unnoticed OMP_PROC_BIND=true "$host" 600 surroundings
check "a large solve obeys OMP_NUM_THREADS" ends_with "4 threads" OMP_NUM_THREADS=4 "$host" 600 threads
check "and the host's omp_set_num_threads" ends_with "3 threads" "$host" "$module:ask_for_three" 600 threads

for order in 64 600; do
    check "after a solve of order $order, children run OpenMP" unnoticed "$host" $order \
        fork "$module:numbers_seen" 600 end fork 600 "$module:numbers_seen" end 600
    check "and have threads for their solves" ends_with "2 threads" "$host" $order fork 600 threads end
done
check "the parent has threads again" ends_with "2 threads" "$host" 600 fork end 600 threads
check "the host's own workers outlast a fork" unnoticed "$host" "$module:count_visits" 600 \
    fork 600 end "$module:count_visits"
check "a child of the host's own region solves" unnoticed "$host" "$module:numbers_seen" fork 600 end

odd_module threads.so -DODD_THREADS
check "a solve is no cancellation point" unnoticed "$host" "$scratch/threads.so:solve_when_cancelled"
check "a pinned caller does not lower OpenMP's default" unnoticed env -u OMP_NUM_THREADS "$host" \
    "$scratch/threads.so:solve_when_pinned" "$module:default_threads"
check "our workers are known though another thread ends" unnoticed "$host" \
    "$scratch/threads.so:solve_as_thread_ends" fork "$module:numbers_seen" end
static_runtime=$($CC -print-file-name=libgomp.a)
if [ -f "$static_runtime" ]; then
    build_host "$scratch/static-host" "$clients/openmp-module.c" $OPENMP_CFLAGS "$static_runtime" -Wl,--as-needed
    check "a runtime that is linked into the host is noticed" \
        unnoticed "$scratch/static-host" :numbers_seen fork 600 end
else
    skip "a runtime that is linked into the host is noticed" "there is no static libgomp"
fi

mkdir "$scratch/newer"
odd_module newer/libgomp.so.1 -DNEWER_RUNTIME -Wl,-soname,libgomp.so.1
odd_module needy.so -DNEEDS_NEWER_RUNTIME "$scratch/newer/libgomp.so.1" -Wl,-rpath,"$scratch/newer"
check "a module gets the libgomp on its run path, and a solve does without" \
    unnoticed "$host" 64 "$scratch/needy.so:run" 600
if links clang -fopenmp; then
    must clang -fopenmp -shared -fPIC "$clients/openmp-module.c" -o "$scratch/llvm.so"
    check "a module on LLVM's runtime keeps it" unnoticed "$host" 600 "$scratch/llvm.so:numbers_seen"
else
    skip "a module on LLVM's runtime keeps it" "there is no Clang with OpenMP"
fi

odd_module plug-in.so
odd_module opener.so -DOPENS_PLUG_IN="\"$scratch/plug-in.so\""
build_host "$scratch/opening-host" "$scratch/opener.so"
check "a constructor waits for a thread that calls LAPACK" unnoticed "$scratch/opening-host" 600

odd_module libcompress.so -DHUGE_TLS=9000000
build_host "$scratch/heavy-host" "$scratch/libcompress.so"
check "a host with huge thread-local storage" unnoticed "$scratch/heavy-host" 600
check "has threads if their stacks hold it" ends_with "2 threads" OMP_STACKSIZE=32M "$scratch/heavy-host" 600 threads
check "a library's name is not taken for a runtime's" \
    unnoticed OMP_STACKSIZE=32M OMP_PROC_BIND=true "$scratch/heavy-host" 600 surroundings

odd_module leaver.so -DCHANGES_DIRECTORY
build_host "$scratch/leaving-host" "$scratch/leaver.so"

# Each file lies in a directory of its own, and the first is preloaded through links to them all.
works_when_moved() {
    cd "$scratch" && mkdir links || return
    for file in "$drop_in" "$libraries"/libblatrs-core-*[0-9].so; do
        name=${file##*/}
        mkdir "for-$name" && cp "$file" "for-$name" && ln -s "../for-$name/$name" links || return
    done
    preload=links/${drop_in##*/}
    ends_with "2 threads" "$scratch/leaving-host" 600 threads
}
check "a relative path, links, and a constructor that changes directory" works_when_moved

check "a Sylvester equation with no memory to spare" unnoticed "$host" no-memory

# reports TEXT SETTING STEP...
reports() {
    text=$1 setting=$2
    shift 2
    same "$(preloaded BLATRS_VERBOSE="$setting" "$host" "$@" 2>&1 >/dev/null |
        sed 's/^blatrs: host\[[0-9]*\]: //' | tr '\n' ';')" "$text"
}
strips="the plain tier (strips) finished"
check "BLATRS_VERBOSE counts calls and columns" reports \
    "dtrtrs_ is in use;dtrtrs_ was called 3 times;$strips 27 columns;" 1 8 9 10
check "it says so if there were none" reports "no routine was called;" 1
check "a child counts its own" reports \
    "dtrtrs_ is in use;dtrtrs_ is in use;dtrtrs_ was called 1 time;$strips 8 columns;dtrtrs_ was called 2 times;$strips 16 columns;" \
    1 8 8 fork 8 end
check "0 turns it off" reports "" 0 8
done_testing
