"""The methods' input files, read by the one reader into the DataFrames that they take."""

import warnings
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Final

import pandas as pd

from inahsim.care.common import frames
from inahsim.care.common.states import CERTIFIED_STATES, DEAD, FOUR_LEVELS, column_of
from inahsim.errors import InputError, InputWarning
from inahsim.files import Field, import_table, read_table
from inahsim.folders import shipped


def _numbers(*names: str, required: bool = True, counts: bool = False) -> tuple[Field, ...]:
    return tuple(Field(name, "number", required, counts=counts) for name in names)


_AGE: Final = Field("age", "age")
_SEX: Final = Field("sex", "sex")
_ANY_SEX: Final = Field("sex", "sex", required=False)
_ANY_AGE: Final = Field("age", "age", required=False)
_ANY_YEAR: Final = Field("year", "year", required=False)
_PLACES: Final = (Field("area", "text", required=False), _ANY_YEAR, _ANY_SEX, _AGE)
_TOTAL: Final = Field("population", "number", required=False, aliases=("total",))
_FROM: Final = Field("from", "care_state")
_STATE: Final = Field("state", "care_state")
# Blank cells in histories are for the method to refuse, or to drop and count.
_ID: Final = Field("id", "text", blanks=True)

_FIELDS: Final[dict[str, tuple[Field, ...]]] = {
    "recipients": (
        *(_ANY_YEAR, _SEX, _AGE, _TOTAL),
        *_numbers("deaths", "level_2", "level_3", *CERTIFIED_STATES[3:], required=False),
    ),
    "overrides": (_SEX, _AGE, _FROM, Field("to", "care_state"), *_numbers("value")),
    "register": (
        _ID,
        Field("birth", "date", blanks=True),
        Field("sex", "sex", blanks=True),
        Field("entry", "date", blanks=True),
        Field("exit", "date", required=False, blanks=True),
        Field("death", "date", required=False, blanks=True),
    ),
    "records": (_ID, Field("date", "date", blanks=True), Field("level", "care_state", blanks=True)),
    "panel": (
        *(_ID, Field("year", "year"), _SEX, _AGE),
        Field("care_state", "care_state", blanks=True),
        Field("status", "text", required=False, blanks=True),
    ),
    "person-years": (_ANY_SEX, _ANY_AGE, _STATE, *_numbers("person_years")),
    "stocks": (Field("year", "year"), _ANY_SEX, _AGE, _TOTAL),
    "costs": (_ANY_SEX, _STATE, *_numbers("cost")),
    "sullivan": (
        *_PLACES,
        *_numbers("population", "deaths"),
        *_numbers("in_care", "prevalence", "surveyed", required=False),
        Field("ax", "number", required=False, blanks=True),
    ),
    "nation": (_ANY_YEAR, _ANY_SEX, _AGE, *_numbers("population", "deaths")),
    "borderline": (
        *_PLACES,
        *_numbers("death_rate", "progression_rate"),
        *_numbers("life_expectancy", required=False),
    ),
}
_IMPORTED: Final = {"life-table": "mortality", "population": "population"}
_ONLY_OLDER_AGES: Final = r".*(a run needs every age|has nobody below age ([1-5]?\d|6[0-5])\b)"
_MATRICES: Final = ("table", "counts")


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
    person-years, table, stocks, costs, sullivan, nation or borderline. `states` are the columns
    to look for in stocks. A table may be a shipped one's name, such as `fukawa-2015`.
    """
    path, where, columns = Path(path), where or {}, columns or {}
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
    elif kind in _FIELDS:
        names = [column_of(name) for name in states]
        extra = _numbers(*names, required=False, counts=True) if kind == "stocks" else ()
        fields = [*_FIELDS[kind], *extra]
        frame = read_table(path, fields, where=where, columns=columns)
    else:
        kinds = ", ".join([*_FIELDS, *_IMPORTED, *_MATRICES])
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


def _read_matrix(
    path: Path, where: Mapping[str, str], columns: Mapping[str, str], *, counts: bool
) -> pd.DataFrame:
    """The states, and so the names of the other columns, are known only from the rows."""
    keys = [_ANY_SEX, _ANY_AGE, _FROM]
    of_keys = {key.name: columns[key.name] for key in keys if key.name in columns}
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
    fields = [*keys, *_numbers(*cells, counts=counts), *notes, entry]
    return read_table(path, fields, where=where, columns=columns)
