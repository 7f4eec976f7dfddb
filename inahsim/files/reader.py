"""The one reader of tables."""

import difflib
from collections import Counter
from collections.abc import Mapping, Sequence
from pathlib import Path
from types import MappingProxyType
from typing import Any, Final

import numpy as np
import pandas as pd

from inahsim.errors import InputError
from inahsim.files import reshape
from inahsim.files.account import announce
from inahsim.files.body import HEADING, read_body
from inahsim.files.delimited import split_text
from inahsim.files.fields import Field
from inahsim.files.grid import Grid
from inahsim.files.header import best_row, fitness
from inahsim.files.options import Options, read_options
from inahsim.files.selection import NoRowsError, drop_rows_without_age, select
from inahsim.files.table import Table, warn
from inahsim.files.text import read_bytes, to_text
from inahsim.files.values import read_values
from inahsim.files.words import key, listed, quoted
from inahsim.files.workbooks import is_workbook, read_sheets

NOTHING: Final[Mapping[str, str]] = MappingProxyType({})


def _grids(path: Path, fields: Sequence[Field], options: Options) -> list[Grid]:
    data = read_bytes(path)
    if is_workbook(data):
        return read_sheets(data, path.name, options.sheet)
    if options.sheet is not None:
        raise InputError(f"{path.name}: a text file has no sheets; leave out --where sheet")
    text = to_text(data, path.name, options.encoding)
    del data
    return [
        split_text(text, path.name, options.delimiter, lambda grid: fitness(grid, fields, options))
    ]


def _missing(table: Table, absent: list[Field], headers: list[str]) -> InputError:
    name = absent[0].name
    if name in table.options.columns:
        return InputError(
            f"{table.grid.source}: --column names {quoted(table.options.columns[name])}, which is "
            f"not a column; choose from {listed(headers, 12)}"
        )
    near = difflib.get_close_matches(name, headers, 1)
    remedy = f"name the column with --column {name}={near[0] if near else 'HEADER'}"
    if any(wanted.kind == "sex" for wanted in absent) and not table.holds_records:
        remedy += ", or for a table of one sex give --where sex=female, male or all"
    names = ", ".join(wanted.name for wanted in absent)
    numbers = [wanted for wanted in table.fields if wanted.kind == "number"]
    named = [p for f in numbers for p in table.places(f) if "total" not in table.columns[p].labels]
    if len(numbers) > 1 and not named and not any(wanted.required for wanted in numbers):
        names += f" and the values (such as {numbers[0].name})"
    return InputError(
        f"{table.grid.source}: columns are missing for {names}; the "
        f"header in row {table.header_row} has {listed(headers, 12)}; {remedy}"
    )


def _match(table: Table, headers: list[str]) -> dict[Field, int]:
    found = {wanted: table.places(wanted) for wanted in table.fields}
    needed = [f for f in table.fields if f.required or f.name in table.options.columns]
    numbers = [f for f in table.fields if f.kind == "number"]
    unnamed = [f for f in numbers if f.required and f.name not in table.options.columns]
    if len(unnamed) == 1 and not any(found[f] for f in numbers):
        found[unnamed[0]] = [
            p
            for p, c in enumerate(table.columns)
            if reshape.is_value(c) and "total" not in c.labels
        ]
    # A column with a field's own name is not also another field's alias.
    own = {p: f for f in found for p in found[f] if key(f.name) in table.columns[p].names}
    for wanted in found.keys() - {f for f in found if f.name in table.options.columns}:
        found[wanted] = [p for p in found[wanted] if own.get(p, wanted) == wanted]
    if absent := [wanted for wanted in needed if not found[wanted]]:
        raise _missing(table, absent, headers)
    for wanted, places in found.items():
        if any((table.texts[p] != table.texts[places[0]]).any() for p in places[1:]):
            rivals = [table.columns[p].header for p in places]
            raise InputError(
                f"{table.grid.source}: the columns {listed(rivals)} could each be {wanted.name}; "
                + (
                    f"choose one with --column {wanted.name}=HEADER"
                    if len(set(rivals)) > 1
                    else "rename or delete all but one"
                )
            )
    return {wanted: places[0] for wanted, places in found.items() if places}


def _arrange(
    grid: Grid, fields: Sequence[Field], options: Options
) -> tuple[Table, dict[Field, int]]:
    table = read_body(grid, fields, options)
    headers = [column.header for column in table.columns if column.header]
    if len(table.rows):
        reshape.name_stubs(table)
        reshape.join_eras(table)
        select(table, final=False)
        reshape.melt(table)
        reshape.add_context(table)
        select(table, final=False)
        reshape.pivot(table)
        drop_rows_without_age(table)
    places = _match(table, headers)
    if not len(table.rows):
        raise InputError(f"{grid.source}: no rows of data under the header; add them")
    select(table, final=True)
    return table, places


