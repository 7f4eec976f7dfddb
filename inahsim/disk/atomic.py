"""Writing a file so that a kill or a full disk leaves either the old one or the new one."""

import contextlib
import os
import time
from collections.abc import Iterator
from pathlib import Path

from inahsim import shell

PARTIAL_SUFFIX = ".partial"
# On Windows a virus scanner or an indexer holds a new file for a moment.
_SECONDS_BETWEEN_TRIES = (0.05, 0.2, 0.75)


@contextlib.contextmanager
def replacing(path: Path, *, durable: bool = True) -> Iterator[Path]:
    """Yield a name to write to, which takes the place of `path` only if the block succeeds.

    `durable` waits for the disk, so that the file also survives a power cut.
    """
    partial = path.with_name(f".{path.name}{PARTIAL_SUFFIX}")
    try:
        yield partial
        if durable:
            _sync(partial, os.O_RDWR)
        _replace(partial, path)
    except OSError as error:
        if error.errno is None:
            raise
        raise OSError(error.errno, error.strerror, str(path)) from error
    finally:
        partial.unlink(missing_ok=True)
    if durable:
        # Windows and some network file systems cannot sync a folder.
        with contextlib.suppress(OSError):
            _sync(path.parent, os.O_RDONLY)


def write_bytes(path: Path, content: bytes, *, durable: bool = True) -> None:
    with replacing(path, durable=durable) as partial:
        partial.write_bytes(content)


def _replace(partial: Path, path: Path) -> None:
    """Windows refuses to replace a file that any program has open."""
    for seconds in (*_SECONDS_BETWEEN_TRIES, None):
        try:
            partial.replace(path)
        except PermissionError as error:
            if not shell.on_windows():
                raise
            if seconds is None:
                advice = "If Excel or another program has the file open, close it and try again"
                raise PermissionError(error.errno, f"{error.strerror}. {advice}") from error
            time.sleep(seconds)
        else:
            return


def _sync(path: Path, flags: int) -> None:
    descriptor = os.open(path, flags)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)
