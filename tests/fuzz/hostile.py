"""What the tests of hostile images and hostile text share: a scratch folder, starvax, and TAP."""

import os
import subprocess
import tempfile
import traceback
from collections.abc import Callable
from pathlib import Path

BUILD = Path(os.environ.get("BUILD", Path(__file__).resolve().parents[2] / "build"))


def starvax(*arguments: str | bytes) -> subprocess.CompletedProcess[bytes]:
    return subprocess.run(
        [BUILD / "starvax", *arguments], stdin=subprocess.DEVNULL, capture_output=True, check=False
    )


def succeed(*arguments: str | bytes) -> bytes:
    result = starvax(*arguments)
    assert result.returncode == 0, result
    return result.stdout


def as_text(output: bytes) -> str:
    """Requires UTF-8 with no control but line ends and tabs."""
    text = output.decode()
    assert all(letter.isprintable() or letter in "\r\n\t" for letter in text), output[:2000]
    return text


def overwrite(image: str, old: bytes, new: bytes) -> None:
    """Replaces bytes wherever they stand in the root partition, keeping their length."""
    with open(image, "r+b") as file:
        contents = file.read(15884 * 512)
        assert old in contents and len(new) <= len(old), (old, new)
        place = contents.find(old)
        while place >= 0:
            file.seek(place)
            file.write(new.ljust(len(old), b"\0"))
            place = contents.find(old, place + 1)


def run_tests(tests: list[Callable[[], None]]) -> None:
    """Runs each in a folder of its own, and prints TAP."""
    for number, test in enumerate(tests, 1):
        with tempfile.TemporaryDirectory() as folder:
            os.chdir(folder)
            name = test.__name__.replace("_", " ")
            try:
                test()
                print(f"ok {number} - {name}")
            except Exception:
                print(f"not ok {number} - {name}")
                print("".join(f"# {line!a}\n" for line in traceback.format_exc().splitlines()))
            os.chdir("/")
    print(f"1..{len(tests)}")
