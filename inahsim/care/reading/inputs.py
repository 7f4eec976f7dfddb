"""The methods' input files, read by the one reader into the DataFrames that they take."""

import re
import warnings
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Final

import pandas as pd

from inahsim.care.common import frames
from inahsim.care.common.japan import japan_life_tables
from inahsim.care.common.states import CERTIFIED_STATES, DEAD, FOUR_LEVELS, column_of
from inahsim.care.reading.fields import ANY_AGE, ANY_SEX, FIELDS, FROM, numbers
from inahsim.care.reading.headers import settle
from inahsim.errors import InputError, InputWarning
from inahsim.files import Field, import_table, read_table
from inahsim.files.account import announce, ignoring, unannounced
from inahsim.folders import shipped

_IMPORTED: Final = {"life-table": "mortality", "population": "population"}
_ONLY_OLDER_AGES: Final = r".*(a run needs every age|has nobody below age ([1-5]?\d|6[0-5])\b)"
_MATRICES: Final = ("table", "standard", "counts")


def read_input(
    kind: str,
    path: str | Path,
    *,
    where: Mapping[str, str] | None = None,
    columns: Mapping[str, str] | None = None,
    states: Sequence[str] = (*CERTIFIED_STATES, *FOUR_LEVELS),
) -> pd.DataFrame:
    """Read a file as downloaded or saved, so that the methods name its faults by row.

    `kind` is recipients, overrides, population, life-table, register, records, panel, counts,
    person-years, table, standard, stocks, costs, sullivan, nation, deaths or borderline. `states`
    are the columns to look for in stocks. A table may be a shipped one's name, such as
    `fukawa-2015`, and a life table may be `japan` (the latest) or, say, `japan-2015`.
    """
    path, where, columns = Path(path), where or {}, columns or {}
    if kind == "life-table" and not path.exists() and re.fullmatch(r"japan(-\d{4})?", str(path)):
        return _japan(str(path).partition("-")[2] or where.get("year"))
    if kind in _IMPORTED:
        with warnings.catch_warnings():
            # These methods need only the older ages, and say so if they lack them.
            warnings.filterwarnings("ignore", _ONLY_OLDER_AGES, InputWarning)
            frame = import_table(_IMPORTED[kind], path, where=where, columns=columns)
        frame = frame.drop(columns="year") if frame["year"].isna().all() else frame
        frame.attrs = {"source": path.name}
        return frame
    if kind in _MATRICES:
        if not path.exists():
            path = {one.stem: one for one in shipped("rates").glob("care/*.csv")}.get(
                str(path), path
            )
        frame = _read_matrix(path, where, columns, counts=kind == "counts")
    elif kind in FIELDS:
        # A four-level table takes the certified grades too.
        names = dict.fromkeys(map(column_of, (*states, *CERTIFIED_STATES)))
        extra = numbers(*names, required=False, counts=True) if kind == "stocks" else ()
        frame = _read_fields(kind, path, [*FIELDS[kind], *extra], where, columns)
    else:
        kinds = ", ".join([*FIELDS, *_IMPORTED, *_MATRICES])
        raise InputError(f"'{kind}' is no kind of input; choose from {kinds}")

    if "age" in frame and kind != "recipients" and (totals := frame["age"] == "all").any():
        warnings.warn(
            f"{path.name}: left out {totals.sum():,} totals over ages "
            f"(row {frames.listing(frame.index[totals])})",
            InputWarning,
            stacklevel=2,
        )
        frame = frame[~totals]
    return frame


def _japan(year: str | None) -> pd.DataFrame:
    tables = japan_life_tables()
    years = [str(each) for each in tables["year"].unique()]
    if year not in (None, *years):
        raise InputError(
            f"there is no life table of Japan for {year}; take {', '.join(years[-8:])}"
        )
    frame = tables[tables["year"] == int(year or years[-1])].drop(columns="year")
    frame.attrs = {"source": f"Japan's life table of {year or years[-1]}"}
    return frame


def _read_fields(
    kind: str,
    path: Path,
    fields: Sequence[Field],
    where: Mapping[str, str],
    columns: Mapping[str, str],
) -> pd.DataFrame:
    with unannounced():
        frame = read_table(path, fields, where=where, columns=columns)
    unused = settle(kind, frame, columns)
    frame = frame.drop(columns=unused)
    ignoring(frame.attrs, unused)
    announce(path, frame.attrs)
    return frame


def _read_matrix(
    path: Path, where: Mapping[str, str], columns: Mapping[str, str], *, counts: bool
) -> pd.DataFrame:
    """The states, and so the names of the other columns, are known only from the rows."""
    keys = [ANY_SEX, ANY_AGE, FROM]
    of_keys = {key.name: columns[key.name] for key in keys if key.name in columns}
    with unannounced():
        outline = read_table(path, keys, where=where, columns=of_keys, keep_other=True)
    prefix = "to_" if any(header.startswith("to_") for header in outline.columns) else ""
    origins = dict.fromkeys([*outline["from"], DEAD])
    # In the order of the columns, and with any destination that has no rows of its own.
    known = [
        h for h in outline.columns if (h.startswith(prefix) if prefix else h in CERTIFIED_STATES)
    ]
    cells = dict.fromkeys([*known, *(prefix + name for name in origins)])
    notes = [Field(name, "text", False, blanks=True) for name in ("level", "independent")]
    entry = Field("entry", "number", False, blanks=True)
    fields = [*keys, *numbers(*cells, counts=counts), *notes, entry]
    return read_table(path, fields, where=where, columns=columns)
