import errno
import os
import stat
import sys

import pytest

from inahsim.disk.shelf import Shelf

CONTENT = b"what took long to make"
posix = pytest.mark.skipif(sys.platform == "win32", reason="needs owners and modes")


@pytest.fixture
def shelf(tmp_path):
    return Shelf(tmp_path / "cache" / "things", most_bytes=100)


def save(shelf, name="a"):
    return shelf.save(name, lambda file: file.write(CONTENT))


def load(shelf, name="a"):
    return shelf.load(name, lambda file: file.read())


def test_a_file_that_is_cut_extended_or_has_any_bit_flipped_is_missing(shelf):
    save(shelf)
    path = shelf.folder / "a"
    good = path.read_bytes()
    cut = [good[:length] for length in range(len(good))]
    flipped = [
        (int.from_bytes(good) ^ 1 << bit).to_bytes(len(good)) for bit in range(8 * len(good))
    ]
    for bad in (*cut, *flipped, good + b"\0", bytes(len(good))):
        path.write_bytes(bad)
        assert load(shelf) is None
    save(shelf)
    assert load(shelf) == CONTENT


def test_a_file_under_the_name_of_another_is_missing(shelf):
    save(shelf)
    (shelf.folder / "a").rename(shelf.folder / "b")
    assert load(shelf, "b") is None


def test_a_full_disk_is_mentioned_once_and_leaves_nothing(shelf, caplog):
    def fill(file):
        file.write(CONTENT)
        raise OSError(errno.ENOSPC, "No space left on device")

    assert [shelf.save(name, fill) for name in "ab"] == [False, False]
    assert list(shelf.folder.iterdir()) == []
    (message,) = caplog.messages
    assert "No space left" in message
    assert str(shelf.folder.parent) in message


def test_a_folder_that_cannot_be_made_stops_nothing(shelf):
    shelf.folder.parent.write_text("a file in the folder's place", encoding="utf-8")
    with shelf.turn("a"):
        assert not save(shelf)
    assert load(shelf) is None


def test_files_used_longest_ago_make_way(shelf):
    for age, name in enumerate("abc"):
        with shelf.turn(name):
            save(shelf, name)
        os.utime(shelf.folder / name, (age, age))
    load(shelf, "a")
    save(shelf, "d")
    assert sorted(path.name for path in shelf.folder.iterdir()) == ["a", "c", "d"]


@posix
def test_only_the_user_can_write_what_is_read(shelf):
    before = os.umask(0)
    try:
        save(shelf)
    finally:
        os.umask(before)
    path = shelf.folder / "a"
    assert [stat.S_IMODE(each.stat().st_mode) for each in (shelf.folder, path)] == [0o700, 0o600]
    path.chmod(0o620)
    assert load(shelf) is None


@posix
def test_another_user_of_the_cache_reads_nothing_and_gets_a_folder(shelf, monkeypatch):
    save(shelf)
    other = os.geteuid() + 1
    monkeypatch.setattr(os, "geteuid", lambda: other)
    assert load(shelf) is None
    save(shelf)
    assert (shelf.folder.with_name(f"things-{other}") / "a").is_file()
    assert load(shelf) is None  # since in truth the first user has written it
