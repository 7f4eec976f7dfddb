"""HDF5 as the product uses it: versioned, checksummed throughout, and failing with plain words."""

import contextlib
import errno
import io
import json
import os
from collections.abc import Iterator
from pathlib import Path
from typing import Any, Final

import h5py
from numpy.typing import NDArray

from inahsim.disk.atomic import replacing
from inahsim.errors import InputError
from inahsim.version import __version__

# The newest format of each kind of file. Each rises on its own, when its layout changes.
FORMATS: Final = {
    "results": 1,
    "forecast": 1,
    "sensitivity": 1,
    "population": 1,  # snapshots
    "checkpoint": 1,
    "histories": 1,
    # The parts of unfinished work.
    "case": 1,
    "replicate": 1,
    "block": 1,
}
# HDF5 1.10 is the oldest file format with checksums on all its metadata and chunk indexes.
_HDF5_VERSIONS: Final = ("v110", "v110")
FILTERS: Final = {"compression": "gzip", "compression_opts": 1, "shuffle": True, "fletcher32": True}
# What h5py raises for a file that is cut short or altered.
DAMAGE: Final = (OSError, KeyError, RuntimeError, ValueError, TypeError, IndexError)
# The system's refusals, which say nothing of the file's content.
_REFUSALS: Final = (errno.EACCES, errno.EAGAIN, errno.EMFILE, errno.ENFILE, errno.ENOMEM)


class DamagedFileError(InputError):
    """A stored file that cannot be read."""


def set_text(node: h5py.HLObject, name: str, text: str) -> None:
    # Fixed-length strings lie in the checksummed header; variable-length ones would not.
    content = text.encode("utf-8", "backslashreplace")
    node.attrs.create(name, content, dtype=h5py.string_dtype("utf-8", max(len(content), 1)))


def get_text(node: h5py.HLObject, name: str) -> str:
    return bytes(node.attrs[name]).decode("utf-8")


def set_json(node: h5py.HLObject, name: str, value: object) -> None:
    set_text(node, name, json.dumps(value))


def get_json(node: h5py.HLObject, name: str) -> Any:
    return json.loads(get_text(node, name))


def set_array(group: h5py.Group, name: str, values: NDArray[Any]) -> h5py.Dataset:
    """Store an array compressed and checksummed, unless HDF5 cannot chunk it."""
    if values.ndim == 0 or values.size == 0:
        return group.create_dataset(name, data=values)
    return group.create_dataset(name, data=values, chunks=values.shape, **FILTERS)


def datasets(group: h5py.Group) -> dict[str, h5py.Dataset]:
    """Every dataset below a group, by its path from there."""
    found = {}
    for name in group:
        node = group[name]
        if isinstance(node, h5py.Dataset):
            found[name] = node
        else:
            found.update({f"{name}/{rest}": data for rest, data in datasets(node).items()})
    return found


def create(target: io.IOBase, kind: str) -> h5py.File:
    # Chunks are written whole and once, so a cache would only hold memory.
    file = h5py.File(target, "w", libver=_HDF5_VERSIONS, rdcc_nbytes=0)
    set_text(file, "kind", f"inahsim {kind}")
    file.attrs["format"] = FORMATS[kind]
    set_text(file, "version", __version__)
    return file


class _ForgivingFile(io.FileIO):
    """Holds back a failed write: HDF5 cannot close a file cleanly after one, and may crash."""

    failure: OSError | None = None

    def write(self, content: Any) -> int:
        rest = memoryview(content).cast("B")
        size = len(rest)
        try:
            while rest and not self.failure:
                rest = rest[super().write(rest) :]
        except OSError as error:
            self.failure = error
        return size

    def truncate(self, size: int | None = None) -> int:
        try:
            return super().truncate(size)
        except OSError as error:
            self.failure = self.failure or error
            return size or 0


@contextlib.contextmanager
def writing(path: Path, kind: str) -> Iterator[h5py.File]:
    """A new file that appears at `path` complete or not at all."""
    with replacing(path) as partial, _ForgivingFile(partial, "w+") as target:
        try:
            with create(target, kind) as file:
                yield file
        finally:
            if target.failure:
                raise target.failure


@contextlib.contextmanager
def _opened(path: Path) -> Iterator[h5py.File]:
    with contextlib.ExitStack() as stack:
        try:
            # Stored files never change in place, and many network file systems refuse HDF5's locks.
            file = h5py.File(path, "r", locking=False)
        except OSError:
            # HDF5 refuses a file that is open already with other options, as in the user's own
            # h5py. Given a stream, it does not know the file for the same.
            file = h5py.File(stack.enter_context(path.open("rb")), "r", locking=False)
        yield stack.enter_context(file)


@contextlib.contextmanager
def reading(path: Path, kind: str) -> Iterator[h5py.File]:
    """Open a stored file. Whatever goes wrong in the block is put down to damage, so only read."""
    # A missing or forbidden file is not a damaged one.
    os.close(os.open(path, os.O_RDONLY))
    try:
        with _opened(path) as file:
            if get_text(file, "kind") != f"inahsim {kind}":
                raise KeyError(kind)
            check_not_newer(int(file.attrs["format"]), path, kind)
            yield file
    except InputError:
        raise
    except DAMAGE as error:
        if isinstance(error, OSError) and error.errno in _REFUSALS:
            raise OSError(error.errno, os.strerror(error.errno), str(path)) from error
        if "allocation failed" in str(error):  # HDF5 gives this no number
            raise MemoryError from error
        raise DamagedFileError(
            f"{path} is damaged or is not a file of inahsim {kind}; restore it from a copy, "
            "or move it away and repeat the command that made it"
        ) from error


def kind_of(path: Path) -> str | None:
    """None for a file that cannot be read."""
    with contextlib.suppress(*DAMAGE), _opened(path) as file:
        return get_text(file, "kind").removeprefix("inahsim ")
    return None


def verify(path: Path, kind: str) -> None:
    """Test the checksum of every chunk. Opening a file tests none, and nor does copying from it."""
    with reading(path, kind) as file:
        for data in datasets(file).values():
            if data.chunks and data.size:
                for chunk in data.iter_chunks():
                    data[chunk]


def check_not_newer(found: int, path: Path, kind: str) -> None:
    if found > FORMATS[kind]:
        raise InputError(
            f"{path} has format {found}, from a newer version of inahsim; version {__version__} "
            f"reads up to format {FORMATS[kind]}, so upgrade inahsim to open it"
        )
