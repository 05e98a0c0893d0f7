#!/usr/bin/env python3
"""damage.py IN OUT: copies an ELF file for the VAX, with half of its .debug_info overwritten."""

import struct
import sys
from pathlib import Path


def main() -> None:
    data = bytearray(Path(sys.argv[1]).read_bytes())
    (table,) = struct.unpack_from("<I", data, 32)
    count, names_index = struct.unpack_from("<HH", data, 48)
    headers = [struct.unpack_from("<10I", data, table + 40 * i) for i in range(count)]
    for name, _, _, _, offset, size, *_ in headers:
        if data.startswith(b".debug_info\0", headers[names_index][4] + name):
            for place in range(offset + size // 2, offset + size):
                data[place] = 0xEE
    Path(sys.argv[2]).write_bytes(data)


if __name__ == "__main__":
    main()
