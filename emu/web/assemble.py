#!/usr/bin/env python3
"""assemble.py PROGRAM GUEST LIBRARIES FOLDER: puts the page's static files together in FOLDER.

A pack is one gzip stream: a 4-byte length, that much JSON, and the distinct blocks of its files.
The JSON has a version, and for each file its path, its size, and pairs of numbers: a block of the
file that is not all zeros, and the block of the pack that it equals. site/pack.js reads it.
"""

from __future__ import annotations

import errno
import gzip
import hashlib
import json
import os
import sys
from collections.abc import Iterator
from pathlib import Path

BLOCK = 1024
PACK_VERSION = 1
SITE = Path(__file__).parent / "site"
FONTS = Path("/usr/share/fonts/truetype/dejavu")
FONT_NAMES = ["DejaVuSans", "DejaVuSans-Bold", "DejaVuSansMono"]
FONT_LICENSE = Path("/usr/share/doc/fonts-dejavu-core/copyright")
GUEST = "/share/starvax/guest"


def used_blocks(path: Path) -> Iterator[tuple[int, bytes]]:
    """Yields each block that is not all zeros, with its number. Holes are not read."""
    with path.open("rb", buffering=0) as file:
        offset = 0
        while True:
            try:
                offset = file.seek(offset, os.SEEK_DATA) // BLOCK * BLOCK
            except OSError as error:
                if error.errno == errno.ENXIO:
                    return
                raise
            block = os.pread(file.fileno(), BLOCK, offset)
            if block.strip(b"\0"):
                yield offset // BLOCK, block.ljust(BLOCK, b"\0")
            offset += BLOCK


def pack(files: dict[str, Path]) -> bytes:
    blocks: dict[bytes, int] = {}
    entries = []
    for name, path in files.items():
        pairs: list[int] = []
        for number, block in used_blocks(path):
            pairs += [number, blocks.setdefault(block, len(blocks))]
        entries.append({"path": name, "size": path.stat().st_size, "blocks": pairs})
    index = json.dumps({"version": PACK_VERSION, "files": entries}, separators=(",", ":")).encode()
    return gzip.compress(len(index).to_bytes(4, "little") + index + b"".join(blocks), mtime=0)


def licenses(libraries: Path) -> bytes:
    paths = {path.stem: path for path in sorted((libraries / "licenses").iterdir())}
    paths["DejaVu"] = FONT_LICENSE
    texts = (f"==== {name}\n\n".encode() + path.read_bytes() for name, path in paths.items())
    return b"\n".join(texts)


def contents(program: Path, guest: Path, libraries: Path) -> dict[str, bytes]:
    system = {f"{GUEST}/system.dsk": guest / "system.dsk"}
    system |= {f"{GUEST}/lessons/{path.name}": path for path in sorted(guest.glob("lessons/*"))}
    system |= {f"/fonts/{name}.ttf": FONTS / f"{name}.ttf" for name in FONT_NAMES}
    tests = sorted([*guest.glob("tests/*.dsk"), *guest.glob("tests/*.script")])
    files = {path.name: path.read_bytes() for path in sorted(SITE.iterdir())}
    # Hosts disagree about the types of .mjs, .wasm and .gz, so the page has no such names.
    return files | {
        "program.js": (program / "program.mjs").read_bytes(),
        "program.bin": gzip.compress((program / "program.wasm").read_bytes(), mtime=0),
        "system.pack": pack(system),
        "tests.pack": pack({f"{GUEST}/tests/{path.name}": path for path in tests}),
        "xterm.js": (libraries / "xterm.js").read_bytes(),
        "xterm.css": (libraries / "xterm.css").read_bytes(),
    }


def main(program: Path, guest: Path, libraries: Path, folder: Path) -> None:
    files = contents(program, guest, libraries)
    edition = hashlib.sha256(b"".join(files.values())).hexdigest()[:16]
    names = [name for name in files if name != "offline.js"]
    listing = json.dumps({"edition": edition, "files": names})
    files["offline.js"] = f"const SITE = {listing};\n".encode() + files["offline.js"]
    files["licenses.txt"] = licenses(libraries)
    folder.mkdir(exist_ok=True)
    for name, data in files.items():
        (folder / name).write_bytes(data)


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
