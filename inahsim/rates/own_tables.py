"""Users' own rate files, as tables by year."""

import warnings
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from inahsim.codes import AGE_LIMIT, SEXES
from inahsim.errors import InputError, InputWarning
from inahsim.files import Field, import_table, read_table
from inahsim.files.advice import advising_settings
from inahsim.rates.memory import remembered
from inahsim.rates.series import Series
from inahsim.rates.step import Floats
from inahsim.settings import Settings

# Ages outside a table count as 0. Within these, that is more likely a slip than meant.
_USUAL_AGES = {
    "fertility": range(20, 45),
    "marriage": range(20, 60),
    "divorce": range(20, 60),
    "migration": range(0, 50),
}


def imported(settings: Settings, table: str) -> pd.DataFrame | None:
    """The user's file for that table by single ages, or None if the rate set's is to be used."""
    path = getattr(settings.rates, table)
    if path is None:
        return None
    where, columns = reader_options(settings, table)

    def read() -> pd.DataFrame:
        rows = import_table(table, Path(path), where=where, columns=columns)
        rows.attrs["source"] = Path(path).name
        return rows

    with advising_settings(table):
        rows = remembered(Path(path), (table, where, columns), read)
    if table == "migration" and (rows["age"] == "all").any():
        raise InputError(
            f"{Path(path).name}: has no ages; give the migrants by age, or leave out "
            "rates.migration and give their total as migration.net"
        )
    if table in _USUAL_AGES:
        _warn_of_missing_ages(rows, _USUAL_AGES[table])
    return rows


def ages_covered(rows: pd.DataFrame) -> range:
    """The ages that every year and sex of an imported table has."""
    keys = [key for key in ("year", "sex") if key in rows]
    ages = rows.groupby(keys, dropna=False)["age"]
    return range(int(ages.min().max()), int(ages.max().min()) + 1)


def _warn_of_missing_ages(rows: pd.DataFrame, usual: range) -> None:
    covered = ages_covered(rows)
    missing = [f"below age {covered.start}"] * (covered.start > usual.start)
    missing += [f"above age {covered.stop - 1}"] * (covered.stop < usual.stop)
    if missing:
        warn(
            f"{rows.attrs['source']}: has no values {' or '.join(missing)}, so they are taken as "
            "0; add those ages, with 0 if that is meant"
        )


def read_own(settings: Settings, table: str, path: Path, fields: Sequence[Field]) -> pd.DataFrame:
    where, columns = reader_options(settings, table)
    with advising_settings(table):
        return remembered(
            path,
            (fields, where, columns),
            lambda: read_table(path, fields, where=where, columns=columns),
        )


def reader_options(settings: Settings, table: str) -> tuple[dict[str, str], dict[str, str]]:
    return settings.where.get(table, {}), settings.columns.get(table, {})


def to_series(rows: pd.DataFrame, column: str) -> Series:
    """[year, age], or [year] for a table without ages. A table without years holds in all."""
    years, position = np.unique(rows["year"].fillna(0).to_numpy(np.int64), return_inverse=True)
    numbers = rows[column].to_numpy(float)
    if "age" not in rows:
        return Series(years, numbers[np.argsort(position)])
    values = np.zeros((len(years), AGE_LIMIT))
    ages = rows["age"].to_numpy(np.int64)
    within = ages < AGE_LIMIT
    values[position[within], ages[within]] = numbers[within]
    return Series(years, values)


def rates_by_sex(rows: pd.DataFrame, column: str) -> list[Series | None]:
    """A series for each sex, or None where the file has none and the rate set's must serve."""
    found: list[Series | None] = []
    source = rows.attrs["source"]
    for sex in SEXES:
        own = rows[rows["sex"] == sex].dropna(subset=column) if column in rows else rows[:0]
        if own.empty and column in rows:
            own = rows[rows["sex"] == "all"].dropna(subset=column)
            if not own.empty:
                warn(f"{source}: has no {sex} {column}, so that of both sexes is used")
        if own.empty:
            warn(f"{source}: has no {sex} {column}, so the rate set's is used")
        found.append(None if own.empty else to_series(own, column))
    return found


def warn(message: str) -> None:
    warnings.warn(message, InputWarning, stacklevel=3)


def row_error(rows: pd.DataFrame, row: object, column: str, problem: str) -> InputError:
    return InputError(f"{rows.attrs['source']}, row {row}, column {column}: {problem}")


def within(rows: pd.DataFrame, column: str, low: float, high: float, remedy: str) -> Floats:
    """A column's numbers, once all that are not blank are known to lie in the range."""
    numbers: Floats = rows[column].to_numpy(float)
    outside = np.flatnonzero((numbers < low) | (numbers > high))
    if outside.size:
        bounds = f"below {low:g}" if numbers[outside[0]] < low else f"above {high:g}"
        problem = f"{numbers[outside[0]]:g} is {bounds}; {remedy}"
        raise row_error(rows, rows.index[outside[0]], column, problem)
    return numbers
