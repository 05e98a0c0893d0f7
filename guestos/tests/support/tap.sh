# Reporting in TAP, for the guest's own shell.

test_count=0

# check NAME EXPECTED FOUND
check() {
    test_count=$((test_count + 1))
    if [ "$2" = "$3" ]; then
        echo "ok $test_count - $1"
    else
        echo "not ok $test_count - $1"
        echo "# expected:" $2
        echo "# found:" $3
    fi
}

# gives NAME EXPECTED COMMANDS: a new shell prints these words, on however many lines.
gives() {
    check "$1" "$2" "$(echo $(sh -c "$3" 2>&1))"
}

finish() {
    echo "1..$test_count"
}
