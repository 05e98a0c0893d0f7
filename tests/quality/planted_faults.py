#!/usr/bin/env python3
"""Plants the faults of faults.txt one at a time in a copy of the tree, and runs the tests.

A fault is caught when a test of ./check fails. Tests run likeliest first, and stop at the first
failure. The guest is compiled from source, and its comparison with disks/prebuilt is not a test.
"""

from __future__ import annotations

import argparse
import os
import re
import shutil
import signal
import subprocess
import sys
from dataclasses import dataclass, field
from fnmatch import fnmatch
from pathlib import Path

SOURCE = Path(__file__).resolve().parents[2]
LIKELIEST = {
    "cpu": ["tests/vax/*_test", "tests/engine/*_test", "tests/vax/*", "tests/regress/bundled*"],
    "mmu": ["tests/mmu/*", "tests/vax/*_test", "tests/engine/*_test", "tests/regress/bundled*"],
    "guest": ["tests/regress/bundled*", "tests/vm/*", "tests/system/*"],
}
TEST_SECONDS = 1200


@dataclass
class Fault:
    name: str
    file: str = ""
    old: str = ""
    new: str = ""
    first_tests: list[str] = field(default_factory=list)

    @property
    def part(self) -> str:
        return self.name.split("/")[0]

    def planted_in(self, text: str) -> str:
        pattern = r"\s+".join(re.escape(word) for word in self.old.split())
        faulty, count = re.subn(pattern, lambda _: self.new, text)
        if count != 1:
            sys.exit(f"{self.name}: {self.file} has its text {count} times; mend faults.txt")
        return faulty


def read_faults(path: Path) -> list[Fault]:
    faults: list[Fault] = []
    for line in path.read_text().splitlines():
        word, _, rest = line.partition(" ")
        if word.endswith(":") and word.split("/")[0] in LIKELIEST:
            faults.append(Fault(word[:-1]))
        elif word == "in":
            faults[-1].file = rest
        elif word == "-":
            faults[-1].old = rest
        elif word == "+":
            faults[-1].new = rest
        elif word == "try":
            faults[-1].first_tests = rest.split()
        elif word not in ("", "#"):
            sys.exit(f"{path}: this line has no meaning: {line}")
    return faults


def mirror_source(root: Path) -> None:
    """Makes `root` hold the tree's files, and touches only those that differ."""
    listing = ["git", "ls-files", "-z", "--cached", "--others", "--exclude-standard"]
    listed = subprocess.check_output(listing, cwd=SOURCE, text=True).split("\0")
    names = [name for name in listed if (SOURCE / name).is_file()]
    for name in names:
        copy = root / name
        if not copy.exists() or copy.read_bytes() != (SOURCE / name).read_bytes():
            copy.parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(SOURCE / name, copy)
    record = root / "mirrored"
    for name in set(record.read_text().splitlines() if record.exists() else []) - set(names):
        (root / name).unlink(missing_ok=True)
    record.write_text("\n".join(names))


class Copy:
    """The tree and a build of it, kept from run to run so that little is compiled again."""

    def __init__(self, root: Path) -> None:
        self.root = root
        self.build = root / "build"
        self.passing: set[str] = set()
        mirror_source(root)
        if not (self.build / "Makefile").exists():
            self.build.mkdir(exist_ok=True)
            subprocess.run(["autoreconf", "--install"], cwd=root, check=True, capture_output=True)
            subprocess.run(["../configure", "-q", "CFLAGS=-O2"], cwd=self.build, check=True)
        self.make("all")
        self.make("guest")
        self.tests = self.make("print-tests").split()

    def make(self, target: str) -> str:
        command = ["make", "-s", "--no-print-directory", f"-j{os.cpu_count()}", target]
        done = subprocess.run(command, cwd=self.build, capture_output=True, text=True)
        if done.returncode != 0:
            sys.exit(f"{done.stderr}make {target} failed in {self.build}")
        return done.stdout

    def first_failure(self, test: str) -> str | None:
        """Runs a test until it reports a failure, and returns that line."""
        is_script = test.endswith(".test")
        if is_script:
            self.make("check-programs")
        else:
            self.make(test)
        environment = dict(os.environ, SOURCE=str(self.root), BUILD=str(self.build))
        program = (self.root if is_script else self.build) / test
        with subprocess.Popen(
            ["timeout", str(TEST_SECONDS), program], cwd=self.build, env=environment,
            stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL,
            text=True, errors="replace", start_new_session=True,
        ) as process:
            for line in process.stdout or []:
                if line.startswith("not ok"):
                    os.killpg(process.pid, signal.SIGTERM)
                    return line.strip()
        return f"exit status {process.returncode}" if process.returncode != 0 else None

    def rebuild(self, fault: Fault, text: str) -> None:
        (self.root / fault.file).write_text(text)
        self.make("guest" if fault.part == "guest" else "starvax")

    def catch(self, fault: Fault, patterns: list[str]) -> tuple[str, str] | None:
        """Returns the first test that fails with the fault planted, and how it failed."""
        tests = [test for pattern in patterns for test in self.tests if fnmatch(test, pattern)]
        sound = (self.root / fault.file).read_text()
        try:
            self.rebuild(fault, fault.planted_in(sound))
            for test in dict.fromkeys(tests):
                failure = self.first_failure(test)
                if failure is not None:
                    return test, failure
            return None
        finally:
            self.rebuild(fault, sound)

    def require_passing(self, test: str) -> None:
        """A test that fails anyway would seem to catch every fault."""
        failure = None if test in self.passing else self.first_failure(test)
        if failure is not None:
            sys.exit(f"{test} fails with no fault planted: {failure}")
        self.passing.add(test)


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--list", type=Path, default=Path(__file__).with_name("faults.txt"))
    parser.add_argument("--copy", type=Path, help="where to work; without it, nothing is run")
    parser.add_argument("--likeliest", action="store_true", help="give up after the likely tests")
    parser.add_argument("names", nargs="*", default=["*"], help="patterns, such as 'mmu/*'")
    return parser.parse_args()


def main() -> int:
    arguments = parse_arguments()
    faults = [
        fault for fault in read_faults(arguments.list)
        if any(fnmatch(fault.name, pattern) for pattern in arguments.names)
    ]
    if not faults:
        sys.exit(f"no fault in {arguments.list} has such a name")
    for fault in faults:
        fault.planted_in((SOURCE / fault.file).read_text())
    if arguments.copy is None:
        print(f"{len(faults)} faults can be planted")
        return 0

    copy = Copy(arguments.copy.resolve())
    survivors = 0
    for fault in faults:
        the_rest = [] if arguments.likeliest else ["*"]
        caught = copy.catch(fault, fault.first_tests + LIKELIEST[fault.part] + the_rest)
        if caught is None:
            survivors += 1
            print(f"SURVIVED {fault.name}", flush=True)
        else:
            copy.require_passing(caught[0])
            print(f"caught   {fault.name} by {caught[0]}: {caught[1][:120]}", flush=True)
    print(f"{len(faults) - survivors} of {len(faults)} faults were caught")
    return 1 if survivors else 0


if __name__ == "__main__":
    sys.exit(main())
