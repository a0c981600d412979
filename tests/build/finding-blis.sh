#!/bin/sh
# Runs configure on prefixes that hold this build's BLIS under each name that BLIS installs.
. "${srcdir:?}/tests/support/tap.sh"
. "$srcdir/tests/support/libraries.sh"
configure=$(cd "$srcdir" && pwd)/configure
archive=$(sed -n 's/^BLIS_LINK = -Wl,\([^,]*\.a\),.*/\1/p' Makefile)
includes=$(sed -n 's/^BLIS_CPPFLAGS = //p' Makefile)

# shellcheck disable=SC2086 # lists of words
header=$(echo '#include <blis.h>' | $CC $includes -M -xc - | tr ' ' '\n' | grep '/blis\.h$' | tail -n 1)

# embeds NAME OPTION: configure takes libNAME.a from the prefix that the option leads it to, and names
# it to static clients. The header forwards to another, as in conda-forge.
embeds() (
    prefix=$scratch/$1
    mkdir -p "$prefix/lib" "$prefix/include/blis" && cp "$header" "$prefix/include/blis" &&
        echo '#include <blis/blis.h>' >"$prefix/include/blis.h" &&
        ln -s "$archive" "$prefix/lib/lib$1.a" && cd "$prefix" && "$configure" "$2" --without-mpi >&2 &&
        grep -qF "BLIS_LINK = -Wl,$prefix/lib/lib$1.a," Makefile &&
        make -s blatrs.pc && grep -qF -- "-L$prefix/lib -l$1 " blatrs.pc
)

for name in blis blis-mt; do
    if [ -z "$archive" ]; then
        skip "configure finds lib$name.a" "this build links a shared BLIS"
    elif [ -f "$srcdir/config.status" ]; then
        skip "configure finds lib$name.a" "a tree configured in place allows no second build"
    else
        [ $name = blis ] && option=CPPFLAGS=-I../blis/include || option=--with-blis=$scratch/$name
        check "configure finds lib$name.a" embeds $name "$option"
    fi
done

# As Fedora installs it.
takes_shared_blis() (
    prefix=$scratch/shared
    mkdir -p "$prefix/lib64" && ln -s "${archive%.a}.so" "$prefix/lib64" && cd "$prefix" &&
        "$configure" --with-blis="$prefix" CPPFLAGS="$includes" --without-mpi | grep 'BLIS  *shared'
)

refuses_another_header() (
    mkdir "$scratch/other" && cd "$scratch/other" &&
        sed 's/\(define BLIS_INT_TYPE_SIZE  *\)64/\132/' "$header" >blis.h &&
        "$configure" --with-blis-includedir="$PWD" --with-blis-libdir="${archive%/*}" 2>&1 |
        grep 'error:.*different builds'
)

refuses_x87() {
    cd "$scratch" || return
    for unit in 387 both; do
        "$configure" CFLAGS=-mfpmath=$unit 2>&1 | grep 'error:.*-mfpmath=sse' || return
    done
}

if [ -f "${archive%.a}.so" ] && [ ! -f "$srcdir/config.status" ]; then
    check "configure takes a shared BLIS where there is no archive" takes_shared_blis
    check "it refuses the header of a BLIS with other integers" refuses_another_header
    [ "$(uname -m) ${CC##* }" != "x86_64 gcc" ] || check "it refuses excess precision" refuses_x87
fi
done_testing
