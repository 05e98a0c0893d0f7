"""The manual's pages, taken apart into prose and fenced blocks, and reporting in TAP."""

import os
import re
from dataclasses import dataclass
from pathlib import Path

SOURCE = Path(os.environ.get("SOURCE", Path(__file__).parents[2])).resolve()
BUILD = Path(os.environ.get("BUILD", SOURCE / "build")).resolve()
FENCED = re.compile(r"^ *```(.*)\n((?:.*\n)*?) *```$", re.MULTILINE)


@dataclass
class Block:
    """The words after its opening fence are its language and then its settings."""

    place: str
    language: str
    settings: list[str]
    text: str

    def commands(self) -> list[str]:
        """Its lines, with those that a backslash continues joined."""
        return self.text.replace("\\\n", " ").splitlines()


@dataclass
class Page:
    path: Path
    prose: str
    blocks: list[Block]


def read_page(path: Path) -> Page:
    text = path.read_text(encoding="utf-8")
    blocks = []
    for match in FENCED.finditer(text):
        language, *settings = match[1].split() or ["text"]
        line = text.count("\n", 0, match.start()) + 1
        blocks.append(Block(f"{path.name}:{line}", language, settings, match[2]))
    return Page(path, FENCED.sub("", text), blocks)


def read_pages() -> list[Page]:
    return [read_page(path) for path in [SOURCE / "README.md", *sorted(SOURCE.glob("doc/*.md"))]]


def code_spans(text: str) -> list[str]:
    return [" ".join(span.split()) for span in re.findall(r"`([^`]+)`", text)]


class Report:
    def __init__(self) -> None:
        self.count = 0
        self.failed = False

    def check(self, name: str, faults: list[str]) -> None:
        self.count += 1
        self.failed |= bool(faults)
        print(f"{'not ok' if faults else 'ok'} {self.count} - {name}")
        for line in "\n".join(faults).splitlines():
            print(f"# {line}")

    def skip(self, name: str, reason: str) -> None:
        self.count += 1
        print(f"ok {self.count} - {name} # SKIP {reason}")

    def finish(self) -> int:
        print(f"1..{self.count}")
        return int(self.failed)
