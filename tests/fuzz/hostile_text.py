"""Text from a guest stays text in each format that starvax writes, as a real parser reads it."""

import csv
import io
import json
import struct
import subprocess
import zlib
from html.parser import HTMLParser
from pathlib import Path
from xml.etree import ElementTree

from hostile import BUILD, as_text, overwrite, run_tests, starvax, succeed

MARKUP = b"</pre></text><script>]]>&amp;\"'\\"
CONTROLS = b"\x1b[2J\x07\x01\x9b\xc2\x9b\xff\xef\xbf\xbf"
NAME = b'=1,"<b>\\\x1b'  # of a process, a symbol and a counter
SHOWN = '=1,"<b>\\?'
PROGRAM = b"a_program"
MACHINE = ["--headless", "--date", "1986-06-06", "--limit", "600", "--timing", "fast"]


def make_disk(image: str, rc: bytes, text: bytes = b"") -> None:
    """The bundled guest, with hostile names, and with `text` in the file /text."""
    Path("rc").write_bytes(rc + b"\n")
    Path("text").write_bytes(text)
    lines = ["file /vmunix vmunix", "include programs.manifest", "char /dev/console 0 0"]
    lines += ["file /etc/rc rc", "file /text text", "link /odd/a_program /bin/cat"]
    Path("manifest").write_text("\n".join(lines))
    files = str(BUILD / "guest/files")
    succeed("disk", "create", image, "--manifest", "manifest", "--from", ".", "--from", files)
    overwrite(image, b"\t\0" + PROGRAM, b"\t\0" + NAME)
    overwrite(image, b"\0_start_work\0", b"\0_" + NAME + b"\xff\0")
    overwrite(image, b"\0swtch\0", b'\0=",\x1b\xff\0')


def rows_of(data: bytes) -> list[list[str]]:
    """Requires a rectangle in which no cell is a formula."""
    rows = list(csv.reader(io.StringIO(as_text(data), newline=""), strict=True))
    assert len(rows) > 1 and all(len(row) == len(rows[0]) for row in rows), rows
    for cell in (cell for row in rows for cell in row if cell.startswith(tuple("=+-@\t\r"))):
        float(cell)
    return rows


def count_tap(output: bytes) -> str:
    script = """use TAP::Parser; local $/; my $p = TAP::Parser->new({tap => <STDIN>});
        my $other = 0; while (my $r = $p->next) { $other += $r->is_unknown || $r->is_bailout }
        printf "%d passed %d failed %d odd", scalar $p->passed, scalar $p->failed,
            $other + $p->parse_errors + $p->skipped + $p->todo"""
    result = subprocess.run(["perl", "-e", script], input=output, capture_output=True, check=True)
    return result.stdout.decode()


def tap_and_junit() -> None:
    image = "a\x1b\r\nok 7 # SKIP <&\udcff.dsk"
    lines = [b"1..2", b"ok 1 - " + MARKUP + CONTROLS, b"not ok 2 - " + MARKUP, b"# " + CONTROLS]
    make_disk(image, b"cat /text; halt", b"\n".join([*lines, b"Bail out! " + CONTROLS, b""]))
    for options in [["--junit", "junit.xml"], ["--verbose"]]:
        result = starvax("test", image, *options)
        assert result.returncode == 1 and "\r" not in as_text(result.stdout + result.stderr)
        assert count_tap(result.stdout) == "0 passed 1 failed 0 odd", result.stdout
    root = ElementTree.parse("junit.xml").getroot()
    tags = {"testsuites", "testsuite", "testcase", "failure", "system-out"}
    assert {element.tag for element in root.iter()} == tags
    names = [case.attrib["name"] for case in root.iter("testcase")]
    assert len(names) == 3 and names[1] == MARKUP.decode(), names


