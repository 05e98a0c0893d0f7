# shellcheck shell=bash
# Helpers for the tests that need outside files, which `make check-media MEDIA=DIR` runs.
# A test sources this in place of tests/support/tap.sh.

MEDIA=${MEDIA:+$(realpath "$MEDIA")}
# shellcheck source=tests/support/tap.sh
. "$(dirname "${BASH_SOURCE[0]}")/../support/tap.sh"

# 4.3BSD's fsck objects to a file system from the future, so runs start after the installation.
install_date=1986-06-08T12:00:00
# shellcheck disable=SC2034
bsd_date=1986-06-09T12:00:00

# need_media FILE...: skips the whole test unless $MEDIA has each file.
need_media() {
    local file
    for file in "$@"; do
        if [ -z "$MEDIA" ] || [ ! -r "$MEDIA/$file" ]; then
            echo "1..0 # SKIP needs $file in the folder that MEDIA names"
            exit 0
        fi
    done
}

need_bsd() {
    need_media stand.gz miniroot.gz rootdump.gz
}

# make_bsd_tape FILE
make_bsd_tape() {
    starvax tape create "$1" --record 512 "$MEDIA/stand.gz" \
        --record 10240 "$MEDIA/miniroot.gz" "$MEDIA/rootdump.gz"
}

# install_bsd ra81|rp06 FILE [OPTION]...: follows doc/running-bsd.md, and prints the console. The RA81 is
# loaded from a TS11, and the RP06 from a TM03.
install_bsd() {
    local disk=ra0 miniroot=hp0 tape=ts
    if [ "$1" = rp06 ]; then
        disk=hp0 miniroot=ra0 tape=ht
    fi
    [ -f bsd.tap ] || make_bsd_tape bsd.tap || return
    sed "s/ra0/$disk/g; s/=ra81/=$1/; s/tape=ts/tape=$tape/" "$SOURCE/doc/install-bsd.script" \
        >install.script
    : >"$2"
    starvax --headless --date $install_date --disk "$miniroot=$MEDIA/miniroot.gz" \
        --disk "$disk=$2,type=$1" --tape "${tape}0=bsd.tap,ro" --boot $miniroot \
        --boot-args single --script install.script "${@:3}" </dev/null
}

# bsd_root ra81|rp06 FILE: gives FILE a copy of Berkeley's root, which is installed once for each
# build of the emulator. Boot it with `--date $bsd_date`.
bsd_root() {
    local cached=$BUILD/media-cache/root-$1.dsk
    if [ ! "$cached" -nt "$BUILD/starvax" ]; then
        mkdir -p "$BUILD/media-cache"
        install_bsd "$1" "$cached.$$" >install.log 2>&1 || {
            rm -f "$cached.$$"
            tail install.log | sed 's/^/# /'
            echo "Bail out! 4.3BSD did not install"
            exit 1
        }
        mv "$cached.$$" "$cached"
    fi
    cp --sparse=always "$cached" "$2"
}
