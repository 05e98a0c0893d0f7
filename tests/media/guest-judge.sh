# shellcheck shell=bash
# For tests in which Berkeley's fsck, under Berkeley's kernel, judges a disk that our guest wrote.

# shellcheck source=tests/media/media.sh
. "$(dirname "${BASH_SOURCE[0]}")/media.sh"

need_media miniroot.gz
gzip -dc "$MEDIA/miniroot.gz" >miniroot.dsk

unattended=(starvax --headless --quiet --speed max --timing fast --history 0)
# shellcheck disable=SC2034 # for the tests that source this file
machine=("${unattended[@]}" --date 1986-06-07T00:00:00)

# prepare IMAGE TEST COMMANDS: a copy of a regression image that runs the commands and halts.
prepare() {
    cp --sparse=always "$BUILD/guest/tests/$2.dsk" "$1"
    set_commands "$1" "$3"
}

# set_commands IMAGE COMMANDS
set_commands() {
    echo "cd /tmp; $2; halt" | starvax disk put "$1" - /etc/rc
}

# fsck IMAGE FLAG: leaves what it printed in ./verdict, and fails if it did. It runs a day after
# the guest, because it counts a time in the future as a fault.
fsck() {
    "${unattended[@]}" --date 1986-06-08T00:00:00 --limit 600 --memory 2M --boot-args single \
        --disk hp0=miniroot.dsk,type=rp06,overlay --disk "hp1=$1,type=rp06" -e 'expect "# "' \
        -e "send \"/etc/mknod /tmp/disk c 4 8; /etc/fsck $2 /tmp/disk; echo status \$?.\\r\"" \
        -e 'expect /status [0-9]+\./' -e quit </dev/null | tr -d '\r' | sed '1,/mknod/d' >verdict
    cat verdict
    grep -q '^status 0\.' verdict
}

# is_clean IMAGE: fsck prints its phases and its totals, and nothing else.
is_clean() {
    fsck "$1" -n && grep -q '^[0-9]* files, ' verdict &&
        ! grep -Ev '^(\*\* |[0-9]+ files, |status 0\.|#? ?$)' verdict
}