def exports_and_the_monitor() -> None:
    make_disk("guest.dsk", b"/odd/*", b"")
    exports = ["--export-events=events", "--export-trace=trace", "--export-counters=counters"]
    looks = "processes; texts; vmstat; symbols =1; events 200; explain pc; x/s 0x80100000"
    commands = ["continue 20s", 'deposit 0x80100000 "\\e\\377\\"\\\\\\0"', "log plain", looks]
    commands += ["log json", "json on", looks]
    succeed(*MACHINE, "guest.dsk", *exports, *(f"-e={command}" for command in commands))

    events = [json.loads(line) for line in as_text(Path("events").read_bytes()).splitlines()]
    assert any(event.get("process") == SHOWN for event in events)
    trace = json.loads(as_text(Path("trace").read_bytes()))
    assert any(record["name"] == SHOWN for record in trace["traceEvents"])
    assert 'v_=",??' in rows_of(Path("counters").read_bytes())[0]
    assert SHOWN in as_text(Path("plain").read_bytes())
    rows = [json.loads(line) for line in as_text(Path("json").read_bytes()).splitlines()]
    values = [value for row in rows for value in row.values()]
    assert {SHOWN, SHOWN + "?", '=",??', '\\033\\377"\\'} <= set(values)


class Page(HTMLParser):
    def __init__(self, text: str) -> None:
        super().__init__()
        self.tags: set[str] = set()
        self.text = ""
        self.feed(text)

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        self.tags.add(tag)

    def handle_data(self, data: str) -> None:
        self.text += data


def require_sound_report(output: bytes) -> None:
    as_text(output)
    page = Page(as_text(Path("out/report.html").read_bytes()))
    assert "script" not in page.tags and "svg" in page.tags and MARKUP.decode()[:20] in page.text
    tables, plots = list(Path("out").glob("*.csv")), list(Path("out").glob("*.svg"))
    assert tables and plots
    for table in tables:
        rows_of(table.read_bytes())
    for plot in plots:
        root = ElementTree.fromstring(as_text(plot.read_bytes()))
        assert not any(element.tag.endswith("script") for element in root.iter())


def the_report_of_a_sweep() -> None:
    word = b"word==1+1,@a,-x," + MARKUP[:20]
    options = ["--output", "out", "--console", "--memory", "1M", "--vary"]
    require_sound_report(succeed("lab", "sweep", *options, word, "echo '{word}'"))


def the_report_of_a_saved_trace() -> None:
    words = [1 << 20, 1, 2, 0, 3, 0, 1, 4, 1, 0, 0, 0, 2, 0, 1, 0]
    body = b"starvax trace\n\0\0\1\0\0\0" + (MARKUP + CONTROLS).ljust(1024, b"\0")
    packer = zlib.compressobj(wbits=31)
    Path("saved").write_bytes(packer.compress(body + struct.pack("<16I", *words)) + packer.flush())
    require_sound_report(succeed("lab", "pages", "saved", "--output", "out"))


def errors_that_quote_a_file() -> None:
    Path("text").write_bytes(b"1 2 3\n4 " + CONTROLS + b"\n")
    Path("program").write_bytes(b"\0")
    Path("\x1b[2J.dsk").write_bytes(b"")
    bare = ["--headless", "--load=program@0"]
    succeed(*bare, "--disk=hp0=\x1b[2J.dsk", "-e", "save snapshot")
    Path("\x1b[2J.dsk").unlink()
    Path("manifest").write_bytes(CONTROLS)
    for call in [
        ["lab", "pages", "text"],
        [*bare, "--script", "manifest"],
        ["disk", "create", "new.dsk", "--manifest", "manifest"],
        ["--headless", "--restore", "snapshot"],
    ]:
        result = starvax(*call)
        assert result.returncode == 2 and as_text(result.stderr), result


run_tests(
    [
        tap_and_junit,
        exports_and_the_monitor,
        the_report_of_a_sweep,
        the_report_of_a_saved_trace,
        errors_that_quote_a_file,
    ]
)
