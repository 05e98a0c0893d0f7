"""examples.py [FOLDER]: runs the manual's examples, each page's in order in a folder of its own.

The word after a block's opening fence says what it holds:

    sh                  commands of the host's shell, each of which must succeed
    sh media            the same, run only if FOLDER is given, with a copy of its files at hand
    guest [OPTION]...   lines typed at the guest's shell, each of which must succeed
    monitor [OPTION]... monitor commands, given at the guest's first prompt
    ... file=NAME       a file, which later blocks use
    text, c, json       no commands; so is a block with no word

Any other block fails, unless the file `elsewhere` accounts for all its lines.
"""

import os
import re
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

from pages import BUILD, SOURCE, Block, Page, Report, code_spans, read_pages

HERE = Path(__file__).resolve().parent
MACHINE = [str(BUILD / "starvax"), "--headless", "--limit", "3600"]
COMPILES = re.compile(r"starvax guest (cc|run|test \S+ \S+\.c)")


@dataclass
class Exemption:
    page: str
    pattern: str
    used: bool = False


def read_exemptions() -> list[Exemption]:
    rows = (line.split(" | ") for line in (HERE / "elsewhere").read_text().splitlines())
    return [Exemption(row[0].strip(), row[1].strip()) for row in rows if len(row) == 3]


def drop_exempt(page: Page, block: Block, exemptions: list[Exemption]) -> list[str]:
    kept = []
    for line in block.commands():
        found = [e for e in exemptions if e.page == page.path.name and re.match(e.pattern, line)]
        for exemption in found:
            exemption.used = True
        if not found:
            kept.append(line)
    return kept


def run(command: list[str], folder: Path, typed: str | None = None, refused: str = "") -> list[str]:
    """Gives the end of the output if the command fails, or prints what `refused` matches."""
    result = subprocess.run(
        command, cwd=folder, input=typed, stdin=subprocess.DEVNULL if typed is None else None,
        stdout=subprocess.PIPE, stderr=subprocess.STDOUT, errors="replace", timeout=1800,
    )
    if result.returncode == 0 and not (refused and re.search(refused, result.stdout)):
        return []
    return result.stdout.splitlines()[-25:] + [f"exit status {result.returncode}"]


def run_shell(lines: list[str], folder: Path) -> list[str]:
    script = "\n".join([f'. "{HERE}/reader.sh"', *lines])
    return run(["bash", "-e", "-o", "pipefail", "-c", script], folder, refused=r": not found")


def run_guest(lines: list[str], options: list[str], folder: Path) -> list[str]:
    typed = "".join(f"{line}\necho status=$?\n" for line in lines) + "halt\n"
    return run(MACHINE + options, folder, typed, refused=r"status=[1-9]|: not found|panic: ")


def run_monitor(lines: list[str], options: list[str], folder: Path) -> list[str]:
    if not lines[0].startswith('expect "# "'):
        lines = ['expect "# "', *lines]
    (folder / "example.script").write_text("\n".join(lines) + "\n")
    return run(MACHINE + options + ["--script", "example.script"], folder)


def run_block(block: Block, lines: list[str], folder: Path) -> list[str]:
    if block.language == "sh":
        return run_shell(lines, folder)
    if block.language == "guest":
        return run_guest(lines, block.settings, folder)
    if block.language == "monitor":
        return run_monitor(lines, block.settings, folder)
    return [f"nothing runs a block marked {block.language}; see tests/docs/examples.py"]


def furnish(folder: Path, media: Path | None) -> None:
    (folder / "doc").symlink_to(SOURCE / "doc")
    if media is not None:
        subprocess.run(["cp", "-R", "--sparse=always", f"{media}/.", folder], check=True)


def run_page(page: Page, media: Path | None, exemptions: list[Exemption], report: Report) -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        furnish(folder, media if any("media" in block.settings for block in page.blocks) else None)
        for block in page.blocks:
            if block.settings and block.settings[0].startswith("file="):
                (folder / block.settings[0].removeprefix("file=")).write_text(block.text)
                continue
            lines = drop_exempt(page, block, exemptions)
            if block.language in ("text", "c", "json") or not lines:
                continue
            if ("media" in block.settings) != (media is not None):
                continue
            if COMPILES.search(block.text) and "STARVAX_TOOLCHAIN" not in os.environ:
                report.skip(block.place, "the guest has not been built from source: make guest")
            else:
                report.check(f"{block.place} runs", run_block(block, lines, folder))


def run_simh_table(pages: list[Page], report: Report) -> None:
    """Each of the monitor's commands that stands beside one of SIMH's, at the guest's prompt."""
    page = next(page for page in pages if page.path.name == "simh.md")
    rows = re.findall(r"^\| (.*) \| (.*) \|$", page.prose.split("## At the prompt")[1], re.M)
    lines = ["save FILE"]
    for theirs, ours in rows:
        commands = code_spans(theirs if ours.startswith("the same") else ours)
        commands = [command for command in commands if not command.startswith("include")]
        # Each row starts from the same state, which has a past, and in which a run stops soon.
        lines += ["restore FILE", "delete", "step 200", "deposit r0 1", 'send "x"']
        lines += ["deposit/p 0x200 0", "break hardclock"] if re.match("`(cont|go)", theirs) else []
        lines += [re.sub(r"(?<=hp1 )FILE|(?<=load )FILE", "blank", line) for line in commands]
        lines += ["step"]
    with tempfile.TemporaryDirectory() as name:
        (Path(name) / "blank").write_bytes(bytes(512))
        report.check("simh.md's monitor commands run", run_monitor(lines, [], Path(name)))


def main() -> int:
    media = Path(sys.argv[1]).resolve() if len(sys.argv) > 1 else None
    report = Report()
    pages = read_pages()
    exemptions = read_exemptions()
    for page in pages:
        run_page(page, media, exemptions, report)
    if media is None:
        run_simh_table(pages, report)
    report.check(
        "each line of tests/docs/elsewhere is needed",
        [f"{each.page}: {each.pattern}" for each in exemptions if not each.used],
    )
    return report.finish()


if __name__ == "__main__":
    sys.exit(main())
