# shellcheck shell=bash
# For tests that have sourced tap.sh.

# in_lockstep OPTION...: records starvax's run, and replays all of it on both engines together.
in_lockstep() {
    run starvax --headless --speed max --timing fast --record run.rec --stats run.json "$@"
    exited 0 || return
    "$BUILD/tests/engine/lockstep" run.rec | tee verdict &&
        grep -qx "the engines agree at cycle $(jq .cycles run.json)" verdict
}
