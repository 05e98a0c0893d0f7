"""protocol.py: speaks GDB's remote protocol to `starvax --gdb`, as GDB does, and prints TAP."""

import json
import os
import re
import socket
import struct
import subprocess
import tempfile
from collections.abc import Callable
from pathlib import Path

STARVAX = str(Path(os.environ.get("BUILD", "build")).resolve() / "starvax")
GUEST = ["--memory", "1M", "--date", "1986-06-01", "-e", 'expect "# "']
PC, PSL, SWAPPER = 15, 16, 100000


class Client:
    """An emulator, and one connection to it at a time."""

    def __init__(self, *options: str) -> None:
        self.process = subprocess.Popen(
            [STARVAX, "--headless", "--speed", "max", "--gdb", "0", *options],
            stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True)
        assert self.process.stderr is not None
        notice = self.process.stderr.readline()
        assert "waiting for GDB on 127.0.0.1:" in notice, notice
        self.port = int(notice.split(":")[-1])
        self.printed = ""
        self.connect()

    def connect(self) -> None:
        self.socket = socket.create_connection(("127.0.0.1", self.port), timeout=200)
        self.socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self.unread = b""

    def take(self, pattern: bytes) -> re.Match[bytes]:
        while not (match := re.match(pattern, self.unread, re.DOTALL)):
            more = self.socket.recv(65536)
            assert more, f"hung up after {self.unread!r}"
            self.unread += more
        self.unread = self.unread[match.end():]
        return match

    def send(self, data: str | bytes) -> None:
        raw = data.encode() if isinstance(data, str) else data
        self.socket.sendall(b"$%s#%02x" % (raw, sum(raw) % 256))

    def reply(self) -> str:
        while True:
            match = self.take(rb"\+?\$([^#]*)#(..)")
            assert sum(match[1]) % 256 == int(match[2], 16)
            if not match[1].startswith(b"O") or match[1] == b"OK":
                return match[1].decode()
            self.printed += bytes.fromhex(match[1][1:].decode()).decode()

    def ask(self, data: str | bytes) -> str:
        self.send(data)
        return self.reply()

    def monitor(self, line: str) -> str:
        self.printed = ""
        assert self.ask("qRcmd," + line.encode().hex()) == "OK"
        return self.printed

    def value(self, expression: str) -> int:
        return int(json.loads(self.monitor(f"json print {expression}"))["value"])

    def register(self, number: int) -> int:
        return int.from_bytes(bytes.fromhex(self.ask(f"p{number:x}")), "little")

    def longword(self, address: int) -> int:
        return int.from_bytes(bytes.fromhex(self.ask(f"m{address:x},4")), "little")

    def threads(self) -> list[int]:
        found, answer = [], self.ask("qfThreadInfo")
        while answer != "l":
            found += [int(thread, 16) for thread in answer[1:].split(",")]
            answer = self.ask("qsThreadInfo")
        return found


def framing(gdb: Client) -> None:
    gdb.socket.sendall(b"+$g#00")
    gdb.take(rb"-")
    gdb.send("m" + "0" * 5000)
    gdb.take(rb"-")
    assert "ReverseContinue+" in gdb.ask("qSupported:multiprocess+;swbreak+")
    assert gdb.ask("vMustReplyEmpty") == "" and gdb.ask("qAttached") == "1"
    gdb.socket.sendall(b"-")
    assert gdb.reply() == "1"
    for wrong in ("m", "m0", "mzz,4", "p11", "P0=12", "M0,2:00", "X0,9:a", "Z9,0,1", "Z2,0,0",
                  "Hg7777", "T7777", "vCont;q", "vCont;", "qRcmd,7", "m70000000,4", "G00"):
        assert gdb.ask(wrong) == "E01", wrong
    assert gdb.ask("QStartNoAckMode") == "OK"
    gdb.send("qAttached")
    gdb.take(rb"\$1#31")


