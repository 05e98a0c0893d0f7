"""`starvax disk get` on crafted images. Given fence/place, it must leave all else as it is."""

import os
import struct
from pathlib import Path

from hostile import as_text, overwrite, run_tests, starvax, succeed

IMAGE = "crafted.dsk"
FIRST_INODES = 32 * 1024
SIZE, DIRECT, INDIRECT = 8, 40, 88  # offsets in an inode
FIRST_MADE = 4  # after / and /lost+found


def craft(*lines: str) -> None:
    Path("manifest").write_text("\n".join(lines))
    succeed("disk", "create", IMAGE, "--force", "--manifest", "manifest")


def entry(name: bytes) -> bytes:
    return struct.pack("<H", len(name)) + name + b"\0"


def rename(old: bytes, new: bytes) -> None:
    overwrite(IMAGE, entry(old), entry(new))


def peek(offset: int) -> int:
    with open(IMAGE, "rb") as file:
        file.seek(offset)
        return int.from_bytes(file.read(4), "little")


def poke(offset: int, *values: int) -> None:
    with open(IMAGE, "r+b") as file:
        file.seek(offset)
        file.write(struct.pack(f"<{len(values)}I", *values))


def field(inode: int, offset: int) -> int:
    return FIRST_INODES + inode * 128 + offset


def get(path: str, status: int, message: str = "") -> Path:
    """Copies into an empty folder, or the one that an earlier copy has filled."""
    place = Path("fence/place")
    place.mkdir(parents=True, exist_ok=True)
    Path("fence/outside").mkdir(exist_ok=True)
    Path("fence/victim").write_text("untouched")
    result = starvax("disk", "get", IMAGE, path, str(place))
    assert result.returncode == status and message in as_text(result.stderr), result
    assert sorted(os.listdir()) == [IMAGE, "fence", "manifest"]
    assert sorted(os.listdir("fence")) == ["outside", "place", "victim"]
    assert os.listdir("fence/outside") == []
    assert Path("fence/victim").read_text() == "untouched"
    assert Path("fence/victim").stat().st_nlink == 1
    return place


def names_with_slashes_are_damage() -> None:
    for name in [b"../../victim", b"../../outside/new", b"a/../../../new", b"/"]:
        craft("text /d/a_name_with_room_in_it x")
        rename(b"a_name_with_room_in_it", name)
        assert os.listdir(get("/d", 2, "bad entry")) == []


def a_further_dot_dot_is_not_entered() -> None:
    craft("text /d/e/upward/victim x", "text /d/twodots/victim x")
    rename(b"twodots", b"..")
    assert os.listdir(get("/d", 0) / "d") == ["e"]


def a_link_is_not_followed_by_a_member_of_its_name() -> None:
    for number, (target, member) in enumerate(
        [
            ("../../victim", "text /{}/second x"),
            ("../../outside/new", "text /{}/second x"),
            ("../../outside", "text /{}/second/new x"),
            ("../../outside/new", "dir /{}/second"),
            ("../../victim", "link /{0}/second /{0}/early"),
            (os.path.abspath("fence/victim"), "text /{}/second x"),
        ]
    ):
        craft(f"text /{number}/early x", f"symlink /{number}/first {target}", member.format(number))
        rename(b"second", b"first")
        get(f"/{number}", 2, "exists")


def a_link_left_by_an_earlier_copy_is_not_followed() -> None:
    craft("text /file x", "text /folder/new x")
    Path("fence/place").mkdir(parents=True)
    os.symlink("../victim", "fence/place/file")
    os.symlink("../outside", "fence/place/folder")
    get("/file", 2)
    get("/folder", 2, "exists")


def a_path_that_ends_upward_stays_inside() -> None:
    craft("text /victim x", "dir /d")
    get("/d/..", 2, "exists")


def a_directory_inside_itself_is_damage() -> None:
    craft("dir /d/inner")
    poke(peek(field(FIRST_MADE, DIRECT)) * 1024 + 24, FIRST_MADE)
    get("/d", 2, "loop")


def devices_and_set_user_id_bits_stay_behind() -> None:
    craft('block "/d/\\e[2J" 0 0', "text /d/program x mode=6777")
    copy = get("/d", 0, "?[2J: a special file") / "d"
    assert os.listdir(copy) == ["program"] and (copy / "program").stat().st_mode & 0o7000 == 0


def names_cannot_command_a_terminal() -> None:
    craft("text /d/a_name_with_room x", 'symlink /d/s "\\e]0;x\\a"')
    rename(b"a_name_with_room", b"\x1b[2J\x9b\xc2\x9b\xff\n")
    assert len(as_text(succeed("disk", "ls", "-R", IMAGE, "/d")).splitlines()) == 2


def holes_and_further_names_take_no_room() -> None:
    craft("text /d/holes start", *(f"link /d/name{i} /d/holes" for i in range(50)))
    poke(field(FIRST_MADE + 1, SIZE), 0x7FFFFFFF)
    poke(field(FIRST_MADE + 1, DIRECT), 0, 4000)
    poke(4000 * 1024, 0x21)
    copy = get("/d", 0) / "d/holes"
    status = copy.stat()
    assert (status.st_size, status.st_nlink) == (0x7FFFFFFF, 51) and status.st_blocks < 4096
    with open(copy, "rb") as file:
        assert file.read(8194) == bytes(8192) + b"!\0"


def a_block_held_over_and_over_is_damage() -> None:
    craft("text /file x")
    poke(field(FIRST_MADE, SIZE), 0x7FFFFFFF)
    poke(field(FIRST_MADE, DIRECT), 0)
    poke(field(FIRST_MADE, INDIRECT), 4000, 4000)
    poke(4000 * 1024, *[4000] * 2048)
    assert os.listdir(get("/file", 2, "held twice")) == []


run_tests(
    [
        names_with_slashes_are_damage,
        a_further_dot_dot_is_not_entered,
        a_link_is_not_followed_by_a_member_of_its_name,
        a_link_left_by_an_earlier_copy_is_not_followed,
        a_path_that_ends_upward_stays_inside,
        a_directory_inside_itself_is_damage,
        devices_and_set_user_id_bits_stay_behind,
        names_cannot_command_a_terminal,
        holes_and_further_names_take_no_room,
        a_block_held_over_and_over_is_damage,
    ]
)
