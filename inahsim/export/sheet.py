"""A wide table, ready to print in any format."""

from __future__ import annotations

import itertools
import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import ROUND_HALF_UP, Context, Decimal
from numbers import Real
from typing import TYPE_CHECKING, NamedTuple

from inahsim.errors import InputError
from inahsim.export.labels import label, phrase, value_label

if TYPE_CHECKING:
    import pandas as pd

UNDEFINED = "–"
_DEFAULT_DECIMALS = 2
# Wide enough for the largest float.
_ROUNDING = Context(prec=400, rounding=ROUND_HALF_UP)
_BREAKS = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028\u2029\ufffe\uffff]+")


def rounded(value: float, decimals: int) -> Decimal:
    """Rounded half away from zero, as spreadsheets display it, and never to a negative zero."""
    exact = _ROUNDING.quantize(Decimal(repr(float(value))), Decimal(1).scaleb(-decimals))
    return exact if exact else abs(exact)


def one_line(text: object) -> str:
    """Text without the control characters that would break a row or an XML file."""
    return _BREAKS.sub(" ", str(text))


@dataclass(frozen=True, kw_only=True)
class Column:
    """One column. `header` runs from the outermost group to the column's own name."""

    header: tuple[str, ...]
    values: tuple[float | str, ...]
    decimals: int = _DEFAULT_DECIMALS
    intervals: tuple[tuple[float, float], ...] | None = None
    # Rows whose figure carries a dagger, which the note explains.
    marked: frozenset[int] = frozenset()

    @property
    def is_text(self) -> bool:
        return any(isinstance(value, str) for value in self.values)

    def _number(self, value: float) -> str:
        return f"{rounded(value, self.decimals):,f}" if math.isfinite(value) else UNDEFINED

    def text(self, row: int) -> str:
        """The figure as printed, without its dagger."""
        value = self.values[row]
        return one_line(value) if isinstance(value, str) else self._number(value)

    def interval_text(self, row: int) -> str:
        """`[low, high]`, or nothing where there is no interval."""
        if self.intervals is None or not all(map(math.isfinite, self.intervals[row])):
            return ""
        low, high = self.intervals[row]
        return f"[{self._number(low)}, {self._number(high)}]"


class Span(NamedTuple):
    """A header cell over `width` columns, of which the first is `start`."""

    text: str
    start: int
    width: int


@dataclass(frozen=True, kw_only=True)
class Sheet:
    """A titled table: each row has the keys in `stub`, then one value of each column."""

    name: str
    title: str
    stub_headers: tuple[str, ...]
    stub: tuple[tuple[str | int, ...], ...]
    columns: tuple[Column, ...]
    note: str = ""
    # The terms for a figure and for the bounds of its interval.
    statistics: tuple[str, str, str] = ("mean", "low", "high")

    def header_rows(self) -> list[list[Span]]:
        """The headers of the columns, top row first. Short headers sit on the bottom row."""
        depth = max((len(column.header) for column in self.columns), default=1)
        paths = [("",) * (depth - len(column.header)) + column.header for column in self.columns]
        rows = []
        for level in range(1, depth):
            spans, start = [], 0
            for path, members in itertools.groupby(path[:level] for path in paths):
                width = len(list(members))
                spans.append(Span(one_line(path[-1]), start, width))
                start += width
            rows.append(spans)
        return [*rows, [Span(one_line(path[-1]), i, 1) for i, path in enumerate(paths)]]

    def printed_stub(self) -> list[tuple[str, ...]]:
        """The stub with a key left blank where it repeats the row above."""
        rows = []
        for above, keys in itertools.pairwise(((), *self.stub)):
            same = 0
            while above and same < len(keys) - 1 and keys[same] == above[same]:
                same += 1
            rows.append(("",) * same + tuple(one_line(key) for key in keys[same:]))
        return rows

    def with_bounds_as_columns(self, lang: str) -> Sheet:
        """The same table with each interval in two columns, so that every cell is one number."""
        columns = []
        for column in self.columns:
            if column.intervals is None:
                columns.append(column)
                continue
            middle, *bounds_named = (label(name, lang) for name in self.statistics)
            columns.append(replace(column, header=(*column.header, middle), intervals=None))
            for side, name in enumerate(bounds_named):
                header = (*column.header, name)
                values = tuple(bounds[side] for bounds in column.intervals)
                columns.append(Column(header=header, values=values, decimals=column.decimals))
        return replace(self, columns=tuple(columns))

    def flat_headers(self, lang: str) -> list[str]:
        """One header for each stub and column, for formats that cannot group them."""
        joint = phrase("header_joint", lang)
        headers = [*self.stub_headers, *(joint.join(column.header) for column in self.columns)]
        return [one_line(header) for header in headers]


def from_frame(
    frame: pd.DataFrame,
    *,
    name: str,
    title: str,
    keys: Sequence[str],
    decimals: int | Mapping[str, int] = _DEFAULT_DECIMALS,
    note: str = "",
    lang: str = "en",
    labels: Mapping[str, str] | None = None,
) -> Sheet:
    """Any DataFrame as a sheet, with the columns in `keys` as its stub.

    Headers and the values of keys are looked up in `labels`, then in the shipped terms for the
    table `name`. Whole-number columns print without decimals unless `decimals` names them.
    """
    if missing := [key for key in keys if key not in frame.columns]:
        raise InputError(f"the table {name} has no column {missing[0]!r}: name another key")
    own = labels or {}

    def heading(key: str) -> str:
        return own.get(key) or label(key, lang, name)

    def key_cell(key: str, value: object) -> str | int:
        if isinstance(value, Real) and not isinstance(value, bool):
            return int(float(value)) if float(value).is_integer() else str(value)
        return own.get(str(value)) or value_label(key, str(value), lang, name)

    def cell(value: object) -> float | str:
        if isinstance(value, bool):
            return label("yes" if value else "no", lang)
        return float(value) if isinstance(value, Real) else heading(str(value))

    def column(key: str, series: pd.Series[float]) -> Column:
        usual = decimals if isinstance(decimals, int) else _DEFAULT_DECIMALS
        places = 0 if series.dtype.kind in "iu" else usual
        if not isinstance(decimals, int):
            places = decimals.get(key, places)
        blank = math.nan if series.dtype.kind in "iuf" else ""
        pairs = zip(series.tolist(), series.isna(), strict=True)
        values = tuple(blank if absent else cell(value) for value, absent in pairs)
        return Column(header=(heading(key),), values=values, decimals=places)

    stubs = [frame[key].astype(object).where(frame[key].notna(), "").tolist() for key in keys]
    return Sheet(
        name=name,
        title=title,
        stub_headers=tuple(heading(key) for key in keys),
        stub=tuple(
            tuple(key_cell(key, values[row]) for key, values in zip(keys, stubs, strict=True))
            for row in range(len(frame))
        ),
        columns=tuple(column(str(key), series) for key, series in frame.items() if key not in keys),
        note=note,
    )
