# shellcheck shell=sh
# Test Anything Protocol output, and a scratch directory, for test scripts.
results=0 failures=0
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

# check NAME COMMAND...: the command's output is shown only if it fails.
check() {
    check_name=$1
    shift
    results=$((results + 1))
    if ("$@") >"$scratch/check.log" 2>&1; then
        echo "ok - $check_name"
    else
        tail -n 40 "$scratch/check.log" | sed 's/^/# /'
        echo "not ok - $check_name"
        failures=$((failures + 1))
    fi
}

# skip NAME REASON
skip() {
    results=$((results + 1))
    echo "ok - $1 # SKIP $2"
}

skip_all() {
    echo "1..0 # SKIP $1"
    exit 0
}

# The last command of a script, and so its status.
done_testing() {
    echo "1..$results"
    [ "$failures" = 0 ]
}

# must COMMAND...: for what the checks need, such as building a client. A failure ends the script.
must() {
    "$@" >"$scratch/must.log" 2>&1 && return
    tail -n 40 "$scratch/must.log" | sed 's/^/# /'
    echo "Bail out! $* failed"
    exit 1
}

# links COMPILER ARGUMENT...: whether it builds an empty program. Only this may decide to skip a client.
links() {
    compiler=$1
    shift
    echo 'int main(void) { return 0; }' >"$scratch/empty.c"
    $compiler "$scratch/empty.c" "$@" -o "$scratch/empty" 2>/dev/null
}

have() {
    command -v "$1" >/dev/null
}

# same ACTUAL EXPECTED
same() {
    printf 'got:\n%s\nexpected:\n%s\n' "$1" "$2"
    [ "$1" = "$2" ]
}
