"""Runs the same guest workloads on starvax and on open-simh, and prints ratios of host time.

Each round runs every workload on every emulator, one after the other; a figure is the median
over the rounds of the peer's time divided by ours.
"""

from __future__ import annotations

import argparse
import re
import signal
import statistics
import tempfile
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from emulators import Emulator, Guest, prepare_bsd, start_peer, start_starvax

SETUPS = {"fast": ("jit", "fast"), "detailed": ("jit", "detailed"), "interp": ("interp", "fast")}
PEER = "peer"


@dataclass(frozen=True)
class Workload:
    name: str
    command: str
    result: str = r"checksum \w+"  # what must be printed, and be the same everywhere
    is_integer: bool = False


def integer(name: str, repeats: int) -> Workload:
    return Workload(name, f"{name} {repeats}", is_integer=True)


COMPUTING = [
    integer("sieve", 80),
    integer("quicksort", 80),
    integer("words", 100),
    integer("queens", 100),
    integer("hash", 40),
    integer("multiply", 100),
    integer("bits", 150),
    integer("tree", 80),
    Workload("floating point", "nbody 80"),
    Workload("self-modifying", "selfmod 100"),
    Workload("fork and exec", "spawn 100"),
]
PAGING = [Workload("paging at 2M", "memhog 3000 1", "ok")]
BERKELEY = [
    Workload("4.3BSD Dhrystone", "./dhrystone11r", r"\d+ passes", is_integer=True),
    Workload("4.3BSD compiles", "sh compiles", "identical"),
    Workload("4.3BSD kernel build", "sh kernel", r"text\s+data\s+bss\s+dec\s+hex\s+\d+"),
]

Times = dict[str, list[float]]  # of each emulator, round by round


def run_round(emulators: dict[str, Emulator], workload: Workload, times: Times) -> None:
    results = set()
    for name, emulator in emulators.items():
        seconds, output = emulator.run(workload.command)
        match = re.search(workload.result, output)
        if match is None:
            raise SystemExit(f"{workload.name} on {name} printed {output!r}")
        results.add(match.group())
        times.setdefault(name, []).append(seconds)
    if len(results) != 1:
        raise SystemExit(f"{workload.name} gave different results: {sorted(results)}")


def ratios(times: Times, baseline: str) -> dict[str, float]:
    return {
        name: statistics.median(theirs / ours for theirs, ours in zip(times[baseline], times[name]))
        for name in SETUPS
    }


def print_row(title: str, seconds: str, figures: dict[str, float]) -> None:
    ratios = "".join(f"{figures[name]:>9.1f}x" for name in SETUPS)
    print(f"{title:<24}{seconds:>8}{ratios}", flush=True)


class Benchmark:
    def __init__(self, arguments: argparse.Namespace, scratch: Path) -> None:
        self.arguments = arguments
        self.scratch = scratch
        self.baseline = PEER if arguments.peer else "interp"
        self.integer_ratios: list[dict[str, float]] = []
        self.overhead = dict.fromkeys(SETUPS, 0.0)  # megabytes beyond the guest's memory

    def start_all(self, stack: ExitStack, guest: Guest) -> dict[str, Emulator]:
        build, peer = self.arguments.build, self.arguments.peer
        starters: dict[str, Callable[[], Emulator]] = {
            name: partial(start_starvax, build, guest, *setup) for name, setup in SETUPS.items()
        }
        if peer:
            starters[PEER] = lambda: start_peer(peer, build, guest, self.scratch)
        emulators = {}
        for name, start in starters.items():
            emulators[name] = stack.enter_context(start())
            emulators[name].expect(r"\n# ")
            emulators[name].pause()
        return emulators

    def measure(self, guest: Guest, workloads: list[Workload]) -> None:
        workloads = [each for each in workloads if re.search(self.arguments.only, each.name)]
        if not workloads:
            return
        with ExitStack() as stack:
            emulators = self.start_all(stack, guest)
            for workload in workloads:
                times: Times = {}
                for _ in range(self.arguments.rounds):
                    run_round(emulators, workload, times)
                figures = ratios(times, self.baseline)
                print_row(workload.name, f"{statistics.median(times[self.baseline]):.2f}s", figures)
                if workload.is_integer:
                    self.integer_ratios.append(figures)
            for name in SETUPS:
                extra = emulators[name].peak_megabytes() - guest.megabytes
                self.overhead[name] = max(self.overhead[name], extra)

    def summarise(self) -> None:
        if self.integer_ratios:
            means = {
                name: statistics.geometric_mean(row[name] for row in self.integer_ratios)
                for name in SETUPS
            }
            print_row("integer, geometric mean", "", means)
        overheads = "".join(f"{self.overhead[name]:>7.0f} MB" for name in SETUPS)
        print(f"{'peak beyond guest memory':<32}{overheads}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--build", type=Path, required=True)
    parser.add_argument("--peer", type=Path, help="open-simh's vax780")
    parser.add_argument("--media", type=Path, help="the folder of 4.3BSD's files")
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument("--only", default="", help="a pattern that workloads' names must match")
    arguments = parser.parse_args()
    # The emulators have sessions of their own, so they end only if the `with` blocks unwind.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    if not arguments.peer:
        print("The comparison with open-simh is skipped: give PEER=FILE. Ratios are to `interp`.")
    with tempfile.TemporaryDirectory() as folder:
        benchmark = Benchmark(arguments, Path(folder))
        print(f"{'':<24}{benchmark.baseline:>8}" + "".join(f"{name:>10}" for name in SETUPS))
        system = arguments.build / "guest/system.dsk"
        benchmark.measure(Guest(system, 4), COMPUTING)
        if arguments.media:
            disk = prepare_bsd(arguments.build, arguments.media, "rp06", Path(folder))
            benchmark.measure(Guest(disk, 8, boot_flags=2), BERKELEY)
        else:
            print("The workloads under 4.3BSD are skipped: give MEDIA=DIR.")
        benchmark.summarise()
        print("\nWhat a user waits. This measures skipped waiting, not the engines:")
        benchmark.measure(Guest(system, 2), PAGING)


if __name__ == "__main__":
    main()