def registers_and_memory(gdb: Client) -> None:
    saved = gdb.ask("g")
    registers = struct.unpack("<17I", bytes.fromhex(saved))
    assert (registers[PC], registers[PSL]) == (gdb.value("pc"), gdb.value("psl"))
    assert gdb.ask("P1=78563412") == "OK" and gdb.value("r1") == 0x12345678
    assert gdb.ask("G" + saved) == "OK" and gdb.ask("g") == saved
    address = gdb.value("freemem")
    before = gdb.ask(f"mffffffff{address:x},4")
    assert gdb.ask(b"X%x,4:}\x03}\x04}]\x00" % address) == "OK"
    assert gdb.value("*freemem") == 0x7D2423
    assert gdb.ask(f"M{address:x},4:{before}") == "OK" and gdb.ask(f"m{address:x},4") == before


def threads(gdb: Client) -> None:
    listed = gdb.threads()
    assert sorted(listed) == [1, 2, gdb.value("pid"), SWAPPER]
    assert gdb.ask("qC") == f"QC{listed[0]:x}" and gdb.ask("T2") == "OK"
    assert bytes.fromhex(gdb.ask("qThreadExtraInfo,2")).startswith(b"pagedaemon, pid 2, asleep on ")
    own_frame = gdb.register(13)
    assert gdb.ask("Hg1") == "OK"
    expected = json.loads(gdb.monitor("in 1 json registers"))
    assert gdb.register(13) == expected["fp"] != own_frame
    caller = json.loads(gdb.monitor("in 1 json backtrace 2").splitlines()[1])
    assert gdb.longword(expected["fp"] + 16) == caller["pc"]
    assert gdb.ask("P0=efbeadde") == "E01" and gdb.ask("Hg0") == "OK"


def breakpoints_in_a_program(gdb: Client) -> None:
    main = json.loads(gdb.monitor("in memhog json print main + 2"))["value"]
    gdb.monitor("program memhog")
    gdb.monitor(r'send "echo first; memhog 300 1\r"')
    assert gdb.ask(f"Z0,{main:x},1") == "OK"
    stop = gdb.ask("vCont;c")
    pid = gdb.value("pid")
    assert stop == f"T05thread:{pid:x};" and gdb.register(PC) == main
    assert "memhog" in gdb.monitor(f"in {pid} processes") and gdb.ask(f"z0,{main:x},1") == "OK"


def steps_both_ways_pass_over_handlers(gdb: Client) -> None:
    pid, faults, path = gdb.value("pid"), gdb.value("vm.faults"), [gdb.register(PC)]
    while gdb.value("vm.faults") == faults or len(path) < 30:
        assert gdb.ask(f"vCont;s:{pid:x};c") == f"T05thread:{pid:x};"
        path.append(gdb.register(PC))
    assert max(path) < 0x80000000
    for expected in reversed(path[-31:-1]):
        assert gdb.ask("bs").startswith("T05") and gdb.register(PC) == expected


def watchpoints_both_ways(gdb: Client) -> None:
    address = gdb.value("freemem")
    values = [gdb.longword(address)]
    assert gdb.ask(f"Z2,{address:x},4") == "OK"
    for _ in range(2):
        assert gdb.ask("c").endswith(f";watch:{address:x};")
        values.append(gdb.longword(address))
    assert len(set(values)) == 3
    for expected in (values[1], values[0]):
        assert gdb.ask("bc").endswith(f";watch:{address:x};") and gdb.longword(address) == expected
    assert gdb.ask("s").endswith(f";watch:{address:x};") and gdb.longword(address) == values[1]
    assert gdb.ask(f"z2,{address:x},4") == "OK" and gdb.ask(f"Z3,{address:x},4") == "OK"
    assert f";rwatch:{address:x};" in gdb.ask("c") and gdb.ask(f"z3,{address:x},4") == "OK"


