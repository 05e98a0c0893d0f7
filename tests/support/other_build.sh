# shellcheck shell=bash disable=SC2154 # scripts/setup.sh, which comes first, sets root
# For the checks that build starvax for another host. Each works in a folder of its own under build/.

passed=0 failed=0

# configure_bare [ARGUMENT]...: configures here, with none of the libraries that can be left out.
configure_bare() {
    local without
    mapfile -t without < <("$root/configure" --help | grep -oE -- '^  --without-[a-z]+ ' | tr -d ' ')
    quietly "$root/configure" --enable-werror "${without[@]}" CFLAGS=-O1 "$@"
}

end_state() {
    "$@" --headless --quiet --memory 1M --date 1986-06-06 --stats state.json \
        -e 'expect "# " within 60s' -e 'send "memhog 1500 1; nbody 1; halt\r"' -e 'continue 300s' \
        </dev/null >state.log && jq -r '"\(.state_hash) \(.cycles)"' state.json
}

# ends_as_usual TIMING COMMAND...: the command, which starts a starvax, ends a run of paging and
# floating point in the same state as the usual build's interpreter.
ends_as_usual() {
    local usual
    usual=$(end_state ../starvax --engine interp --timing "$1") &&
        [ "$(end_state "${@:2}" --timing "$1")" = "$usual" ]
}

# step NAME COMMAND...
step() {
    if SOURCE=$root BUILD=$PWD quietly "${@:2}"; then
        passed=$((passed + 1))
        echo "PASS: $1"
    else
        failed=$((failed + 1))
        echo "FAIL: $1"
    fi
}

report_steps() {
    echo "$passed passed, $failed failed"
    [ "$failed" = 0 ]
}
