#!/usr/bin/env python3
"""includes.py FILE...: names each #include that runs against the tree's direction.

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
    ["emu/base/", "emu/host/"],
    ["emu/machine/", "emu/dev/", "emu/media/", "emu/net/", "roms/image.h"],
    ["emu/ffs/"],
    ["emu/store/"],
    ["emu/past/"],
    ["emu/session/"],
    ["emu/observe/"],
    ["emu/debug/"],
    ["emu/display/"],
    ["emu/monitor/"],
    ["emu/regress/"],
    ["emu/lab/"],
    ["emu/main.c"],
    ["tests/", "guestos/tools/"],
]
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


def findings(source: str) -> Iterator[str]:
    for number, line in enumerate(Path(source).read_text().splitlines(), 1):
        match = INCLUDE.match(line)
        header = resolve(source, match[2], match[1] == '"') if match else None
        problem = objection(source, match[2], header) if match and header else None
        if problem:
            yield f"{source}:{number}: {header} {problem}"


def main() -> int:
    found = [line for name in sys.argv[1:] for line in findings(os.path.relpath(name))]
    for line in found:
        print(line)
    return 1 if found else 0


if __name__ == "__main__":
    sys.exit(main())
