# shellcheck shell=bash
# Helpers for system tests. A test sources this file, runs in a scratch folder that is removed
# at exit, reports with `check`, and ends with `finish`.

SOURCE=${SOURCE:-$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)}
BUILD=${BUILD:-$SOURCE/build}
PATH=$BUILD:$PATH
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch" || exit 1
# No test may touch the user's own history or caches.
export XDG_STATE_HOME=$scratch/.state
test_count=0
failure_count=0

# run COMMAND...: leaves its standard output in ./out, its errors in ./err, its status in $status.
run() {
    status=0
    "$@" >out 2>err </dev/null || status=$?
}

# check NAME COMMAND...: one test, which passes if the command succeeds.
check() {
    local name=$1
    shift
    test_count=$((test_count + 1))
    if "$@" >.check-output 2>&1; then
        echo "ok $test_count - $name"
    else
        failure_count=$((failure_count + 1))
        echo "not ok $test_count - $name"
        tail -n 25 .check-output out err 2>/dev/null | cat -v | sed 's/^/# /'
    fi
}

# skip NAME REASON
skip() {
    test_count=$((test_count + 1))
    echo "ok $test_count - $1 # SKIP $2"
}

# exited STATUS [FILE PATTERN]: the last `run` ended with STATUS, and FILE matches PATTERN.
exited() {
    echo "exit status $status, expected $1"
    [ "$status" = "$1" ] && { [ $# = 1 ] || grep -aEq -- "$3" "$2"; }
}

finish() {
    echo "1..$test_count"
    [ "$failure_count" = 0 ]
}
