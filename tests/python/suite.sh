#!/bin/sh
# The package for Python, as the build has gathered it: its tests, and the examples in its docs.
. "${srcdir:?}/tests/support/tap.sh"

python=${PYTHON:-/usr/bin/python3}
[ -f python/blatrs/_native.abi3.so ] || skip_all "the package was not built (Debian: python3-dev)"
$python -c 'import pytest, scipy, threadpoolctl' 2>/dev/null ||
    skip_all "SciPy, pytest or threadpoolctl is missing (Debian: python3-scipy and so on)"
export PYTHONPATH="$PWD/python" PYTHONDONTWRITEBYTECODE=1

for file in "$srcdir"/tests/python/test_*.py; do
    check "${file##*/}" "$python" -m pytest -q -W error -p no:cacheprovider "$file"
done

is_movable() {
    readelf -d python/blatrs/*.so >"$scratch/dynamic" && ! grep PATH "$scratch/dynamic" | grep -F "$PWD"
}
check "it names no directory of its build" is_movable
done_testing