def _frame(table: Table, places: Mapping[Field, int], keep_other: bool) -> pd.DataFrame:
    values = {wanted.name: read_values(table, wanted, place) for wanted, place in places.items()}
    for place, column in enumerate(table.columns if keep_other else ()):
        if place not in places.values() and column.header:
            name = column.header
            while name in values or any(name == wanted.name for wanted in table.fields):
                name += "_"
            values[name] = table.texts[place]
    return pd.DataFrame(values, index=pd.Index(table.rows, name="row"))


def _usable(
    grids: list[Grid], fields: Sequence[Field], options: Options
) -> list[tuple[Table, dict[Field, int]]]:
    """The sheets that hold the table. The others are notes, or other tables."""
    tables, failures = [], []
    for grid in grids:
        try:
            table, places = _arrange(grid, fields, options)
        except InputError as error:
            failures.append((grid, error))
        else:
            tables.append((table, places))
    merits = [best_row(grid, fields, options)[1] for grid, _ in failures]
    if not tables:
        raise failures[int(np.argmax(merits))][1]
    best = max(best_row(table.grid, fields, options)[1] for table, _ in tables) if failures else 0
    for (grid, failure), merit in zip(failures, merits, strict=True):
        if isinstance(failure, NoRowsError) or not (grid.cells != "").any():
            continue
        if merit >= best:
            raise InputError(f"{failure}; or choose another sheet with --where sheet=NAME")
        if merit:
            tables[0][0].warnings.append(f"{grid.source}: left out, as it lacks needed columns")
        else:
            tables[0][0].remarks.append(f"sheet {quoted(grid.sheet)} holds no such table")
    return tables


def _joined(frames: list[pd.DataFrame], tables: list[Table], source: str) -> pd.DataFrame:
    """Sheets are one table if each has its own years or sexes."""
    fields = [f for f in tables[0].fields if any(f.name in frame for frame in frames)]
    keys = [f.name for f in fields if f.kind in ("year", "sex")]
    if keys and all(f.name in frame for f in fields for frame in frames):
        groups = pd.concat([frame[keys].drop_duplicates() for frame in frames])
        if not groups.duplicated().any():
            return pd.concat(frames)
    names = [table.grid.sheet for table in tables]
    raise InputError(
        f"{source}: the sheets {listed(names)} each hold such a table; choose one with "
        "--where sheet=NAME"
    )


def _columns_told(table: Table, places: Mapping[Field, int], keep_other: bool) -> dict[Any, Any]:
    columns = table.columns
    others = [
        column.header
        for place, column in enumerate(columns)
        if place not in places.values()
        and column.header not in ("", HEADING, *table.applied.values())
    ]
    return {
        "headers": {f.name: columns[p].header for f, p in places.items()},
        "used": {f.name: columns[p].origin or columns[p].header for f, p in places.items()},
        "kept": others if keep_other else [],
        "ignored": [] if keep_other else others,
    }


def read_table(
    path: str | Path,
    fields: Sequence[Field],
    *,
    where: Mapping[str, str] = NOTHING,
    columns: Mapping[str, str] = NOTHING,
    keep_other: bool = False,
) -> pd.DataFrame:
    """Read `fields` from a CSV, TSV, aligned text, xls, xlsx or ods file.

    `where` selects rows by column, and holds the options `sheet`, `header`, `encoding`,
    `delimiter`, `decimal`, `dates` and `unit`. `columns` gives a field's header. `keep_other`
    keeps the remaining columns, as text. An optional field that is absent has no column.

    The index is each row's number in the file; a row of a wide table gives several of one number.
    `attrs` has the file's name (`source`) and `title`, each field's header (`headers`), where
    its values are from (`used`), the power of ten by which a unit scaled it (`scaled`), the other
    columns (`kept` or `ignored`), the rows left out by reason (`skipped`), and what was taken from
    outside the table (`remarks`). The log `inahsim.files` is told the same, at the level INFO.
    """
    path, options = Path(path), read_options(where, columns)
    names = [wanted.name for wanted in fields]
    for name in (*options.columns, *filter(None, options.units)):
        if name not in names:
            raise InputError(
                f"{path.name}: {quoted(name)} is not read from this table; choose from "
                f"{', '.join(names)}"
            )
    found = _usable(_grids(path, fields, options), fields, options)
    tables = [table for table, _ in found]
    frames = [_frame(table, places, keep_other) for table, places in found]
    frame = frames[0] if len(frames) == 1 else _joined(frames, tables, path.name)
    frame.attrs = {
        "source": path.name,
        **_columns_told(*found[0], keep_other),
        "title": " / ".join(tables[0].title),
        "scaled": tables[0].powers,
        "skipped": dict(sum((table.skipped for table in tables), Counter[str]())),
        "remarks": list(dict.fromkeys(remark for table in tables for remark in table.remarks)),
    }
    for table in tables:
        for message in table.warnings:
            warn(message)
    announce(path, frame.attrs)
    return frame
