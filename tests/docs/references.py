"""Checks what the manual refers to: links, files, options, make targets and monitor commands."""

import re
import subprocess
import sys
from functools import cache

from pages import BUILD, SOURCE, Page, Report, code_spans, read_page, read_pages

FAMILIES = ("test", "disk", "tape", "lab", "guest")
SOURCE_PATH = re.compile(r"(mmu|vax|emu|guestos|roms|disks|tests|scripts|doc)/[\w./-]*")
COMMAND = re.compile(r"^\s*(starvax [-a-z]|\./run|\./check|make |>>> ).*", re.MULTILINE)
# The guest's pages name its kernel's files from there.
PATH_ROOTS = (SOURCE, SOURCE / "guestos/kernel", SOURCE / "guestos")


@cache
def starvax(*arguments: str) -> str:
    return subprocess.run(
        [BUILD / "starvax", *arguments], stdin=subprocess.DEVNULL, capture_output=True,
        text=True, check=True, timeout=120,
    ).stdout


def anchors(page: Page) -> set[str]:
    headings = re.findall(r"^#+ (.*)", page.prose, re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def links(page: Page) -> list[str]:
    return [link for link in re.findall(r"\]\(([^) ]+)\)", page.prose) if "://" not in link]


def broken_links(page: Page) -> list[str]:
    faults = []
    for link in links(page):
        name, _, anchor = link.partition("#")
        target = page.path.parent / name if name else page.path
        if not target.exists() or anchor and anchor not in anchors(read_page(target)):
            faults.append(f"the link to {link} leads nowhere")
    return faults


def missing_files(page: Page) -> list[str]:
    return [
        f"there is no {span}"
        for span in code_spans(page.prose)
        if SOURCE_PATH.fullmatch(span) and not re.search("[A-Z]{2}", span)
        and not any((root / span).exists() for root in PATH_ROOTS)
    ]


def unknown_words(call: list[str]) -> list[str]:
    family = call[:1] if call and call[0] in FAMILIES else []
    usage = starvax(*family, "--help")
    words = [word for word in call if word.startswith("--")]
    if family and family != ["test"]:
        words += [word for word in call[1:2] if word.islower()]
    return [word for word in words if not re.search(rf"{re.escape(word)}(?![\w-])", usage)]


def wrong_calls(page: Page) -> list[str]:
    """Calls within a sentence cannot be run, but their words must exist."""
    makefile = (BUILD / "Makefile").read_text()
    lines = [line for block in page.blocks if block.language == "sh" for line in block.commands()]
    spans = code_spans(page.prose)
    faults = [
        f"`{span}`: there is no {word}"
        for span in spans if span.startswith(("starvax ", "./run "))
        for word in unknown_words(span.split()[1:])
    ]
    for text in spans + lines:
        match = re.match(r"make(?: -C build| -j\d+)* ([a-z][a-z-]*)", text)
        if match and not re.search(rf"^([\w-]+ )*{match[1]}[: ]", makefile, re.MULTILINE):
            faults.append(f"`{text}`: there is no such target")
    return faults


def hidden_commands(page: Page) -> list[str]:
    """Commands in a block that examples.py would take for plain text."""
    texts = [block.text for block in page.blocks if block.language == "text"]
    texts += re.findall(r"^ {4}.*", page.prose, re.MULTILINE)
    return [
        f"put this in a block marked sh: {match[0]}"
        for text in texts for match in COMMAND.finditer(text)
    ]


def undescribed_commands(pages: list[Page]) -> list[str]:
    listing = starvax("--headless", "--quiet", "-e", "help")
    commands = re.findall(r"^  ([a-z-]+) ", listing, re.MULTILINE)
    monitor = next(page for page in pages if page.path.name == "monitor.md")
    table = monitor.prose.split("## Commands")[1].split("##")[0]
    described = {span.split()[0] for span in code_spans(table)}
    return sorted(described ^ set(commands))


def main() -> int:
    report = Report()
    pages = read_pages()
    for page in pages:
        report.check(
            f"{page.path.name} refers to what exists",
            broken_links(page) + missing_files(page) + wrong_calls(page) + hidden_commands(page),
        )
    listed = {link.removeprefix("doc/") for link in links(pages[0])}
    report.check(
        "README.md leads to every page",
        [page.path.name for page in pages[1:] if page.path.name not in listed],
    )
    report.check("monitor.md lists the monitor's commands", undescribed_commands(pages))
    return report.finish()


if __name__ == "__main__":
    sys.exit(main())
