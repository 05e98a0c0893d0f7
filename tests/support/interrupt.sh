# shellcheck shell=bash
# Runs a command that writes a file again and again, each time killed at one of its system calls,
# or with that call failing. strace does both. Source this after tap.sh.

changing_calls='/^(p?writev?(64)?|f(data)?sync|ftruncate(64)?|fallocate|copy_file_range|(rename|link)(at2?)?)$'
# How many of a command's calls are tried, and what chooses them.
POINTS=${POINTS:-8}
SEED=${SEED:-1}

# traced OPTION... COMMAND...: the leak checker cannot work under a tracer.
traced() {
    status=0
    (ASAN_OPTIONS=${ASAN_OPTIONS:-}:detect_leaks=0 strace -qq -o .calls -e "trace=$changing_calls" \
        "$@" >out 2>err </dev/null || exit) 2>/dev/null || status=$?
}

can_interrupt() {
    strace -qq -o /dev/null true 2>/dev/null
}

# fingerprint FILE: what must be the same. Redefine it where two whole runs differ, as by a date.
fingerprint() {
    cksum <"$1"
}

state_of() {
    if [ -e "$1" ]; then fingerprint "$1"; else echo absent; fi
}

put_back() {
    rm -f "$1"
    [ ! -e .old ] || cp --sparse=always .old "$1"
}

# Prints "CALL N" for the Nth call of that name: the last three, where the file is put in place,
# and a seeded choice of the others. Writes to standard output and error are not the file's.
choose_points() {
    awk -F'[(,]' '/^[a-z0-9_]+\(/ { n = ++count[$1]; if ($2 != 1 && $2 != 2) print $1, n }' .calls >.points
    tail -n 3 .points
    head -n -3 .points | awk -v seed="$SEED" 'BEGIN { srand(seed) } { print rand(), $0 }' |
        sort -n | head -n "$((POINTS - 3))" | cut -d' ' -f2-
}

# all_or_nothing FILE COMMAND...: wherever the command is killed or a call of its fails, FILE is
# as it is now (or still absent), or as a whole run leaves it. A failure that kept the new
# contents from it gives a message and status 2. In the end FILE is as it is now.
all_or_nothing() {
    local file=$1 old new call number fault found tried=0
    shift
    rm -f .old
    [ ! -e "$file" ] || cp --sparse=always "$file" .old
    old=$(state_of "$file")
    traced "$@"
    new=$(state_of "$file")
    if [ "$status" != 0 ] || [ "$new" = "$old" ]; then
        echo "left alone, it ends with status $status, or does not change $file"
        return 1
    fi
    choose_points >.chosen
    while read -r call number; do
        for fault in signal=KILL error=ENOSPC; do
            put_back "$file"
            traced -e "inject=$call:$fault:when=$number" "$@"
            found=$(state_of "$file")
            echo "$fault at $call number $number: status $status"
            [ "$found" = "$old" ] || [ "$found" = "$new" ] || return 1
            [ "$fault" = signal=KILL ] || [ "$found" = "$new" ] || exited 2 err . || return 1
            tried=$((tried + 1))
        done
    done <.chosen
    put_back "$file"
    [ "$tried" != 0 ]
}
