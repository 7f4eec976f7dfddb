"""Finding the header among a table's titles and legends."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Final

from inahsim.errors import InputError
from inahsim.files.columns import VALUE, Column, describe, rank
from inahsim.files.fields import USUAL_FIELDS, Field, are_records
from inahsim.files.grid import Grid
from inahsim.files.numbers import is_number
from inahsim.files.options import Options
from inahsim.files.words import is_blank, sex_named

LONGEST_PROSE: Final = 500
_ROWS_SEARCHED: Final = 200
_CELLS_SEARCHED: Final = 60
_MOST_HEADER_ROWS: Final = 4
_SYMBOL: Final = re.compile(r"n?[a-zA-Z]?\(?x\)?")
_BRACKETED: Final = re.compile(r"[(\[【（].*[)\]】）]")
_CODE_ROW: Final = re.compile(r"/.*コード")


@dataclass(frozen=True)
class Header:
    columns: list[Column]
    # The header takes up grid rows `start` up to but not including `end`.
    start: int
    end: int
    title: list[str]


@lru_cache(maxsize=4096)
def _cell(text: str) -> Column:
    return describe([text])


def _named(cells: Sequence[str], fields: Sequence[Field], options: Options) -> int:
    """How many fields a row names."""
    columns = [_cell(cell) for cell in cells[:_CELLS_SEARCHED] if cell and not is_number(cell)]
    columns = [column for column in columns if column.stem != VALUE or not column.labels]
    return sum(
        any(rank(wanted, column, chosen) is not None for column in columns for chosen in choices)
        for wanted in fields
        for choices in [(options.columns, {}) if options.columns else ({},)]
    )


def _holds_values(cells: Sequence[str]) -> bool:
    """Whether a row has numbers other than the years or ages that head a wide table."""
    numbers = [cell for cell in cells[:_CELLS_SEARCHED] if cell and is_number(cell)]
    kinds = {tuple(_cell(cell).labels) for cell in numbers}
    return bool(numbers) and kinds not in ({("year",)}, {("age",)})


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
        if _holds_values(cells):
            values_seen += 1
            if values_seen > _MOST_HEADER_ROWS and merit[0] > 1:
                break
        # A lone word is a title, unless the table has only one column.
        if filled[row] == 1 and filled.max() > 1 and cells[0]:
            continue
        named = _named(cells, sought, options)
        labels = sum(bool(_cell(c).labels) for c in cells[1:_CELLS_SEARCHED] if c)
        is_wide = labels > 1 and not _holds_values(cells) and (named > 0 or not cells[0])
        words = sum(bool(cell) and not is_number(cell) for cell in cells)
        found = (named + is_wide, not _holds_values(cells), words if named else 0)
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


def _continues_below(above: Sequence[str], cells: Sequence[str], fields: Sequence[Field]) -> bool:
    filled = [cell for cell in cells if cell]
    if not filled or _holds_values(cells):
        return False
    stub = next(place for place, cell in enumerate(above) if cell)
    if all(is_blank(cell) or _BRACKETED.fullmatch(cell) for cell in filled):
        return True
    if stub and not any(cells[:stub]) and all(map(sex_named, filled)) and len(filled) > 1:
        return True
    if not any(cells[: stub + 1]) and not are_records(fields):
        # Numbers under a blank stub are years or ages only below a cell that spans them.
        return not any(map(is_number, filled)) or (len(filled) > 1 and not all(above[stub:]))
    # A row of symbols (x, nqx, lx) or of units.
    return len(filled) > 1 and all(
        not is_number(cell)
        and (
            _SYMBOL.fullmatch(cell)
            or _BRACKETED.fullmatch(cell)
            or (_cell(cell).unit and not re.match(r"\d", cell))
            or any(rank(wanted, _cell(cell), {}) is not None for wanted in fields)
        )
        for cell in filled
    )


def _continues_above(cells: Sequence[str], below: Sequence[str], fields: Sequence[Field]) -> bool:
    filled = [cell for cell in cells if cell]
    if not filled or _holds_values(cells) or any(_CODE_ROW.fullmatch(cell) for cell in filled):
        return False
    stub = next(place for place, cell in enumerate(below) if cell)
    if cells[stub] and (len(filled) == 1 or cells[stub].endswith((":", "："))):
        return False
    return any(
        (_cell(cell).labels and (_cell(cell).stem == VALUE or len(filled) > 1) and not cells[stub])
        or any(rank(wanted, _cell(cell), {}) is not None for wanted in fields)
        for cell in cells[stub + 1 :]
        if cell
    )


def _spread(rows: list[list[str]]) -> list[list[str]]:
    """Repeat each upper cell over the columns that it spans, as a merged cell does."""
    for level, row in enumerate(rows[:-1]):
        for place in range(1, len(row)):
            same_group = all(upper[place] == upper[place - 1] for upper in rows[:level])
            below = rows[level + 1 :]
            spans = any(r[place] for r in below) and any(r[place - 1] for r in below)
            if not row[place] and same_group and spans:
                row[place] = row[place - 1]
    return rows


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
    anchor, end = list(grid.cells[start]), start + 1
    while end < min(len(grid.cells), start + _MOST_HEADER_ROWS) and _continues_below(
        anchor, list(grid.cells[end]), fields
    ):
        end += 1
    while (
        options.header is None
        and start > max(0, end - _MOST_HEADER_ROWS)
        and _continues_above(list(grid.cells[start - 1]), anchor, fields)
    ):
        start -= 1
    rows = _spread([list(row) for row in grid.cells[start:end]])
    title = [" ".join(filter(None, row))[:LONGEST_PROSE] for row in grid.cells[:start] if any(row)]
    return Header([describe(parts) for parts in zip(*rows, strict=True)], start, end, title)