def the_monitor_and_its_points(gdb: Client) -> None:
    assert "there is no command" in gdb.monitor("nonsense")
    assert len(gdb.monitor("help")) > 2048
    gdb.monitor("catch fault once")
    assert gdb.ask("c").startswith("T05") and "Catchpoint 1, fault" in gdb.printed
    assert gdb.monitor('expect "ok"; print 6 * 7').endswith("0x2a  42\n")


def interrupts(gdb: Client) -> None:
    gdb.send("c")
    gdb.socket.sendall(b"\x03")
    assert gdb.reply().startswith("T02")
    gdb.send("qRcmd," + b'expect "never"'.hex())
    gdb.socket.sendall(b"\x03")
    assert gdb.reply() == "OK" and "stopped" in gdb.printed
    assert gdb.ask("bc").endswith("replaylog:begin;") and gdb.value("cycles") == 0
    assert gdb.threads() == [SWAPPER + 1]
    gdb.monitor("goto newest")


def callers_come_and_go(gdb: Client) -> None:
    cycles = gdb.value("cycles")
    assert gdb.ask(f"Z0,{gdb.value('hardclock + 2'):x},1") == "OK"
    gdb.socket.close()
    gdb.connect()
    gdb.socket.sendall(b"POST / HTTP/1.1\r\n\r\n$k#6b")
    assert gdb.socket.recv(1) == b""
    gdb.connect()
    gdb.monitor("continue 50ms")
    assert gdb.value("cycles") >= cycles + 250000
    assert gdb.ask("D") == "OK"
    gdb.socket.close()
    gdb.connect()
    assert gdb.ask("?").startswith("T05")


def guest_gdb_names_the_right_files(gdb: Client) -> None:
    """In GDB's place is a script that prints its arguments."""
    gdb.socket.close()
    with tempfile.TemporaryDirectory() as prefix:
        program = Path(prefix, "bin/vax-netbsdelf-gdb")
        program.parent.mkdir()
        program.write_text('#!/bin/sh\nprintf "%s\\n" "$@"\n')
        program.chmod(0o755)
        Path(prefix, "complete").touch()
        words = subprocess.run(
            [STARVAX, "guest", "gdb", str(gdb.port), "--program", "memhog", "-batch"], check=True,
            env=dict(os.environ, STARVAX_GDB_PREFIX=prefix), capture_output=True, text=True,
        ).stdout.splitlines()
    assert words[words.index("-se") + 1].endswith("/guest/vmunix.elf")
    assert Path(words[words.index("-d") + 1], "guestos/kernel/vm/pagein.c").exists()
    assert any(word.endswith('/bin/memhog.elf"') for word in words) and words[-1] == "-batch"
    gdb.connect()


def the_guest_halts(gdb: Client) -> None:
    gdb.monitor(r'send "halt\r"')
    assert gdb.ask("c") == "W00" and gdb.process.wait(200) == 0


def main() -> None:
    tests: list[Callable[[Client], None]] = [
        framing, registers_and_memory, threads, breakpoints_in_a_program,
        steps_both_ways_pass_over_handlers, watchpoints_both_ways, the_monitor_and_its_points,
        interrupts, callers_come_and_go, guest_gdb_names_the_right_files, the_guest_halts]
    gdb = Client(*GUEST)
    print(f"1..{len(tests) + 1}")
    try:
        second = subprocess.run([STARVAX, "--headless", "--gdb", str(gdb.port)], check=False,
                                stdin=subprocess.DEVNULL, capture_output=True, text=True)
        assert second.returncode == 2 and "choose another port" in second.stderr
        print("ok 1 - a port that is taken is refused")
        # Each goes on from where the last has left the machine, so the first failure ends them.
        for number, test in enumerate(tests, 2):
            test(gdb)
            print(f"ok {number} - {test.__name__.replace('_', ' ')}", flush=True)
    finally:
        gdb.process.kill()
        gdb.process.wait()


if __name__ == "__main__":
    main()
