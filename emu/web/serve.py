#!/usr/bin/env python3
"""serve.py FOLDER [PORT]: serves the page on loopback, and prints its address. Port 0 is any."""

from __future__ import annotations

import functools
import http.server
import sys

# What the browser keeps belongs to an address, so the same port is worth a try.
USUAL_PORT = 8780


class Handler(http.server.SimpleHTTPRequestHandler):
    def log_message(self, *_: object) -> None:
        """A line for each file would bury the address."""


def listen(folder: str, port: int) -> http.server.HTTPServer:
    handler = functools.partial(Handler, directory=folder)
    return http.server.ThreadingHTTPServer(("127.0.0.1", port), handler)


def main(arguments: list[str]) -> int:
    if len(arguments) not in (1, 2) or not all(word.isdigit() for word in arguments[1:]):
        print("usage: ./run web [PORT]", file=sys.stderr)
        return 2
    try:
        server = listen(arguments[0], int(arguments[1]) if arguments[1:] else USUAL_PORT)
    except (OSError, OverflowError) as error:
        if arguments[1:]:
            print(f"starvax: port {arguments[1]}: {error}; choose another", file=sys.stderr)
            return 2
        server = listen(arguments[0], 0)
    print(f"http://127.0.0.1:{server.server_port}/", flush=True)
    try:
        server.serve_forever()
    except KeyboardInterrupt:
        pass
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
