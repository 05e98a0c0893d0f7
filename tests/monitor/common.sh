# shellcheck shell=bash
# What the monitor's system tests share.

# shellcheck source=tests/support/tap.sh
. "$(dirname "${BASH_SOURCE[0]}")/../support/tap.sh"

printf '\0' >halt.bin

# bare OPTION...: runs a machine that has no disk, stopped at 0x200.
bare() {
    run timeout 120 starvax --headless --memory 1M --load halt.bin@0x200 --start 0x200 \
        --set sp=0x8000 --date 1986-06-01 --speed max --limit 60 "$@"
}

# guest OPTION...: runs the bundled guest.
guest() {
    run timeout 120 starvax --headless --date 1986-06-01 --speed max --limit 600 "$@"
}

# passes NAME MACHINE [OPTION]...: one test, which passes if the script on standard input does.
passes() {
    local name=$1
    shift
    cat >test.script
    "$@" --script test.script
    check "$name" exited 0
}

# printed PATTERN...: each pattern matches a line of the last run's output.
printed() {
    local pattern
    for pattern in "$@"; do
        grep -aEq -- "$pattern" out || {
            echo "no line matches: $pattern"
            return 1
        }
    done
}

# refuses COMMAND PATTERN: one test, which passes if the command is a wrong call with that message.
refuses() {
    bare -e "$1"
    check "refuses: ${1:0:50}" exited 2 err "$2"
}
