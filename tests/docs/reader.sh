# shellcheck shell=bash
# Stands in for the reader of the manual. Where an example starts a machine and gives it nothing to
# type, this waits for the guest's prompt and then quits.

# starts_machine ARGUMENT...
starts_machine() {
    [ "${1:-} ${2:-}" != 'guest run' ] || shift 3
    ! [[ ${1:-} =~ ^(test|disk|tape|lab|guest)$ || " $* " =~ \ --(replay|help|version)\  ]]
}

starvax() {
    local waiting=()
    if [[ " $* " == *' --lesson '* ]]; then
        waiting=(-e quit) # a lesson goes to its first step by itself
    elif [ ! -p /dev/stdin ] && starts_machine "$@"; then
        [[ " $* " != *' --restore '* ]] || waiting=(-e 'send "\r"')
        waiting+=(-e 'expect /^# |login: / within 1200s' -e quit)
    fi
    "$BUILD/starvax" "$@" "${waiting[@]}" || return
    [ "${1:-} ${2:-}" != 'guest source' ] || "$SOURCE/tests/install/lend-objects" "$3"
}
