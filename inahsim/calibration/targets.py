"""The figures to fit to, each a cell of a result table."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Final

import numpy as np
import pandas as pd

from inahsim.errors import InputError
from inahsim.files import Field, read_table
from inahsim.settings.keys import nearest
from inahsim.tables import Cube
from inahsim.tables.catalogue import TABLES, Entry

DIMENSIONS: Final = ("sex", "age", "from", "arrangement")
# Unless a target has its own tolerance: in points for a percentage, else this share of its value.
_POINTS: Final = 0.5
_SHARE: Final = 0.01

_FIELDS: Final = (
    Field("table", "text"),
    Field("year", "year"),
    Field("sex", "sex", required=False, blanks=True),
    Field("age", "age", required=False, blanks=True),
    Field("from", "text", required=False, blanks=True),
    Field("arrangement", "text", required=False, blanks=True),
    Field("item", "text"),
    Field("without", "text", required=False, blanks=True),
    Field("since", "integer", required=False, blanks=True),
    Field("value", "number"),
    Field("tolerance", "number", required=False, blanks=True),
)


@dataclass(frozen=True)
class Target:
    place: str  # its file and row
    table: str
    year: int
    labels: Mapping[str, str]  # along the table's dimensions
    items: tuple[str, ...]  # their sum is meant
    without: str | None  # a percentage to leave out of the whole, as surveys leave out institutions
    since: int | None  # the change from this year is meant
    value: float
    tolerance: float

    def describe(self) -> dict[str, Any]:
        return {
            "table": self.table,
            "year": self.year,
            "group": " ".join(self.labels.values()),
            "item": "+".join(self.items),
            "without": self.without or "",
            "since": self.since,
            "target": self.value,
            "tolerance": self.tolerance,
        }

    def check(self, tables: Mapping[str, Cube]) -> None:
        axes = tables[self.table].axes
        named = [*self.labels.items(), *(("item", i) for i in (*self.items, self.without) if i)]
        for axis, label in named:
            if label not in axes[axis]:
                raise InputError(
                    f"{self.place}, column {axis}: {self.table} has no {label!r}; "
                    f"use one of {', '.join(axes[axis])}"
                )
        if not {self.year, self.since or self.year} <= set(axes["year"]):
            raise InputError(
                f"{self.place}, column year: {self.table} sums up lives to the last year of any "
                f"target; give {axes['year'][-1]}, and leave `since` blank"
            )
        if np.isnan(self.measure(tables)):
            raise InputError(
                f"{self.place}: the run has no such figure, as nobody is in that group or its "
                "totals are not known; raise --persons, or delete the row"
            )

    def measure(self, tables: Mapping[str, Cube]) -> float:
        cube = tables[self.table]
        return self._in(cube, self.year) - (self._in(cube, self.since) if self.since else 0)

    def _in(self, cube: Cube, year: int) -> float:
        row = dict(zip(cube.axes["item"], cube.pick(year=year, **self.labels), strict=True))
        rest = 1 - row[self.without] / 100 if self.without else 1
        return float(sum(row[item] for item in self.items) / rest) if rest > 0 else np.nan


def read_targets(
    path: Path, base_year: int, last_year: int | None = None, own: Mapping[str, Entry] | None = None
) -> list[Target]:
    """`own` holds the run's declared and life-course tables, whose dimensions are columns too."""
    entries = TABLES | dict(own or {})
    more = {name for entry in entries.values() for name in entry.dimensions} - set(DIMENSIONS)
    fields = [
        *_FIELDS,
        *(Field(name, "text", required=False, blanks=True) for name in sorted(more)),
    ]
    targets: dict[object, Target] = {}
    for number, cells in read_table(path, fields).to_dict("index").items():
        given = {str(k): v for k, v in cells.items() if not pd.isna(v) and v != ""}
        target = _target(f"{path.name}, row {number}", given, base_year, entries)
        if last_year is not None and target.year > last_year:
            raise InputError(
                f"{target.place}, column year: the plan fits the history, which ends in "
                f"{last_year}; delete the row"
            )
        cell = (target.table, target.year, *target.labels.values(), target.items)
        first = targets.setdefault((*cell, target.without, target.since), target)
        if first is not target:
            raise InputError(f"{target.place}: is the same figure as {first.place}; keep one")
    return list(targets.values())


def _target(
    place: str, row: Mapping[str, Any], base_year: int, entries: Mapping[str, Entry]
) -> Target:
    table, year, since = row["table"], int(row["year"]), row.get("since")
    if table not in entries:
        guess = nearest(table, entries)
        remedy = f"did you mean {guess}?" if guess else f"use one of {', '.join(entries)}"
        raise InputError(f"{place}, column table: there is no table {table!r}; {remedy}")
    entry = entries[table]
    if year <= base_year:
        raise InputError(
            f"{place}, column year: no rate acts on {year}, as the run starts in {base_year}; "
            "delete the row, or start from an earlier year"
        )
    if since is not None and not base_year <= since < year:
        raise InputError(f"{place}, column since: give a year from {base_year} to {year - 1}")
    for name in dict.fromkeys(name for each in entries.values() for name in each.dimensions):
        if name not in entry.dimensions and row.get(name, "all") != "all":
            raise InputError(f"{place}, column {name}: {table} is not by {name}; leave it blank")
    items = tuple(item.strip() for item in row["item"].split("+"))
    is_percent = entry.units.get(items[0], "percent") == "percent"
    if "without" in row and not is_percent:
        raise InputError(f"{place}, column without: applies only to percentages; leave it blank")
    tolerance = row.get("tolerance", _POINTS if is_percent else _SHARE * abs(row["value"]))
    if not tolerance > 0:
        raise InputError(f"{place}, column tolerance: give how near is near enough, above 0")
    return Target(
        *(place, table, year, {name: row.get(name, "all") for name in entry.dimensions}, items),
        *(row.get("without"), since and int(since), float(row["value"]), float(tolerance)),
    )
