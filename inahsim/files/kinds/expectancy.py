"""The life expectancy that a table implies, against what is plausible and what the file prints."""

import math
from collections.abc import Sequence
from typing import Final

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from inahsim.files.ages import age_bounds
from inahsim.files.kinds.bands import Bands
from inahsim.files.kinds.life_tables import INFANT_SHARE
from inahsim.files.kinds.source import Source
from inahsim.files.words import ALL

Floats = NDArray[np.float64]

# Assumed limits of life expectancy at birth. The upper one rises, for projections.
_LOWEST: Final = {True: 40, False: 15}
_MODERN_YEAR: Final = 1970
_HIGHEST: Final = 91
_HIGHEST_UNDATED: Final = 93
_YEAR_OF_HIGHEST: Final = 2025
_YEARLY_RISE: Final = 0.15
_OLD_AGE: Final = 65
_AT_OLD_AGE: Final = (6, 33)
_MEN_OUTLIVE: Final = 1.5
# How far the file's own life expectancy, and its share of survivors, may be from ours.
_PRINTED: Final = {"ex": 0.4, "lx": 0.01}
_ADVICE: Final = "see that the measure, its unit and the ages are as they were read"


def expectancy(first: int, qx: Floats) -> float:
    """The years left at the age `first`, from the probabilities of dying from that age on."""
    infants = (0.5 - INFANT_SHARE) * qx[0] if first == 0 else 0
    return float(0.5 + np.cumprod(1 - qx).sum() - infants)


def implausible(year: int | None, first: int, qx: Floats) -> str | None:
    """The life expectancy in words, if no population has one like it."""
    if first == 0:
        low = _LOWEST[year is None or year >= _MODERN_YEAR]
        rise = _YEARLY_RISE * max(0, (year or 0) - _YEAR_OF_HIGHEST)
        years = expectancy(0, qx)
        if not low <= years <= (_HIGHEST_UNDATED if year is None else _HIGHEST + rise):
            return f"{years:.1f} years at birth"
    if first <= _OLD_AGE:
        years = expectancy(_OLD_AGE, qx[_OLD_AGE - first :])
        if years < _AT_OLD_AGE[0] or (years > _AT_OLD_AGE[1] and (first or year is None)):
            return f"{years:.1f} years at {_OLD_AGE}"
    return None


def _printed(frame: pd.DataFrame, name: str) -> dict[tuple[object, object, int], float]:
    years = frame["year"].tolist() if "year" in frame else [None] * len(frame)
    cells = zip(years, *(frame[column].tolist() for column in ("sex", "age", name)), strict=True)
    return {
        (year, sex, age_bounds(age)[0]): value
        for year, sex, age, value in cells
        if age != ALL and not math.isnan(value)
    }


def _unlike_printed(
    name: str, printed: dict[tuple[object, object, int], float], bands: Bands, qx: Floats
) -> str | None:
    first = int(bands.edges[0])
    at = {
        age: printed.get((bands.year, bands.sex, age)) for age in (first, _OLD_AGE) if age >= first
    }
    for age, figure in at.items() if name == "ex" else ():
        years = expectancy(age, qx[age - first :])
        if figure is not None and abs(years - figure) > _PRINTED[name]:
            return f"a life expectancy of {years:.2f} at age {age}, but the file prints {figure:g}"
    if name == "lx" and (start := at[first]) and (old := at.get(_OLD_AGE)):
        share = float(np.prod(1 - qx[: _OLD_AGE - first]))
        if abs(share - old / start) > _PRINTED[name]:
            return (
                f"{share * start:,.0f} survivors to age {_OLD_AGE}, but the file prints {old:,.0f}"
            )
    return None


def check_life_tables(
    source: Source,
    groups: Sequence[Bands],
    tables: Sequence[tuple[int, Floats]],
    frame: pd.DataFrame,
) -> None:
    """`frame` has the rows that were read, with any `ex` and `lx` that were not used."""
    printed = {name: _printed(frame, name) for name in _PRINTED if name in frame}
    problems: dict[str, str] = {}
    at_birth = {}
    for bands, (first, qx) in zip(groups, tables, strict=True):
        if years := implausible(bands.year, first, qx):
            problems.setdefault(
                "level",
                f"{bands.name} gives a life expectancy of {years}, which is not plausible; "
                f"{_ADVICE}",
            )
        for name, figures in printed.items():
            if unlike := _unlike_printed(name, figures, bands, qx):
                problems.setdefault("printed", f"{bands.name} gives {unlike}; {_ADVICE}")
        at_birth[bands.year, first, bands.sex] = left = expectancy(first, qx)
        if (gap := at_birth.get((bands.year, first, "male"), 0) - left) > _MEN_OUTLIVE:
            problems.setdefault(
                "sexes",
                f"men outlive women by {gap:.1f} years{f' in {bands.year}' * bool(bands.year)}"
                "; see that the sexes are not swapped",
            )
    for problem in problems.values():
        source.warn(problem)
    if printed and "printed" not in problems:
        source.remark(f"the table agrees with the file's own {' and '.join(printed)}")
