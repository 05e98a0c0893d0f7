#!/usr/bin/env python3
"""display.py STARVAX [VIEW]...: what a window costs, under Xvfb and so with no graphics hardware.

Six processes thrash an 8 MB guest at full speed, for the same stretch of guest time with a window
and without. Each figure is the best of several rounds, in which the two take turns.
"""

import os
import re
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

# maxidle keeps the swapper from curing the thrashing.
MACHINE = ["--quiet", "--memory", "8M", "--date", "1986-06-06", "--boot-args", "maxidle=100"]
HOGS = "memhog 2000 999 & " * 6
WARM_UP = "120s"
MEASURED = "240s"
ROUNDS = 3
IDLE_SECONDS = 10
SIZES = ["1280x720", "1920x1080"]
VIEWS = ["overview", "memory", "spaces", "translation", "swap", "timeline", "story"]


@dataclass
class Run:
    seconds: float
    frames: int = 0
    drawing: float = 0


@contextmanager
def x_server() -> Iterator[dict[str, str]]:
    """Gives the environment in which a window opens on a private server."""
    command = ["Xvfb", "-displayfd", "1", "-nolisten", "tcp", "-screen", "0", "1920x1080x24"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        assert server.stdout is not None
        try:
            yield {**os.environ, "DISPLAY": ":" + server.stdout.readline().strip()}
        finally:
            server.terminate()


def thrash(starvax: str, environment: dict[str, str], window: list[str]) -> Run:
    statistics = ["display statistics"] if window else []
    commands = ['expect "# "', f'send "{HOGS}\\r"', f"continue {WARM_UP}", *statistics, "echo MARK"]
    commands += [f"continue {MEASURED}", "echo MARK", *statistics]
    arguments = [starvax, *MACHINE, "--speed", "max", *(window or ["--headless"])]
    for command in commands:
        arguments += ["-e", command]
    marks: list[float] = []
    counts: list[tuple[int, float]] = []
    with subprocess.Popen(
        arguments, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, text=True, env=environment
    ) as emulator:
        assert emulator.stdout is not None
        for line in emulator.stdout:
            if line.rstrip().endswith("MARK"):
                marks.append(time.monotonic())
            elif found := re.match(r"(\d+) frames in \S+ s, (\S+) s", line):
                counts.append((int(found[1]), float(found[2])))
    if emulator.returncode != 0:
        sys.exit(f"{starvax} ended with status {emulator.returncode}")
    run = Run(marks[1] - marks[0])
    if window:
        run.frames = counts[1][0] - counts[0][0]
        run.drawing = counts[1][1] - counts[0][1]
    return run


def processor_seconds(pid: int) -> float:
    with open(f"/proc/{pid}/schedstat", encoding="ascii") as file:
        return int(file.read().split()[0]) / 1e9


def idle_share(starvax: str, environment: dict[str, str]) -> float:
    """The share of a core that a window takes while the guest waits at its prompt."""
    with subprocess.Popen([starvax, *MACHINE], stdin=subprocess.PIPE, env=environment) as emulator:
        time.sleep(IDLE_SECONDS / 2)
        before = processor_seconds(emulator.pid)
        time.sleep(IDLE_SECONDS)
        used = processor_seconds(emulator.pid) - before
        emulator.terminate()
    return used / IDLE_SECONDS


def main(starvax: str, views: list[str]) -> None:
    print(f"{'size':10} {'view':12} {'frames/s':>8} {'ms/frame':>8} {'of headless speed':>18}")
    with x_server() as environment:
        for size, view in [(SIZES[0], view) for view in views] + [(SIZES[1], views[0])]:
            headless: list[Run] = []
            watched: list[Run] = []
            for _ in range(ROUNDS):
                headless.append(thrash(starvax, environment, []))
                watched.append(thrash(starvax, environment, ["--window", size, "--view", view]))
            best = min(watched, key=lambda run: run.seconds)
            speed = min(run.seconds for run in headless) / best.seconds
            print(
                f"{size:10} {view:12} {best.frames / best.seconds:8.1f}",
                f"{1000 * best.drawing / best.frames:8.2f} {speed:18.0%}",
                flush=True,
            )
        print(f"An idle window takes {idle_share(starvax, environment):.1%} of a core.")


if __name__ == "__main__":
    main(sys.argv[1], sys.argv[2:] or VIEWS)
