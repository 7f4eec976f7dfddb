"""Taking an output folder for one run, without harming what else is in it."""

import contextlib
from collections.abc import Iterator
from pathlib import Path

from filelock import FileLock, Timeout

from inahsim.disk import hdf
from inahsim.errors import InputError
from inahsim.store import archive, kinds, paths
from inahsim.store.folder import Folder


@contextlib.contextmanager
def claim(path: Path, kind: str = kinds.RESULTS) -> Iterator[Folder]:
    """Lock the folder, making it if need be. The system frees the lock however the process ends."""
    try:
        _check_usable(path, kind)
        (path / paths.WORK).mkdir(parents=True, exist_ok=True)
        lock = FileLock(path / paths.WORK / "lock")
        lock.acquire(timeout=0)
    except Timeout:
        raise InputError(
            f"another run is using {path}; wait for it to end, or choose another --out"
        ) from None
    except OSError as error:
        raise InputError(
            f"cannot write results to {path}: {error.strerror}; choose another --out"
        ) from error
    try:
        kinds.take_for(kind, path / archive.FILE_NAME)
        yield Folder(path, kind)
    finally:
        lock.release()


def _check_usable(path: Path, kind: str) -> None:
    if path.exists() and not path.is_dir():
        raise InputError(f"{path} is a file; --out needs a folder")
    if (file := path / archive.FILE_NAME).exists():
        with hdf.reading(file, kinds.kind_of_file(file)):
            return
    if (path / paths.WORK).is_dir():
        return
    for name in (paths.REPORT, kinds.TABLE_FOLDERS[kind], paths.SNAPSHOTS, paths.HISTORIES):
        other = path / name
        if other.is_file() or (other.is_dir() and any(other.iterdir())):
            raise InputError(
                f"{other} is in the way, and {path} holds no {archive.FILE_NAME} to show that "
                "inahsim wrote it; move it, or choose another --out"
            )
