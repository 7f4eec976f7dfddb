"""The one reader of tables."""

from collections import Counter
from collections.abc import Mapping, Sequence
from pathlib import Path
from types import MappingProxyType
from typing import Any, Final

import numpy as np
import pandas as pd

from inahsim.errors import InputError
from inahsim.files.account import announce
from inahsim.files.advice import option
from inahsim.files.arranging import arrange
from inahsim.files.fields import Field, Printed
from inahsim.files.grid import Grid
from inahsim.files.header import best_row
from inahsim.files.matching import OtherThingError, wording
from inahsim.files.options import Options, read_options
from inahsim.files.selection import NoRowsError
from inahsim.files.sheets import read_grids
from inahsim.files.table import HEADING, MEASURE, Table, warn
from inahsim.files.values import read_values
from inahsim.files.words import listed, quoted

NOTHING: Final[Mapping[str, str]] = MappingProxyType({})


def _frame(table: Table, places: Mapping[Field, int], keep_other: bool) -> pd.DataFrame:
    values = {wanted.name: read_values(table, wanted, place) for wanted, place in places.items()}
    for place, column in enumerate(table.columns if keep_other else ()):
        if place not in places.values() and column.header and not column.is_unpacked:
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
            tables += arrange(grid, fields, options)
        except InputError as error:
            failures.append((grid, error))
    merits = [best_row(grid, fields, options)[1] for grid, _ in failures]
    if not tables:
        raise failures[int(np.argmax(merits))][1]
    best = max(best_row(table.grid, fields, options)[1] for table, _ in tables) if failures else 0
    for (grid, failure), merit in zip(failures, merits, strict=True):
        if isinstance(failure, OtherThingError):
            tables[0][0].remarks.append(f"sheet {quoted(grid.name)} holds another measure")
            continue
        if isinstance(failure, NoRowsError) or not (grid.cells != "").any():
            continue
        if merit >= best:
            raise InputError(f"{failure}; or choose another sheet with --where sheet=NAME")
        if merit:
            tables[0][0].warnings.append(f"{grid.source}: left out, as it lacks needed columns")
        else:
            tables[0][0].remarks.append(f"sheet {quoted(grid.name)} holds no such table")
    return tables


def _joined(frames: list[pd.DataFrame], tables: list[Table], source: str) -> pd.DataFrame:
    """Sheets are one table if each has its own years or sexes."""
    fields = [f for f in tables[0].fields if any(f.name in frame for frame in frames)]
    fields = [wanted for wanted in fields if not isinstance(wanted, Printed)]
    keys = [f.name for f in fields if f.kind in ("year", "sex")]
    if keys and all(f.name in frame for f in fields for frame in frames):
        groups = pd.concat([frame[keys].drop_duplicates() for frame in frames])
        if not groups.duplicated().any():
            return pd.concat(frames)
    names = list(dict.fromkeys(table.grid.name for table in tables))
    if len(names) == 1:
        raise InputError(
            f"{source}: the blocks under its repeated headers have years in common; head each "
            "with its sex, or keep only one of them"
        )
    raise InputError(
        f"{source}: the sheets {listed(names)} each hold such a table; choose one with "
        f"--where sheet=NAME, as with {option('where', 'sheet', names[0])}"
    )


def _columns_told(table: Table, places: Mapping[Field, int], keep_other: bool) -> dict[Any, Any]:
    columns = table.columns
    others = [
        column.origin or column.header
        for place, column in enumerate(columns)
        if place not in places.values()
        and not column.is_unpacked
        and column.header not in ("", HEADING, MEASURE, *table.applied.values())
    ]
    return {
        "headers": {f.name: columns[p].header for f, p in places.items()},
        "used": {f.name: columns[p].origin or columns[p].header for f, p in places.items()},
        "wording": {f.name: wording(table, p) for f, p in places.items() if f.kind == "number"},
        "kept": others if keep_other else [],
        "ignored": [] if keep_other else others,
    }


def read_frame(
    path: Path, fields: Sequence[Field], options: Options, keep_other: bool
) -> tuple[pd.DataFrame, dict[str, list[str]]]:
    """The result of `read_table`, and the warnings that matter only if a field is used."""
    names = [wanted.name for wanted in fields]
    for name in (*options.columns, *filter(None, options.units)):
        if name not in names:
            raise InputError(
                f"{path.name}: {quoted(name)} is not read from this table; choose from "
                f"{', '.join(names)}"
            )
    found = _usable(read_grids(path, fields, options), fields, options)
    tables = [table for table, _ in found]
    for value, error in tables[0].unmatched.items():
        if all(value in table.unmatched for table in tables):
            raise error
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
    held: dict[str, list[str]] = {}
    for table in tables:
        for message in table.warnings:
            warn(message)
        for name, message in table.field_warnings.items():
            held.setdefault(name, []).append(message)
    return frame, held


def read_table(
    path: str | Path,
    fields: Sequence[Field],
    *,
    where: Mapping[str, str] = NOTHING,
    columns: Mapping[str, str] = NOTHING,
    keep_other: bool = False,
) -> pd.DataFrame:
    """Read `fields` from a CSV, TSV, aligned text, xls, xlsx or ods file, or a gzip or zip.

    `where` selects rows by column, and holds the options `sheet`, `header`, `encoding`,
    `delimiter`, `decimal`, `dates` and `unit`. `columns` gives a field's header. `keep_other`
    keeps the remaining columns, as text. An optional field that is absent has no column.

    The index is each row's number in the file; a row of a wide table gives several of one number.
    `attrs` has the file's name (`source`) and `title`, each field's header (`headers`), where
    its values are from (`used`), the power of ten by which a unit scaled it (`scaled`), the other
    columns (`kept` or `ignored`), the rows left out by reason (`skipped`), and what was taken from
    outside the table (`remarks`). The log `inahsim.files` is told the same, at the level INFO.
    """
    frame, held = read_frame(Path(path), fields, read_options(where, columns), keep_other)
    for messages in held.values():
        for message in messages:
            warn(message)
    announce(Path(path), frame.attrs)
    return frame
