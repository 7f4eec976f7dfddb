"""The counts of replicates: in `results.h5`, a row and a compressed chunk for each.

Workers compress the chunks themselves, as HDF5's shuffle and gzip filters would, because h5py lets
only one thread work at a time. Each chunk ends in zlib's checksum, which HDF5 tests on reading.
"""

import zlib
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import h5py
import numpy as np
from numpy.typing import NDArray

Counts = dict[str, NDArray[np.int64]]


@dataclass(frozen=True)
class Chunk:
    dtype: str
    shape: tuple[int, ...]
    content: bytes


def compress(values: NDArray[Any]) -> Chunk:
    """Whole numbers, or the floats of a draw's tables."""
    # Half the bytes take half the time.
    stored = np.ascontiguousarray(values, "<f8" if values.dtype.kind == "f" else "<i4")
    if values.dtype.kind != "f" and not np.array_equal(stored, values):
        stored = np.ascontiguousarray(values, "<i8")
    planes = stored.view(np.uint8).reshape(-1, stored.itemsize).T.copy()
    # The high bytes are long runs of zeros and the low ones are noise: nothing else repeats.
    packer = zlib.compressobj(1, strategy=zlib.Z_RLE)
    return Chunk(stored.dtype.str, stored.shape, packer.compress(planes.data) + packer.flush())


def decompress(chunk: Chunk) -> NDArray[Any]:
    planes = np.frombuffer(zlib.decompress(chunk.content), np.uint8)
    stored = planes.reshape(np.dtype(chunk.dtype).itemsize, -1).T.copy().view(chunk.dtype)
    return stored.reshape(chunk.shape).astype(np.float64 if stored.dtype.kind == "f" else np.int64)


def read_counts(stacks: Mapping[str, h5py.Dataset], row: int) -> Counts:
    return {name: stack[row].astype(np.int64) for name, stack in stacks.items()}


def read_chunks(stacks: Mapping[str, h5py.Dataset], row: int) -> dict[str, Chunk]:
    chunks = {}
    for name, stack in stacks.items():
        _, content = stack.id.read_direct_chunk((row, *[0] * (stack.ndim - 1)))
        chunks[name] = Chunk(stack.dtype.str, stack.shape[1:], content)
    return chunks


class CountsWriter:
    """Stacks the counts of a known number of replicates in a group."""

    def __init__(self, group: h5py.Group, rows: int) -> None:
        self._group = group
        self._rows = rows
        self._stacks: dict[str, h5py.Dataset] = {}
        self._row = 0

    def append(self, chunks: Mapping[str, Chunk]) -> None:
        for name, chunk in chunks.items():
            stack = self._stack(name, chunk.shape, np.dtype(chunk.dtype))
            if stack.dtype == chunk.dtype:
                stack.id.write_direct_chunk((self._row, *[0] * len(chunk.shape)), chunk.content)
            else:
                stack[self._row] = decompress(chunk)
        self._row += 1

    def _stack(self, name: str, shape: tuple[int, ...], dtype: np.dtype) -> h5py.Dataset:
        old = self._stacks.get(name)
        if old is not None and old.dtype.itemsize >= dtype.itemsize:
            return old
        if old is not None:
            # This replicate is the first to need 64 bits: widen the rows before it.
            del self._group[name]
        stack = self._stacks[name] = self._group.create_dataset(
            name, (self._rows, *shape), dtype, chunks=(1, *shape), shuffle=True, compression=1
        )
        if old is not None:
            for row in range(self._row):
                stack[row] = old[row]
        return stack
