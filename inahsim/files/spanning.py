"""The columns under a header of several rows, where a cell may stand for its neighbours."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Final

import numpy as np
from numpy.typing import NDArray

from inahsim.files.ages import age_named
from inahsim.files.columns import VALUE, Column, describe, describe_cell
from inahsim.files.dates import with_eras

_ROWS_SAMPLED: Final = 12
_BAND: Final = re.compile(r"[0-9０-９].*[-–~～〜歳+]")


@dataclass(frozen=True)
class Heads:
    """The rows of a header, and the columns that they make."""

    lines: NDArray[np.object_]
    columns: list[Column]
    # A sex or year that stands over the ages, in place of their name.
    corner: str = ""


def holds_ages(cells: NDArray[np.object_]) -> bool:
    """Whether a column starts with labels that can only be ages."""
    return any(_BAND.match(cell) and age_named(cell) for cell in cells[:_ROWS_SAMPLED] if cell)


def is_label(text: str) -> bool:
    """Whether a cell gives a sex or a year, and nothing else."""
    column = describe_cell(text)
    return column.stem == VALUE and bool(column.labels) and "age" not in column.labels


def _from_the_left(row: list[str], below: list[str]) -> None:
    """Move each cell that is centred over a group of columns to the first of them."""
    repeated = next((cell for cell in below if cell and below.count(cell) > 1), None)
    starts = [place for place, cell in enumerate(below) if cell == repeated]
    given = [place for place, cell in enumerate(row) if cell and starts and place >= starts[0]]
    ends = [*starts[1:], len(row)]
    if len(given) == len(starts) > 1 and all(
        start <= place < end for start, place, end in zip(starts, given, ends, strict=True)
    ):
        for start, place in zip(starts, given, strict=True):
            row[place], row[start] = "", row[place]


def _spread(rows: list[list[str]]) -> list[list[str]]:
    """Repeat each upper cell over the columns that it spans, as a merged cell does."""
    for level, row in enumerate(rows[:-1]):
        below = rows[level + 1 :]
        _from_the_left(row, max(below, key=lambda cells: sum(map(bool, cells))))
        for place in range(1, len(row)):
            same_group = all(upper[place] == upper[place - 1] for upper in rows[:level])
            spans = any(r[place] for r in below) and any(r[place - 1] for r in below)
            if not row[place] and same_group and spans:
                row[place] = row[place - 1]
    return rows


def read_heads(lines: NDArray[np.object_], body: NDArray[np.object_]) -> Heads:
    rows: Sequence[list[str]] = _spread([with_eras(list(line)) for line in lines])
    columns = [describe(parts) for parts in zip(*rows, strict=True)]
    stub = next((place for place, column in enumerate(columns) if column.header), 0)
    corner = columns[stub].header
    if corner and is_label(corner) and holds_ages(body[:, stub]):
        columns[stub] = describe(["age"])
        return Heads(lines, columns, corner)
    return Heads(lines, columns)
