#!/usr/bin/env python3
"""includes.py FILE...: names each #include that runs against the tree's direction, and each
system header that is included outside emu/host and the files that wrap a library.

Run it from the top of the tree. doc/architecture.md states the rules.
"""

from __future__ import annotations

import os
import re
import sys
from collections.abc import Iterator
from pathlib import Path

# The host, from the bottom up. A file may include from its own layer and from those before it.
# It belongs to the layer of the longest prefix of its path.
LAYERS = [
    ["mmu/"],
    ["vax/"],
    ["emu/base/"],
    ["emu/host/"],
    ["emu/media/"],
    ["emu/ffs/"],
    ["emu/machine/", "emu/dev/", "roms/image.h"],
    ["emu/net/"],
    ["emu/store/"],
    ["emu/past/"],
    ["emu/session/"],
    ["emu/observe/"],
    ["emu/debug/"],
    ["emu/display/"],
    ["emu/monitor/"],
    ["emu/gdb/"],
    ["emu/simh/"],
    ["emu/regress/"],
    ["emu/lab/"],
    ["emu/main.c", "emu/web/"],
    ["tests/", "guestos/tools/"],
]
STANDARD_C = """assert complex ctype errno fenv float inttypes iso646 limits locale math setjmp
    stdalign stdarg stdatomic stdbool stddef stdint stdio stdlib stdnoreturn string tgmath time
    uchar wchar wctype""".split()
# These may include any header, as may the guest, whose headers are its own.
CALLS_THE_SYSTEM = ("emu/host/", "tests/", "guestos/tools/")
# The start of a library's header's name, and the start of the path of each file that wraps it.
WRAPPERS = {
    ("archive",): ["emu/media/decoder_libarchive.c"],
    ("cJSON.h",): ["emu/monitor/report.c", "emu/observe/export.c", "emu/session/statistics.c"],
    ("dwarf.h", "elfutils/", "gelf.h"): ["emu/debug/dwarf/"],
    ("elf.h",): ["emu/observe/symbols.c"],
    ("emscripten",): ["emu/web/"],
    ("fontconfig/",): ["emu/display/font_files.c"],
    ("freetype/", "ft2build.h"): ["emu/display/fonts.c"],
    ("gif_lib.h",): ["emu/display/gif_file.c"],
    ("iconv.h",): ["emu/base/text_file.c"],
    ("libslirp.h",): ["emu/net/user_network.c"],
    ("libtelnet.h",): ["emu/net/telnet_protocol.c"],
    ("png.h",): ["emu/display/png_file.c"],
    ("readline/",): ["emu/monitor/editor_readline.c"],
    ("regex.h",): ["emu/monitor/expect.", "emu/simh/pattern.c"],
    ("SDL",): ["emu/display/sdl/"],
    ("vterm",): ["emu/display/terminal.", "emu/display/keys.c"],
    ("zlib.h",): [
        "emu/lab/trace.c",
        "emu/media/crc.c",
        "emu/media/decoder_zlib.c",
        "emu/media/image_packed.c",
        "emu/store/archive.c",
        "emu/store/recorder.c",
    ],
}
SHARED = ["mmu/pte.h", "guestos/include/observer.h", "guestos/include/a.out.h"]
GUEST_SEARCH_PATH = ["guestos/include", "guestos/kernel", "guestos", "."]
INCLUDE = re.compile(r'\s*#\s*include\s*(["<])([^">]+)')


def layer_of(path: str) -> int | None:
    """None for a file of the guest's, or one in a folder that LAYERS does not know."""
    prefix, layer = max(
        ((prefix, layer) for layer, prefixes in enumerate(LAYERS) for prefix in prefixes),
        key=lambda entry: len(entry[0]) if path.startswith(entry[0]) else 0,
    )
    return layer if path.startswith(prefix) else None


def is_guests(path: str) -> bool:
    return path.startswith(("guestos/", "roms/")) and layer_of(path) is None


def resolve(source: str, name: str, quoted: bool) -> str | None:
    """The file that the compiler would find, or None for one outside the tree."""
    folders = GUEST_SEARCH_PATH if is_guests(source) else ["."]
    for folder in ([os.path.dirname(source)] if quoted else []) + folders:
        path = os.path.normpath(os.path.join(folder, name))
        if os.path.isfile(path):
            return path
    return None


def objection(source: str, name: str, header: str) -> str | None:
    if is_guests(source):
        allowed = is_guests(header) or header in SHARED
        return None if allowed else "is the host's, and not shared with the guest"
    if name != header:
        return f"should be written from the top of the tree, as {header}"
    if is_guests(header):
        return None if header in SHARED else "is the guest's, and not shared with the host"
    own, other = layer_of(source), layer_of(header)
    if own is None or other is None:
        return "involves a folder that LAYERS in tests/quality/includes.py does not name"
    return None if other <= own else f"runs the wrong way: {LAYERS[own][0]} is the lower layer"


def system_objection(source: str, name: str) -> str | None:
    """For a header from outside the tree."""
    if is_guests(source) or source.startswith(CALLS_THE_SYSTEM):
        return None
    if name.removesuffix(".h") in STANDARD_C:
        return None
    for headers, wrappers in WRAPPERS.items():
        if name.startswith(headers):
            if source.startswith(tuple(wrappers)):
                return None
            return "is a library's; WRAPPERS in tests/quality/includes.py says who may use it"
    return "is not standard C; call the system through emu/host"


def findings(source: str) -> Iterator[str]:
    for number, line in enumerate(Path(source).read_text().splitlines(), 1):
        match = INCLUDE.match(line)
        if not match:
            continue
        name = match[2]
        header = resolve(source, name, match[1] == '"')
        problem = objection(source, name, header) if header else system_objection(source, name)
        if problem:
            yield f"{source}:{number}: {header or name} {problem}"


def main() -> int:
    found = [line for name in sys.argv[1:] for line in findings(os.path.relpath(name))]
    for line in found:
        print(line)
    return 1 if found else 0


if __name__ == "__main__":
    sys.exit(main())
