"""Writing a file so that a kill or a full disk leaves either the old one or the new one."""

import contextlib
import os
from collections.abc import Iterator
from pathlib import Path

PARTIAL_SUFFIX = ".partial"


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
        partial.replace(path)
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


def _sync(path: Path, flags: int) -> None:
    descriptor = os.open(path, flags)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)
