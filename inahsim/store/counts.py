"""The counts of replicates, a row and a compressed chunk for each.

A worker packs its replicate into a small HDF5 file with one row. Its chunks then move into
`results.h5` as they are, so that compressing is done once, and in parallel.
"""

import io
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Final

import h5py
import numpy as np
from numpy.typing import NDArray

from inahsim.store import hdf

Counts = dict[str, NDArray[np.int64]]

KIND: Final = "replicate"


def pack(counts: Mapping[str, NDArray[np.int64]]) -> bytes:
    target = io.BytesIO()
    with hdf.create(target, KIND) as file:
        group = file.create_group("counts")
        for name, values in counts.items():
            hdf.set_array(group, name, _narrowed(values)[np.newaxis])
    return target.getvalue()


def _narrowed(values: NDArray[np.int64]) -> NDArray[np.signedinteger]:
    """Half the bytes take half the time to compress."""
    narrow = values.astype(np.int32)
    return narrow if np.array_equal(narrow, values) else values


@dataclass(frozen=True)
class Replicate:
    counts: Counts
    chunks: dict[str, tuple[np.dtype, bytes]]  # the same counts as they are stored


def read_row(stacks: Mapping[str, h5py.Dataset], row: int) -> Replicate:
    counts, chunks = {}, {}
    for name, stack in stacks.items():
        counts[name] = stack[row].astype(np.int64)
        _, content = stack.id.read_direct_chunk((row, *[0] * (stack.ndim - 1)))
        chunks[name] = stack.dtype, content
    return Replicate(counts, chunks)


class CountsWriter:
    """Stacks the counts of a known number of replicates in a group."""

    def __init__(self, group: h5py.Group, rows: int) -> None:
        self._group = group
        self._rows = rows
        self._stacks: dict[str, h5py.Dataset] = {}
        self._row = 0

    def append(self, replicate: Replicate) -> None:
        for name, values in replicate.counts.items():
            dtype, content = replicate.chunks[name]
            stack = self._stack(name, values.shape, dtype)
            if stack.dtype == dtype:
                stack.id.write_direct_chunk((self._row, *[0] * values.ndim), content)
            else:
                stack[self._row] = values
        self._row += 1

    def _stack(self, name: str, shape: tuple[int, ...], dtype: np.dtype) -> h5py.Dataset:
        old = self._stacks.get(name)
        if old is not None and old.dtype.itemsize >= dtype.itemsize:
            return old
        if old is not None:
            # This replicate is the first to need 64 bits: widen the rows before it.
            del self._group[name]
        stack = self._stacks[name] = self._group.create_dataset(
            name, (self._rows, *shape), dtype, chunks=(1, *shape), **hdf.FILTERS
        )
        if old is not None:
            for row in range(self._row):
                stack[row] = old[row]
        return stack
