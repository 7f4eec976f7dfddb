"""Finding the header among a table's titles and legends."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Final

import numpy as np
from numpy.typing import NDArray

from inahsim.errors import InputError
from inahsim.files.columns import VALUE, describe_cell, rank
from inahsim.files.dates import with_eras
from inahsim.files.fields import USUAL_FIELDS, Field
from inahsim.files.grid import Grid
from inahsim.files.header_rows import CELLS_SEARCHED, header_rows, holds_values
from inahsim.files.numbers import is_number
from inahsim.files.options import Options

LONGEST_PROSE: Final = 500
_ROWS_SEARCHED: Final = 200
_WIDEST_BAND: Final = 10
_ROWS_OF_VALUES: Final = 4


@dataclass(frozen=True)
class Header:
    # Its rows, which lie among the grid's from `start` up to but not including `end`.
    lines: NDArray[np.object_]
    start: int
    end: int
    title: list[str]


def _named(cells: Sequence[str], fields: Sequence[Field], options: Options) -> int:
    """How many fields a row names."""
    columns = [
        describe_cell(cell) for cell in cells[:CELLS_SEARCHED] if cell and not is_number(cell)
    ]
    columns = [
        column for column in columns if column.stem != VALUE or not (column.labels or column.unit)
    ]
    return sum(
        any(rank(wanted, column, chosen) is not None for column in columns for chosen in choices)
        for wanted in fields
        for choices in [(options.columns, {}) if options.columns else ({},)]
    )


def _is_of_labels(cells: Sequence[str]) -> bool:
    """Whether a row has sexes, years or ages. Small numbers are ages only if they run upwards."""
    labels = [cell for cell in cells[1:CELLS_SEARCHED] if cell and describe_cell(cell).labels]
    ages = [int(cell) for cell in labels if cell.isdecimal() and len(cell) <= len("110")]
    rises = sum(0 < after - before <= _WIDEST_BAND for before, after in pairwise(ages))
    return len(labels) > 1 and (len(ages) < len(labels) or rises >= max(2, 0.75 * (len(ages) - 1)))


def _is_of_years(cells: Sequence[str]) -> bool:
    """Whether a word in the corner is followed by years in order."""
    labels = [describe_cell(cell).labels for cell in with_eras(list(cells[:CELLS_SEARCHED]))]
    years = [label["year"] for label in labels if "year" in label]
    is_ordered = sorted(set(years)) in (years, years[::-1])
    return not labels[0] and is_ordered and 2 * len(years) >= max(4, sum(map(bool, labels)))


def best_row(grid: Grid, fields: Sequence[Field], options: Options) -> tuple[int, int]:
    """The row most like a header, and its merit: 0 if it names nothing."""
    names = {wanted.name for wanted in fields}
    sought = [*fields, *(usual for usual in USUAL_FIELDS if usual.name not in names)]
    if options.header is not None:
        row = options.header - 1
        return row, _named(list(grid.cells[row]), sought, options) if row < len(grid.cells) else 0
    best, merit = 0, (0, False, 0)
    filled = (grid.cells[:_ROWS_SEARCHED] != "").sum(axis=1)
    values_seen = 0
    for row in filled.nonzero()[0]:
        cells = list(grid.cells[row])
        if has_values := holds_values(cells):
            values_seen += 1
            if values_seen > _ROWS_OF_VALUES and merit[0] > 1:
                break
        # A lone word is a title, unless the table has only one column.
        if filled[row] == 1 and filled.max() > 1 and cells[0]:
            continue
        named = _named(cells, sought, options)
        is_wide = (
            not has_values
            and _is_of_labels(cells)
            and (named > 0 or not cells[0] or _is_of_years(cells))
        )
        words = sum(bool(cell) and not is_number(cell) for cell in cells)
        found = (named + is_wide, not has_values, words if named else 0)
        if found[:2] > merit[:2] or (found > merit and not values_seen):
            best, merit = int(row), found
    return best, merit[0]


def fitness(grid: Grid, fields: Sequence[Field], options: Options) -> tuple[int, bool]:
    """The merit of the header, and whether aligned text has a header for each of its columns."""
    row, merit = best_row(grid, fields, options)
    if grid.delimiter != " " or row + 1 >= len(grid.cells):
        return merit, True
    below = grid.lengths[row + 1 :]
    return merit, bool((below == (grid.cells[row] != "").sum()).sum() * 2 >= (below > 1).sum())


def find_header(grid: Grid, fields: Sequence[Field], options: Options) -> Header:
    filled = (grid.cells[:_ROWS_SEARCHED] != "").sum(axis=1)
    if not filled.any() and not (grid.cells != "").any():
        raise InputError(f"{grid.source}: there is nothing in it; give a table with a header row")
    start, merit = best_row(grid, fields, options)
    if options.header is None and not merit:
        start = int((filled >= 0.6 * filled.max()).argmax())
    if start >= len(grid.cells) or not any(grid.cells[start]):
        raise InputError(
            f"{grid.source}, row {start + 1}: no header here; give its row with --where header=ROW"
        )
    rows = header_rows(grid, start, fields, upwards=options.header is None)
    start, end = rows[0], rows[-1] + 1
    title = [" ".join(filter(None, row))[:LONGEST_PROSE] for row in grid.cells[:start] if any(row)]
    return Header(grid.cells[rows], start, end, title)
