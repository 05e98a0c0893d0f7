"""Prints what Berkeley measured on an 11/750, and on an RA81, beside the emulated figures."""

from __future__ import annotations

import argparse
import re
import subprocess
import tempfile
from pathlib import Path

from emulators import prepare_bsd

TIMINGS = ("fast", "detailed")

# Its name, the published figure, and the command that prints ours.
Row = tuple[str, float, str]

ON_THE_750: list[Row] = [
    ("Dhrystone 1.0, no registers, /s", 994, "./dhrystone10"),
    ("Dhrystone 1.0, registers, /s", 997, "./dhrystone10r"),
    ("getpid, ms", 0.23, "./timed getpid 20000"),
    ("context switch by signals, ms", 4.5, "./timed switch 2000"),
    ("signal to self, ms", 1.6, "./timed signal 2000"),
    ("4 bytes through a pipe, ms", 2.6, "./timed pipe 2000 4"),
    ("512 bytes, ms", 5.5, "./timed pipe 2000 512"),
    ("4 bytes to a child and back, ms", 6.6, "./timed pipeback 2000 4"),
    ("512 bytes, ms", 12.5, "./timed pipeback 2000 512"),
    ("fork, exit and wait, ms", 22, "./timed fork 200"),
    ("the same with 100 KB, ms", 176, "./timed fork 100 102400"),
    ("vfork, exit and wait, ms", 22, "./timed vfork 200"),
    ("fork and exec, ms", 66, "./timed exec 100"),
    ("the same with 100 KB, ms", 216, "./timed exec 100 102400"),
]
ON_THE_RA81: list[Row] = [
    ("writing by 4 KB, KB/s", 380, "./timed write 2048 4096"),
    ("reading by 8 KB, KB/s", 360, "./timed read 1024 8192"),
]


def type_commands(build: Path, options: list[str], commands: list[str]) -> str:
    """Boots single-user, types each command at a prompt, and returns what the console showed."""
    script = ["-e", 'expect "# "']
    for command in commands:
        script += ["-e", f'send "{command}\\n"', "-e", 'expect "# "']
    return subprocess.run(
        [f"{build}/starvax", "--headless", "--date", "1986-06-13", "--limit", "3000"]
        + ["--boot-args", "single", *options, *script],
        stdin=subprocess.DEVNULL,
        capture_output=True,
        text=True,
        errors="replace",
        check=True,
    ).stdout


def put(build: Path, disk: Path, file: Path, path: str) -> None:
    subprocess.run([f"{build}/starvax", "disk", "put", disk, file, path], check=True)


def prepare(build: Path, media: Path, drive: str, folder: Path) -> Path:
    disk = prepare_bsd(build, media, drive, folder)
    put(build, disk, Path(__file__).with_name("kernel.knr"), "/kernel.c")
    type_commands(build, [str(disk)], ["cc -O -o timed kernel.c", "sync; sleep 5"])
    return disk


def report(title: str, rows: list[Row], build: Path, options: list[str], first: list[str]) -> None:
    columns = []
    for timing in TIMINGS:
        commands = first + [command for _, _, command in rows]
        output = type_commands(build, ["--timing", timing, *options], commands)
        columns.append(re.findall(r"(?:figure|benchmarks at) ([\d.]+)", output))
        if len(columns[-1]) != len(rows):
            raise SystemExit(f"a figure is missing from {output!r}")
    print(f"{title:<34}{'published':>10}" + "".join(f"{timing:>18}" for timing in TIMINGS))
    for (name, published, _), *texts in zip(rows, *columns):
        cells = [f"{float(text):>10.4g}{float(text) / published - 1:>+8.1%}" for text in texts]
        print(f"{name:<34}{published:>10.4g}" + "".join(cells), flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--build", type=Path, required=True)
    parser.add_argument("--media", type=Path, help="the folder of 4.3BSD's files and dhrystone.c")
    arguments = parser.parse_args()
    build, media = arguments.build, arguments.media
    if not media:
        print("Skipped: these figures are measured under 4.3BSD. Give MEDIA=DIR.")
        return
    with tempfile.TemporaryDirectory() as folder:
        disk = prepare(build, media, "rp06", Path(folder))
        options = ["--model", "750", "--memory", "4608K", f"{disk},overlay"]
        report("An 11/750", ON_THE_750, build, options, [])
    with tempfile.TemporaryDirectory() as folder:
        # The two systems agree on where partition c is, so the file is on a disk of its own.
        spare = Path(folder) / "spare.dsk"
        spare.touch()
        disk = prepare(build, media, "ra81", Path(folder))
        setup = ["cd /dev; sh MAKEDEV ra1; /etc/newfs -n ra1c ra81; sync; sleep 5"]
        type_commands(build, [str(disk), "--disk", f"ra1={spare},type=ra81"], setup)
        options = ["--memory", "4M", f"{disk},overlay", "--disk", f"ra1={spare},type=ra81,overlay"]
        mount = ["/etc/mount /dev/ra1c /mnt"]
        report("An RA81 under 4.3BSD", ON_THE_RA81, build, options, mount)
        if (media / "vmunix-4.2").exists():
            put(build, disk, media / "vmunix-4.2", "/vmunix")
            report("An RA81 under 4.2BSD", ON_THE_RA81, build, options, mount)


if __name__ == "__main__":
    main()
