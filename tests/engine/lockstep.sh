# shellcheck shell=bash
# For tests that have sourced tap.sh.

# in_lockstep OPTION...: records starvax's run under each timing, and replays all of it on both
# engines together.
in_lockstep() {
    local timing
    for timing in fast detailed; do
        run starvax --headless --speed max --timing $timing --record run.rec --stats run.json "$@"
        exited 0 || return
        "$BUILD/tests/engine/lockstep" run.rec | tee verdict &&
            grep -qx "the engines agree at cycle $(jq .cycles run.json)" verdict || return
    done
}
