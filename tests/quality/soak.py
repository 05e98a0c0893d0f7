#!/usr/bin/env python3
"""Runs the guest's stress, seed after seed, in one starvax, and watches its resident memory.

The first half of the run lets the bounded caches and the history fill. The run fails if the peak
then rises by more than a megabyte, or if the guest fails a check or stops passing them.
The disk is a file: an overlay keeps each sector that was ever written in memory, up to its size.
"""

from __future__ import annotations

import argparse
import json
import os
import re
import resource
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

ROWS = 20
ALLOWED_GROWTH_KB = 1024
STALL_SECONDS = 600
CYCLES_PER_SECOND = 5_000_000
# The monitor keeps the console's last 2 MB, which the stress alone would take hours to fill.
FILL = "".join(f"for {name} in 0 1 2 3 4 5 6 7 8 9; do " for name in "abcd") + (
    "echo " + "." * 220 + "; done" * 4 + "\n")
LOOP = "cd /tmp; n=1; while echo $n >seed; /tests/stress <seed; do n=$((n + 1)); done; halt\n"


@dataclass(frozen=True)
class Sample:
    seconds: float
    resident_kb: int
    peak_kb: int
    seeds_passed: int


def make_disk(build: Path, folder: Path) -> Path:
    """The stress's regression image, made to loop."""
    disk = folder / "soak.dsk"
    subprocess.run(["cp", "--sparse=always", build / "guest/tests/stress.dsk", disk], check=True)
    (folder / "rc").write_text(FILL + LOOP)
    subprocess.run([build / "starvax", "disk", "put", disk, folder / "rc", "/etc/rc"], check=True)
    return disk


def take_sample(emulator: subprocess.Popen[bytes], console: Path, seconds: float) -> Sample:
    status = Path(f"/proc/{emulator.pid}/status").read_text()
    sizes = {name: int(size) for name, size in re.findall(r"(Vm\w+):\s+(\d+)", status)}
    text = console.read_text(errors="replace")
    if "VmRSS" not in sizes or re.search("not ok|panic", text):
        sys.exit(f"{text[-1000:]}\nsoak: the guest failed, or the emulator ended")
    return Sample(seconds, sizes["VmRSS"], sizes["VmHWM"], text.count("nothing has leaked"))


def watch(emulator: subprocess.Popen[bytes], console: Path, minutes: float) -> list[Sample]:
    """Prints a row for each sample as it is taken."""
    print("minutes  resident MB  peak MB  seeds passed")
    start = time.monotonic()
    samples: list[Sample] = []
    for row in range(1, ROWS + 1):
        time.sleep(max(0, start + minutes * 60 * row / ROWS - time.monotonic()))
        sample = take_sample(emulator, console, time.monotonic() - start)
        samples.append(sample)
        print(f"{sample.seconds / 60:7.1f} {sample.resident_kb / 1024:12.1f}"
              f" {sample.peak_kb / 1024:8.1f} {sample.seeds_passed:13}", flush=True)
        since = next(old for old in samples if old.seeds_passed == sample.seeds_passed)
        if sample.seconds - since.seconds > STALL_SECONDS:
            sys.exit(f"soak: the guest is stuck in seed {sample.seeds_passed + 1}")
    return samples


def judge(samples: list[Sample], statistics: Path) -> bool:
    middle, last = samples[ROWS // 2 - 1], samples[-1]
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    guest_hours = json.loads(statistics.read_text())["cycles"] / CYCLES_PER_SECOND / 3600
    print(f"{last.seconds / 60:.1f} minutes, {(usage.ru_utime + usage.ru_stime) / 60:.1f} of them"
          f" on a processor; {guest_hours:.1f} hours of guest time")
    growth, seeds = last.peak_kb - middle.peak_kb, last.seeds_passed - middle.seeds_passed
    print(f"In the second half {seeds} seeds passed, and the peak rose by {growth} KB")
    return seeds > 0 and growth <= ALLOWED_GROWTH_KB


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--build", type=Path, required=True)
    parser.add_argument("--minutes", type=float, required=True)
    arguments = parser.parse_args()
    build = arguments.build.resolve()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        console, statistics = folder / "console", folder / "statistics.json"
        # The export wakes the observer. With no limit, the run would keep the wall's pace at the
        # stress's prompt.
        command = [f"{build}/starvax", "--headless", "--quiet", "--memory", "1M",
                   "--limit", "1000000000",
                   "--export-counters", os.devnull, "--stats", str(statistics),
                   str(make_disk(build, folder))]
        with console.open("w") as output, subprocess.Popen(
            command, stdin=subprocess.DEVNULL, stdout=output
        ) as emulator:
            try:
                samples = watch(emulator, console, arguments.minutes)
            finally:
                emulator.terminate()
        return 0 if judge(samples, statistics) else 1


if __name__ == "__main__":
    sys.exit(main())
