"""Drives starvax or open-simh's vax780 through a terminal, and reads what the process costs."""

from __future__ import annotations

import os
import pty
import re
import select
import signal
import subprocess
import time
from dataclasses import dataclass
from pathlib import Path

PATIENCE_SECONDS = 300
MEGABYTE = 1 << 20
# With these present, 4.3BSD mistakes one for another; and the peer is to have no network.
UNUSED_PEER_DEVICES = "xu rl hk ry tu tq ts cr lpt dz rq".split()


@dataclass(frozen=True)
class Guest:
    """A bootable RP06 image, and the memory to run it in."""

    disk: Path
    megabytes: int
    boot_flags: int = 0  # R11 for the bootstrap: 2 is single user


class Emulator:
    """One running emulator, stopped when the `with` block ends."""

    def __init__(self, command: list[str]) -> None:
        self.terminal, child_end = pty.openpty()
        self.process = subprocess.Popen(
            command, stdin=child_end, stdout=child_end, stderr=child_end, start_new_session=True
        )
        os.close(child_end)
        self.unread = b""

    def __enter__(self) -> Emulator:
        return self

    def __exit__(self, *exception: object) -> None:
        self.process.kill()
        self.process.wait()
        os.close(self.terminal)

    def expect(self, pattern: str) -> str:
        """Returns the output up to the end of the next match."""
        deadline = time.monotonic() + PATIENCE_SECONDS
        while (match := re.search(pattern.encode(), self.unread)) is None:
            patience = max(0, deadline - time.monotonic())
            ready, _, _ = select.select([self.terminal], [], [], patience)
            try:
                data = os.read(self.terminal, 4096) if ready else b""
            except OSError:
                data = b""
            if not data:
                raise RuntimeError(f"no {pattern!r} came after {self.unread[-500:]!r}")
            self.unread += bytes(byte & 0x7F for byte in data)
        end = match.end()
        text, self.unread = self.unread[:end], self.unread[end:]
        return text.decode()

    def host_seconds(self) -> float:
        """Processor time used so far: unlike wall time, other work on the host adds little."""
        tasks = Path(f"/proc/{self.process.pid}/task").glob("*/schedstat")
        return sum(int(task.read_text().split()[0]) for task in tasks) / 1e9

    def peak_megabytes(self) -> float:
        status = Path(f"/proc/{self.process.pid}/status").read_text()
        return int(status.split("VmHWM:")[1].split()[0]) / 1024

    def pause(self) -> None:
        """Keeps an emulator that waits at a prompt off the host. starvax does so by itself."""

    def resume(self) -> None:
        """Undoes pause."""

    def run(self, line: str) -> tuple[float, str]:
        """Runs a shell command. Returns the host's time until the prompt, and the output."""
        self.resume()
        # The peer spins while it waits for keys, so typing is kept out of the measurement.
        os.write(self.terminal, line.encode())
        self.expect(re.escape(line[-12:]))
        start = self.host_seconds()
        os.write(self.terminal, b"\r")
        output = self.expect(r"\n# ")
        seconds = self.host_seconds() - start
        self.pause()
        return seconds, output[:-2].replace("\r", "").strip()


class Peer(Emulator):
    def pause(self) -> None:
        self.process.send_signal(signal.SIGINT)
        self.expect("sim> ")

    def resume(self) -> None:
        os.write(self.terminal, b"continue\r")
        self.expect("continue")
        # Keys that come before it has set the terminal up again would be echoed by the host.
        time.sleep(0.2)


def start_starvax(build: Path, guest: Guest, engine: str, timing: str) -> Emulator:
    return Emulator(
        [str(build / "starvax"), "--headless", "--speed", "max", "--engine", engine]
        + ["--timing", timing, "--memory", f"{guest.megabytes}M"]
        + ["--disk", f"hp0={guest.disk},type=rp06,overlay"]
        + (["--boot-args", "single"] if guest.boot_flags else [])
    )


def start_peer(peer: Path, build: Path, guest: Guest, scratch: Path) -> Emulator:
    """The peer boots a copy of the disk, through our bootstrap."""
    disk = scratch / "peer.dsk"
    subprocess.run(["cp", "--sparse=always", "--no-preserve=mode", guest.disk, disk], check=True)
    script = scratch / "peer.ini"
    script.write_text(
        "".join(f"set {device} disabled\n" for device in UNUSED_PEER_DEVICES)
        + f"set cpu {guest.megabytes}m\nset rp0 rp06\nattach rp0 {disk}\n"
        + f"load -o {build / 'guest/boot.bin'} 0\n"
        + f"deposit r10 0\ndeposit r11 {guest.boot_flags:x}\nrun 0\n"
    )
    return Peer([str(peer), str(script)])


def prepare_bsd(build: Path, media: Path, drive: str, scratch: Path) -> Path:
    """Berkeley's root on that type of drive, with the benchmarks on it."""
    disk = scratch / f"bsd-{drive}.dsk"
    environment = os.environ | {"BUILD": str(build.resolve()), "MEDIA": str(media)}
    script = Path(__file__).with_name("prepare-bsd")
    subprocess.run([script, drive, disk], env=environment, check=True)
    return disk
