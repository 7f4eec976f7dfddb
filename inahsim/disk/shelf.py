"""Files in the user's cache. Whatever happens to one, or to its disk, costs only time.

A file begins with a checksum of its name and content. It counts as missing if that is wrong, or if
another user could have written it.
"""

import contextlib
import functools
import logging
import os
import stat
import sys
import tempfile
import zlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import IO, Final, TypeVar

Value = TypeVar("Value")

_SEAL_BYTES: Final = 4
_CHUNK: Final = 1 << 20
_MOST_SECONDS_OF_WAITING: Final = 30


@dataclass(frozen=True)
class Shelf:
    """One folder of the cache. Beyond `most_bytes`, the files used longest ago make way."""

    folder: Path
    most_bytes: int

    def load(self, name: str, read: Callable[[IO[bytes]], Value]) -> Value | None:
        try:
            path = self._folder() / name
            with path.open("rb") as file:
                if not _is_private(os.fstat(file.fileno())):
                    _say_once(self.folder.parent, "other users can write its files")
                    return None
                if file.read(_SEAL_BYTES) != _seal(name, file):
                    return None
                file.seek(_SEAL_BYTES)
                value = read(file)
        except OSError:
            return None
        with contextlib.suppress(OSError):
            os.utime(path)
        return value

    def save(
        self, name: str, write: Callable[[IO[bytes]], object], *, make_room: bool = True
    ) -> bool:
        """Returns whether the file is kept."""
        try:
            folder = self._folder()
            folder.mkdir(0o700, parents=True, exist_ok=True)
            # Each writer has a file of its own, which only this user can open.
            descriptor, partial = tempfile.mkstemp(".partial", dir=folder)
            try:
                with os.fdopen(descriptor, "w+b") as file:
                    file.write(bytes(_SEAL_BYTES))
                    write(file)
                    seal = _seal(name, file)
                    file.seek(0)
                    file.write(seal)
                # Windows refuses while another process reads the file, which is then as good.
                with contextlib.suppress(PermissionError):
                    Path(partial).replace(folder / name)
            finally:
                _discard(Path(partial))
        except OSError as error:
            _say_once(self.folder.parent, error.strerror or "it cannot be written")
            return False
        if make_room:
            with contextlib.suppress(OSError):
                self._make_room(folder)
        return True

    @contextlib.contextmanager
    def turn(self, name: str) -> Iterator[None]:
        """Wait a while for any process that is making this file, so as not to do its work again."""
        from filelock import FileLock

        with contextlib.ExitStack() as stack:
            with contextlib.suppress(OSError, NotImplementedError):
                path = self._folder() / f"{name}.lock"
                path.parent.mkdir(0o700, parents=True, exist_ok=True)
                stack.callback(_discard, path)
                stack.enter_context(FileLock(path, timeout=_MOST_SECONDS_OF_WAITING))
            yield

    def _folder(self) -> Path:
        """Where users share a cache, each but the first adds their number to the folder's name."""
        folder = self.folder
        if sys.platform != "win32" and folder.exists() and folder.stat().st_uid != os.geteuid():
            return folder.with_name(f"{folder.name}-{os.geteuid()}")
        return folder

    def _make_room(self, folder: Path) -> None:
        files = [(each.path, each.stat()) for each in os.scandir(folder) if each.is_file()]
        total = 0
        for path, status in sorted(files, key=lambda each: -each[1].st_mtime):
            total += status.st_size
            if total > self.most_bytes:
                _discard(Path(path))


def _discard(path: Path) -> None:
    with contextlib.suppress(OSError):
        path.unlink()


def _seal(name: str, file: IO[bytes]) -> bytes:
    checksum = zlib.crc32(name.encode())
    file.seek(_SEAL_BYTES)
    while chunk := file.read(_CHUNK):
        checksum = zlib.crc32(chunk, checksum)
    return checksum.to_bytes(_SEAL_BYTES)


def _is_private(status: os.stat_result) -> bool:
    # Windows has no such owners and modes; there the default folder is the user's own.
    return sys.platform == "win32" or (
        status.st_uid == os.geteuid() and not status.st_mode & (stat.S_IWGRP | stat.S_IWOTH)
    )


@functools.cache
def _say_once(folder: Path, cause: str) -> None:
    # Not a warning, which a user's filter could turn into an error.
    logging.getLogger("inahsim").warning(
        "The cache in %s is not fully used: %s. This costs only time. "
        "INAHSIM_CACHE can name another folder.",
        folder,
        cause,
    )
