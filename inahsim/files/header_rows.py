"""The rows above and below a header's main row that belong to it."""

import re
from collections.abc import Sequence
from typing import Final

import numpy as np

from inahsim.files.columns import VALUE, describe_cell, rank
from inahsim.files.fields import UNIT_NAMES, Field, are_records
from inahsim.files.grid import Grid
from inahsim.files.labels import label_of
from inahsim.files.numbers import is_number
from inahsim.files.spanning import is_label
from inahsim.files.words import is_blank, key, keys, sex_named

CELLS_SEARCHED: Final = 60
_MOST_ROWS: Final = 8
# A printed header leaves up to this many rows empty between its own.
_MOST_EMPTY: Final = 2
_ROWS_OF_HEADINGS: Final = 500
_CENSUS_ROWS: Final = ("表章項目", "項目名", "表章単位")
_UNITS: Final = UNIT_NAMES | keys("人 件 組 歳 年 years persons")
_SYMBOL: Final = re.compile(r"n?[a-zA-Z]?\(?x\)?")
_BRACKETED: Final = re.compile(r"[(\[【（].*[)\]】）]")
_CODE_ROW: Final = re.compile(r"/.*(?:コード|[Cc]ode)")


def holds_values(cells: Sequence[str]) -> bool:
    """Whether a row has numbers other than the years or ages that head a wide table."""
    kinds = set()
    for cell in filter(is_number, filter(None, cells[:CELLS_SEARCHED])):
        label = label_of(cell)
        if label is None:
            return True
        kinds.add(label[0])
    return len(kinds) > 1


def _names_a_field(cell: str, fields: Sequence[Field]) -> bool:
    return any(rank(wanted, describe_cell(cell), {}) is not None for wanted in fields)


def _first(cells: Sequence[str]) -> int:
    return next(place for place, cell in enumerate(cells) if cell)


def _heads_a_block(grid: Grid, row: int) -> bool:
    """Whether a row holds only a sex or a year, as a later one does in the same column."""
    cells = grid.cells[row : row + _ROWS_OF_HEADINGS]
    alone = (cells != "").sum(axis=1) == 1
    labels = [text for text in cells[alone, _first(cells[0])] if text and is_label(text)]
    return bool(alone[0]) and is_label(cells[0, _first(cells[0])]) and len(set(labels)) > 1


def _is_over_values(grid: Grid, row: int) -> bool:
    """Whether a row has words, and only to the right of the labels of the first row of numbers."""
    cells = grid.cells[row]
    for below in grid.cells[row + 1 : row + 2 * _MOST_ROWS]:
        if any(cell and is_number(cell) for cell in below[1:CELLS_SEARCHED]):
            return _first(cells) > _first(below) and not any(map(is_number, cells))
    return False


def _continues_below(grid: Grid, row: int, above: Sequence[str], fields: Sequence[Field]) -> bool:
    cells = list(grid.cells[row])
    filled, stub = [cell for cell in cells if cell], _first(above)
    if holds_values(cells) or _heads_a_block(grid, row):
        return False
    if all(is_blank(cell) or _BRACKETED.fullmatch(cell) for cell in filled):
        return True
    if stub and not any(cells[:stub]) and all(map(sex_named, filled)) and len(filled) > 1:
        return True
    if not are_records(fields):
        if not any(cells[: stub + 1]):
            # Numbers under a blank stub are years or ages only below a cell that spans them.
            spans = not all(above[stub:]) or len(set(above)) < len(above)
            return not any(map(is_number, filled)) or (len(filled) > 1 and spans)
        if len(filled) > 1 and _is_over_values(grid, row):
            return True
        stubs = [wanted for wanted in fields if wanted.kind in ("age", "year", "sex")]
        if _names_a_field(filled[0], stubs) and not any(map(is_number, filled)):
            # The name of the ages, on a line of its own or translated.
            return cells != list(above)
    # A row of symbols (x, nqx, lx) or of units.
    return len(filled) > 1 and all(
        not is_number(cell)
        and (
            _SYMBOL.fullmatch(cell)
            or _BRACKETED.fullmatch(cell)
            or key(cell) in _UNITS
            or (describe_cell(cell).unit and not re.match(r"\d(?!,000|0万)", cell))
            or _names_a_field(cell, fields)
        )
        for cell in filled
    )


