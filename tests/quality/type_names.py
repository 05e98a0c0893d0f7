#!/usr/bin/env python3
"""type_names.py: lists each name that two types of the emulator share.

Run it from the top of the tree. The guest and the tests are other programs, and are left out.
"""

from __future__ import annotations

import re
import sys
from collections import defaultdict
from pathlib import Path

FOLDERS = ["mmu", "vax", "emu"]
DEFINITION = re.compile(
    r"""^(?:typedef\ )?(?:struct|union|enum)\ (\w+)\ \{   # a body with a tag
      | ^\}\ ([A-Z]\w*);                                  # the end of a typedef's body
      | ^typedef\ .*\}\ (\w+);                            # the same on one line
      | ^typedef\ [^({;]*\(\*(\w+)\)                      # a pointer to a function
      | ^typedef\ [^({;]*?(\w+)\((?!\*)                   # a function
      | ^typedef\ (?!struct|union|enum)[^({;]*?(\w+);     # another name for a type
    """,
    re.MULTILINE | re.VERBOSE,
)


def main() -> int:
    files: dict[str, set[str]] = defaultdict(set)
    for folder in FOLDERS:
        for path in Path(folder).rglob("*.[ch]"):
            # What stands in for a part that is configured out is never linked beside it.
            if "absent" not in path.name:
                for match in DEFINITION.finditer(path.read_text()):
                    files["".join(match.groups(""))].add(str(path))
    shared = {name: paths for name, paths in files.items() if len(paths) > 1}
    for name, paths in sorted(shared.items()):
        print(f"{name} names a type in each of: {' '.join(sorted(paths))}")
    return 1 if shared else 0


if __name__ == "__main__":
    sys.exit(main())
