"""Prints published figures for a real 11/780 beside the emulated ones, in both timing models."""

from __future__ import annotations

import argparse
import re
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path

from emulators import prepare_bsd

MODELS = ("fast", "detailed")
DHRYSTONES = r"benchmarks at (\d+)"
FIRST = r"figure ([\d.]+)"


@dataclass(frozen=True)
class Figure:
    name: str
    published: float
    command: str
    pattern: str


FIGURES = [
    Figure("Dhrystone 1.0, no registers, /s", 1646, "./dhrystone10", DHRYSTONES),
    Figure("Dhrystone 1.0, registers, /s", 1662, "./dhrystone10r", DHRYSTONES),
    Figure("Dhrystone 1.1, registers, /s", 1571, "./dhrystone11r", DHRYSTONES),
    Figure("getpid, ms", 0.14, "./figures getpid", FIRST),
    Figure("signal to self, ms", 1.0, "./figures signal", FIRST),
    Figure("fork, exit and wait, ms", 13, "./figures fork", FIRST),
    Figure("the same with 100 KB, ms", 106, "./figures bigfork", FIRST),
    Figure("fork and exec, ms", 40, "./figures exec", FIRST),
]


def measure(build: Path, disk: Path, model: str, figure: Figure) -> float:
    """Each figure gets a fresh boot, so no cache of the guest's is warm."""
    output = subprocess.run(
        [f"{build}/starvax", "--headless", "--timing", model, "--date", "1986-06-10T12:00:00"]
        + ["--boot-args", "single", f"{disk},overlay", "-e", 'expect "# "']
        + ["-e", f'send "{figure.command}\\n"', "-e", 'expect "# "'],
        stdin=subprocess.DEVNULL,
        capture_output=True,
        text=True,
        check=True,
    ).stdout
    match = re.search(figure.pattern, output)
    if match is None:
        raise SystemExit(f"{figure.command} printed {output[-300:]!r}")
    return float(match.group(1))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--build", type=Path, required=True)
    parser.add_argument("--media", type=Path, help="the folder of 4.3BSD's files and dhrystone.c")
    arguments = parser.parse_args()
    if not arguments.media:
        print("Skipped: these figures are measured under 4.3BSD. Give MEDIA=DIR.")
        return
    with tempfile.TemporaryDirectory() as folder:
        disk = prepare_bsd(arguments.build, arguments.media, "ra81", Path(folder))
        print(f"{'':<34}{'published':>10}" + "".join(f"{model:>18}" for model in MODELS))
        for figure in FIGURES:
            values = [measure(arguments.build, disk, model, figure) for model in MODELS]
            cells = [f"{value:>10.4g}{value / figure.published - 1:>+8.1%}" for value in values]
            print(f"{figure.name:<34}{figure.published:>10g}" + "".join(cells), flush=True)


if __name__ == "__main__":
    main()
