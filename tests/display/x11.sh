# shellcheck shell=bash
# A private X server, for the window's test and its benchmark.

# start_x WIDTHxHEIGHT: sets DISPLAY, and x_pid for the caller to kill.
start_x() {
    mkfifo display-number
    Xvfb -displayfd 3 -nolisten tcp -screen 0 "$1x24" 3>display-number 2>xvfb.log &
    # shellcheck disable=SC2034
    x_pid=$!
    DISPLAY=:$(head -n 1 display-number)
    export DISPLAY
    unset WAYLAND_DISPLAY SDL_VIDEODRIVER
    [ "$DISPLAY" != : ]
}