def _continues_above(
    cells: Sequence[str], below: Sequence[str], fields: Sequence[Field], is_apart: bool
) -> bool:
    filled, stub = [cell for cell in cells if cell], _first(below)
    if holds_values(cells) or filled[0].endswith((":", "：")):
        return False
    if _first(cells) < stub and _names_a_field(filled[0], fields):
        return True
    if (len(filled) == 1 and (cells[stub] or is_apart)) or (is_apart and cells[stub]):
        return False
    stubs = [wanted for wanted in fields if wanted.kind != "number"]
    values = next(
        (p for p, cell in enumerate(below) if cell and not _names_a_field(cell, stubs)), 0
    )
    if len(filled) == 1 and is_label(filled[0]) and _first(cells) > max(values, stub + 1):
        # A date at the right, over the whole table.
        return False
    named = [cell for cell in below if cell]
    if len(filled) > 1 and not cells[stub] and len(set(named)) < len(named):
        return True
    return any(
        (column.labels and (column.stem == VALUE or len(filled) > 1) and not cells[stub])
        or _names_a_field(cell, fields)
        for cell in cells[stub + 1 :]
        if cell and (column := describe_cell(cell))
    )


def _crossed_rows(grid: Grid, main: int) -> list[int] | None:
    """e-Stat names each dimension that runs across the top after a slash, on a row of its own."""
    slash = next((p for p, cell in enumerate(grid.cells[main]) if re.match(r"/\w", cell)), None)
    if slash is None:
        return None
    first = last = main
    while first and grid.cells[first - 1, slash].startswith("/"):
        first -= 1
    while last + 1 < len(grid.cells) and grid.cells[last + 1, slash].startswith("/"):
        last += 1
    rows = range(first, last + 1)
    return [row for row in rows if row == last or not _CODE_ROW.fullmatch(grid.cells[row, slash])]


def _census_rows(grid: Grid, main: int) -> list[int] | None:
    """The census names the rows of its header, and then the stubs on a row below them."""
    start = max(0, main - _MOST_ROWS)
    near = grid.cells[start : main + _MOST_ROWS, :CELLS_SEARCHED]
    for column in near.T[(near == _CENSUS_ROWS[-1]).any(axis=0)]:
        rows = [start + row for row, cell in enumerate(column) if cell in _CENSUS_ROWS]
        if len(rows) >= len(_CENSUS_ROWS) and rows[-1] + 1 < len(grid.cells):
            return [*rows, rows[-1] + 1]
    return None


def header_rows(grid: Grid, main: int, fields: Sequence[Field], *, upwards: bool) -> list[int]:
    """The rows of the header whose `main` row names the most, without any that are empty."""
    if rows := _crossed_rows(grid, main) or _census_rows(grid, main):
        return rows
    reach = 1 if are_records(fields) else 1 + _MOST_EMPTY
    filled = np.flatnonzero((grid.cells[: main + _MOST_ROWS * reach] != "").any(axis=1)).tolist()
    rows, anchor = [main], list(grid.cells[main])
    for row in (row for row in filled if row > main):
        if len(rows) == _MOST_ROWS or row - rows[-1] > reach:
            break
        if not _continues_below(grid, row, anchor, fields):
            break
        rows.append(row)
    for row in (row for row in reversed(filled) if row < main and upwards):
        if len(rows) == _MOST_ROWS or rows[0] - row > reach:
            break
        # Among aligned text, a title can have as many words as the table has columns.
        is_prose = grid.delimiter == " " and all(grid.cells[row, : _first(anchor) + 2])
        is_apart = rows[0] - row > 1
        if is_prose and (is_apart or not _names_a_field(grid.cells[row, 0], fields)):
            break
        if not _continues_above(list(grid.cells[row]), anchor, fields, is_apart):
            break
        rows.insert(0, row)
    return rows
