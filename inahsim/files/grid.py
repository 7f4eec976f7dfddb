"""A sheet or a text file as a rectangle of trimmed texts."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Final

import numpy as np
from numpy.typing import NDArray

from inahsim import limits
from inahsim.errors import InputError

_FEW_CELLS: Final = 1_000_000
_MEMORY_PER_CELL: Final = 48


@dataclass(frozen=True)
class Grid:
    """Row i of `cells` is row i + 1 of the file."""

    source: str
    cells: NDArray[np.object_]
    # How many cells each row had before it was padded.
    lengths: NDArray[np.int64]
    # None for a workbook.
    delimiter: str | None = None
    sheet: str = ""
    # Whether every number like 1.234 was stored as a number, and so is beyond doubt.
    typed: bool = False
    # The file of a zip that it is from.
    member: str = ""

    @property
    def name(self) -> str:
        """What `--where sheet` knows it by."""
        return "/".join(filter(None, (self.member, self.sheet)))


def check_size(source: str, rows: int, columns: int) -> None:
    if rows > limits.MAX_ROWS:
        raise InputError(
            f"{source}: more rows than the limit of {limits.MAX_ROWS:,}; keep only those needed"
        )
    if rows * columns > _FEW_CELLS:
        limits.require_memory(
            rows * columns * _MEMORY_PER_CELL,
            f"{source}: a table of {rows:,} rows by {columns:,} columns",
            remedy="delete stray cells and unused columns",
        )


def make_grid(source: str, rows: Iterable[list[str]], delimiter: str | None = None) -> Grid:
    # One flat list: a million small ones would keep the garbage collector busy.
    flat: list[str] = []
    counts: list[int] = []
    for row in rows:
        flat.extend(map(str.strip, row))
        counts.append(len(row))
    lengths = np.array(counts, dtype=np.int64)
    width = int(lengths.max(initial=1))
    check_size(source, len(lengths), width)
    cells = np.full((len(lengths), width), "", dtype=object)
    cells[np.arange(width) < lengths[:, None]] = np.array(flat, dtype=object)
    return Grid(source, cells, lengths, delimiter)
