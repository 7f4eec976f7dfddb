"""Read and check the tables of statistics that a rate set is fitted to."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from inahsim.codes import MARITAL_STATUSES, SEXES
from inahsim.errors import InputError
from inahsim.files import Field, age_bounds, read_table, require_unique
from inahsim.rates.bands import in_age_order
from inahsim.rates.own_tables import row_error, within

UNKNOWN_AGE = "unknown"
_YEAR, _SEX, _AGE = Field("year", "year"), Field("sex", "sex"), Field("age", "age")
_TOTAL = "total"
_MARRIAGE_TYPES = ("first_marriage", "remarriage")


def groups(rows: pd.DataFrame, *keys: str) -> Iterator[tuple[tuple[Any, ...], pd.DataFrame]]:
    """The rows of each year, or year and sex, with the keys as plain Python values."""
    for values, group in rows.groupby(list(keys)):
        group.attrs = rows.attrs
        yield tuple(v.item() if isinstance(v, np.generic) else v for v in values), group


def read_numbers(path: Path, *keys: Field, **columns: str) -> pd.DataFrame:
    """The keys, and columns of numbers from 0 up, given as `name=header`. Blanks are left out."""
    numbers = [Field(header, "number", blanks=True) for header in columns.values()]
    rows = read_table(path, [*keys, *numbers]).dropna(subset=list(columns.values()))
    require_unique(rows, [key.name for key in keys])
    for header in columns.values():
        within(rows, header, 0, np.inf, "correct it")
    return rows.rename(columns={header: name for name, header in columns.items()})


def read_events(path: Path, *keys: Field) -> pd.DataFrame:
    """Marriages or divorces by age band, with those of unknown age but without totals."""
    rows = read_numbers(path, *keys, _YEAR, _SEX, Field("age", "text"), count="count")
    rows = rows[rows["age"] != _TOTAL]
    for row, label in rows.loc[rows["age"] != UNKNOWN_AGE, "age"].items():
        if not re.fullmatch(r"\d{1,3}(-\d{1,3}|\+)?", label):
            raise row_error(rows, row, "age", f"{label} is no age; write 25, 25-29, 80+ or unknown")
    names = [key.name for key in (*keys, _YEAR, _SEX)]
    _check_bands(rows[rows["age"] != UNKNOWN_AGE], *names)
    return rows


def read_marriages(path: Path) -> pd.DataFrame:
    rows = read_events(path, Field("type", "text"))
    if (other := ~rows["type"].isin(_MARRIAGE_TYPES)).any():
        raise row_error(rows, other.idxmax(), "type", f"must be {' or '.join(_MARRIAGE_TYPES)}")
    return rows


def read_marital_status(path: Path) -> pd.DataFrame:
    """By year, sex and rising age. A year's `imputed` version is preferred."""
    counts = {name: name for name in (_TOTAL, *MARITAL_STATUSES)}
    rows = read_numbers(path, _YEAR, _SEX, _AGE, Field("version", "text", required=False), **counts)
    rows = rows[(rows["age"] != "all") & rows["sex"].isin(SEXES)]
    imputed = rows["version"] == "imputed" if "version" in rows else pd.Series(False, rows.index)
    rows = rows.assign(imputed=imputed)[imputed | ~rows["year"].isin(rows.loc[imputed, "year"])]
    _check_bands(rows, "year", "sex")
    return rows.iloc[np.argsort([age_bounds(label)[0] for label in rows["age"]], kind="stable")]


def read_birth_orders(path: Path) -> pd.DataFrame:
    rows = read_numbers(path, _YEAR, Field("birth_order", "text"), births="births")
    rows = rows[rows["birth_order"] != _TOTAL]
    if (other := ~rows["birth_order"].str.fullmatch(r"[1-9]\d?\+?")).any():
        raise row_error(rows, other.idxmax(), "birth_order", "must be 1, 2, 3, 4, 5+ or total")
    return rows.assign(birth_order=rows["birth_order"].str.rstrip("+").astype(int))


def read_medical_costs(path: Path) -> pd.DataFrame:
    year = Field("fiscal_year", "year")
    rows = read_numbers(path, year, _AGE, cost="thousand_yen_per_enrollee")
    return _positive_costs(rows.rename(columns={year.name: "year"}))


def read_care_costs(path: Path) -> pd.DataFrame:
    rows = read_numbers(path, Field("measure", "text"), _YEAR, _AGE, cost="value")
    return _positive_costs(rows[rows["measure"] == "benefit_thousand_yen_per_capita"])


def read_net_migration(path: Path) -> pd.DataFrame:
    header = "net_migrants_thousands"
    rows = read_table(path, [_SEX, Field("age", "integer"), Field(header, "number")])
    require_unique(rows, ["sex", "age"])
    within(rows, "age", 0, np.inf, "correct it")
    if missing := set(SEXES) - set(rows["sex"]):
        raise InputError(f"{path.name}: has no {min(missing)} rows; add them")
    return rows[rows["sex"].isin(SEXES)].rename(columns={header: "net"})


def _positive_costs(rows: pd.DataFrame) -> pd.DataFrame:
    rows = rows[rows["age"] != "all"]
    if (free := rows["cost"] == 0).any():
        raise row_error(rows, free.idxmax(), "of costs", "0 cannot be fitted; remove the row")
    return rows


def _check_bands(rows: pd.DataFrame, *keys: str) -> None:
    for values, group in groups(rows, *keys):
        in_age_order(group, gaps_allowed=False, of=f" for {', '.join(map(str, values))}")
