#!/bin/sh
# installing.sh SOURCE: pip builds and installs the package, for a clean environment elsewhere. That
# is a whole build, so `make check` leaves it to .ci/run.
source=$(cd "$1" && pwd)
. "$source/tests/support/tap.sh"
unset LD_LIBRARY_PATH PYTHONPATH
cd "$scratch" || exit
${PYTHON:-/usr/bin/python3} -m venv --system-site-packages environment || exit

pip() {
    environment/bin/python -m pip --no-cache-dir --disable-pip-version-check "$@" --no-index --no-build-isolation
}

# is_refused_for PACKAGE VARIABLE VALUE
is_refused_for() {
    export "$2=$3"
    ! pip install "$source" >output 2>&1 && grep "[Ii]nstall.*$1" output
}
check "a missing compiler is named" is_refused_for gcc CC no-such-compiler
check "a missing BLIS is named" is_refused_for libblis-dev BLATRS_CONFIGURE_FLAGS "--with-blis-libdir=$scratch"

origin=$source
[ -d "$source/.git" ] && origin=git+file://$source
check "a wheel is built" pip wheel --no-deps "$origin"
check "it installs" pip install blatrs-*.whl
check "it carries BLIS's notice" grep -q "University of Texas" environment/lib/*/*/blatrs-*/NOTICE
check "it passes the tests" environment/bin/python -m pytest -q -W error -p no:cacheprovider "$source/tests/python"
check "it names no directory of its build" \
    same "$(find environment -path '*/blatrs/*.so' -exec readelf -d {} + | sed -n 's/.*PATH.*\[\(.*\)\]/\1/p' | sort -u)" "\$ORIGIN"
done_testing
