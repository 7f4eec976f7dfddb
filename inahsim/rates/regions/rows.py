"""The rows of one of a run's regional files."""

import contextlib
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Final

import numpy as np
import pandas as pd

from inahsim.errors import InputError
from inahsim.files import Field, require_unique
from inahsim.files.account import announce, ignoring
from inahsim.files.advice import advising_settings, option
from inahsim.files.options import read_options
from inahsim.files.reader import read_frame
from inahsim.files.table import warn
from inahsim.files.words import key, listed, quoted
from inahsim.rates.own_tables import reader_options, within
from inahsim.rates.step import Floats
from inahsim.settings import Settings
from inahsim.settings.inputs import TABLE_FILES
from inahsim.settings.keys import nearest

REGION: Final = Field("region", "text")
YEAR: Final = Field("year", "year", required=False)
SEX: Final = Field("sex", "sex")
AGE: Final = Field("age", "age")
PERCENT: Final = -2
_LIKE_A_SLIP: Final = 0.8


def optional(field: Field) -> Field:
    return replace(field, required=False)


def number(name: str, *aliases: str, counts: bool = False, power: int = 0) -> Field:
    """A column that may be absent, and whose cells may be blank."""
    return Field(name, "number", False, aliases, blanks=True, counts=counts, power=power)


def path_of(settings: Settings, table: str) -> Path | None:
    section, _, name = TABLE_FILES[table].partition(".")
    path = getattr(getattr(settings, section), name)
    return Path(path) if path else None


@contextlib.contextmanager
def reading(settings: Settings, table: str, *fields: Field) -> Iterator[pd.DataFrame]:
    """A table's rows. Within this, messages advise its settings; its account is given after."""
    path = path_of(settings, table)
    assert path is not None
    with advising_settings(table):
        options = replace(read_options(*reader_options(settings, table)), one_series=True)
        rows, held = read_frame(path, fields, options, keep_other=True)
        _require_values(rows, fields)
        # Frames that are made of this one copy its `attrs`, but the notes must reach the account.
        notes = rows.attrs["notes"] = _Notes()
        rows.attrs["chosen"] = [key(name) for name in options.filters]
        yield rows
        for messages in held.values():
            for message in messages:
                warn(message)
        rows.attrs["remarks"] += notes
        ignoring(rows.attrs)
        announce(path, rows.attrs)


class _Notes(list[str]):
    def __deepcopy__(self, memo: object) -> "_Notes":
        return self


def remark(rows: pd.DataFrame, text: str) -> None:
    if text not in rows.attrs["notes"]:
        rows.attrs["notes"].append(text)


def error(rows: pd.DataFrame, text: str, row: object = None) -> InputError:
    return InputError(f"{rows.attrs['source']}{'' if row is None else f', row {row}'}: {text}")


def caution(rows: pd.DataFrame, text: str) -> None:
    warn(f"{rows.attrs['source']}: {text}")


def _require_values(rows: pd.DataFrame, fields: Sequence[Field]) -> None:
    """Where all columns are optional, a mistyped header would pass for one that is left out."""
    numbers = [field.name for field in fields if field.kind == "number"]
    absent = [name for name in numbers if name not in rows]
    if absent == numbers:
        raise error(
            rows,
            f"has none of the columns {', '.join(numbers)}; add one, or name it with "
            f"{option('column', numbers[0], 'HEADER')}",
        )
    for header in rows.attrs["kept"]:
        if meant := nearest(header, absent, _LIKE_A_SLIP):
            caution(rows, f"column {quoted(header)} is not read; if it is {meant}, rename it so")


def of_one_year(rows: pd.DataFrame, base_year: int, *, any_will_do: bool = False) -> pd.DataFrame:
    """The rows of the base year, or of the only year that the file or `where` leaves."""
    if "year" not in rows:
        return rows
    years = sorted(rows["year"].unique().tolist())
    if len(years) == 1:
        if years != [base_year] and not any_will_do:
            caution(rows, f"is of {years[0]}, but is used for the base year, {base_year}")
        return rows
    is_chosen = {"year", key(rows.attrs["headers"]["year"])}.intersection(rows.attrs["chosen"])
    if is_chosen or base_year not in years:
        closest = min(years, key=lambda year: abs(year - base_year))
        lacking = "" if is_chosen else f", but not the base year, {base_year}"
        raise error(
            rows,
            f"has the years {listed([str(year) for year in years[::-1]])}{lacking}; choose one, "
            f"as with {option('where', 'year', str(closest))}",
        )
    remark(rows, f"of its {len(years)} years the base year, {base_year}, is read")
    return rows[rows["year"] == base_year]


def require_once(rows: pd.DataFrame, *keys: str) -> None:
    """Refuse rows that repeat their `keys`."""
    told = [name for name in (*keys, *rows.attrs["kept"]) if name in rows]
    require_unique(rows[told], keys)


def require_filled(rows: pd.DataFrame, column: str) -> None:
    blank = rows.index[rows[column].isna()]
    if len(blank):
        raise error(rows, f"has no value for {column}; fill it in, with 0 for none", blank[0])


def shares_of(rows: pd.DataFrame, columns: Sequence[str], least: float = 1) -> Floats:
    """[row, column]: percentages as shares, NaN where absent. One must be above `least`."""
    remedy = "give a percentage, not a count"
    percent = np.full((len(rows), len(columns)), np.nan)
    for place, column in enumerate(columns):
        if column in rows:
            percent[:, place] = within(rows, column, 0, 100, remedy)
    if 0 < np.nan_to_num(percent).max() <= least:
        names = ", ".join(column for column in columns if column in rows)
        raise error(rows, f"{names}: no value is above {least:g}; give percentages, not fractions")
    return np.asarray(percent / 100)
