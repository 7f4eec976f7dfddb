import errno

import pytest

from inahsim.disk import atomic
from inahsim.disk.atomic import replacing, write_bytes


def test_the_old_file_stays_until_the_new_one_is_whole(tmp_path):
    path = tmp_path / "file"
    write_bytes(path, b"old")
    with replacing(path) as partial:
        partial.write_bytes(b"new")
        assert path.read_bytes() == b"old"
    assert path.read_bytes() == b"new"
    assert list(tmp_path.iterdir()) == [path]


def test_a_failed_write_names_the_file_and_leaves_nothing(tmp_path):
    path = tmp_path / "table.csv"
    write_bytes(path, b"old")
    with pytest.raises(OSError, match=r"No space.*table\.csv'"), replacing(path) as partial:
        partial.write_bytes(b"ha")
        raise OSError(errno.ENOSPC, "No space left on device")
    assert path.read_bytes() == b"old"
    assert list(tmp_path.iterdir()) == [path]


@pytest.mark.parametrize("refusals", [2, 99])
def test_on_windows_a_held_file_is_waited_for_and_then_named(tmp_path, monkeypatch, refusals):
    (path := tmp_path / "table.csv").write_bytes(b"old")
    replace, holds = type(path).replace, [None] * refusals

    def refuse(self, target):
        if holds:
            holds.pop()
            raise PermissionError(errno.EACCES, "Access is denied")
        return replace(self, target)

    monkeypatch.setattr(type(path), "replace", refuse)
    monkeypatch.setattr(atomic.shell, "on_windows", lambda: True)
    monkeypatch.setattr(atomic.time, "sleep", lambda _: None)
    if refusals > 3:
        with pytest.raises(PermissionError, match=r"has the file open, close it.*table\.csv"):
            atomic.write_bytes(path, b"new")
        assert [each.read_bytes() for each in tmp_path.iterdir()] == [b"old"]
        holds.clear()
    atomic.write_bytes(path, b"new")
    assert path.read_bytes() == b"new"
