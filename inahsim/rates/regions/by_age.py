"""A file's rows by region, sex and age, as bands without gaps or overlaps."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Final

import numpy as np
import pandas as pd

from inahsim.codes import AGE_LIMIT, SEXES
from inahsim.files.ages import UNKNOWN_AGE
from inahsim.files.kinds.bands import Bands, find_bands
from inahsim.files.words import ALL, quoted
from inahsim.rates.own_tables import within
from inahsim.rates.regions.areas import BAND_STARTS
from inahsim.rates.regions.rows import caution, error, remark, require_filled, require_once
from inahsim.rates.step import Floats

# For each completed age, its place in BAND_STARTS.
BAND_OF_AGE: Final = np.searchsorted(BAND_STARTS, np.arange(AGE_LIMIT), side="right") - 1
# A table that runs to this age needs no open band.
_NEARLY_ALL_BELOW: Final = 100
# Of a total, so much may be of unknown age, and so much may be lacking through rounding.
_MOST_UNKNOWN: Final = 0.15
_ROUNDING: Final = 0.01

_Cells = dict[str, tuple[int, float]]


def in_bands(by_age: Floats) -> Floats:
    """Sums over the last axis, from completed ages to the bands of BAND_STARTS."""
    return np.asarray(np.add.reduceat(by_age, BAND_STARTS, axis=-1))


def spans(bands: Bands) -> list[tuple[int, int, float]]:
    """Each band's first age, the age after its last, and its value. They cover all ages."""
    values = [*bands.values.tolist(), *([] if bands.open_value is None else [bands.open_value])]
    starts = [min(int(edge), AGE_LIMIT - 1) for edge in bands.edges[: len(values)]]
    ends = [*(max(a + 1, b) for a, b in pairwise(starts)), AGE_LIMIT]
    return list(zip(starts, ends, values, strict=True))


def bands_of(
    rows: pd.DataFrame, column: str, *, counts: bool = True, sexes: Sequence[str] = SEXES
) -> list[list[Bands]]:
    """[place][sex], for rows that have their `place`. Counts take in those of unknown age."""
    require_once(rows, "region", "sex", "age")
    names = rows.groupby("place")["region"].first().tolist()
    firsts = {name: row for row, name in rows["region"].drop_duplicates().items()}
    rows = rows[rows["sex"].isin(sexes)]
    within(rows, column, 0, np.inf, "correct it")
    # A total or a row of unknown age may be blank.
    is_extra = rows["age"].isin((ALL, UNKNOWN_AGE)) & bool((rows["age"] != ALL).any())
    require_filled(rows[~is_extra], column)
    rows = rows.dropna(subset=column)
    groups: dict[tuple[str, str], _Cells] = {}
    for row, name, sex, age, value in zip(
        rows.index, *(rows[each].tolist() for each in ("region", "sex", "age", column)), strict=True
    ):
        groups.setdefault((name, sex), {})[age] = row, value
    for name in names:
        for sex in sexes:
            if (name, sex) not in groups:
                problem = f"has no {sex} rows for {quoted(name)}; add them, or correct the name"
                raise error(rows, problem, firsts[name])
    return [
        [_bands(rows, _whose(name, sex), groups[name, sex], counts) for sex in sexes]
        for name in names
    ]


def _whose(name: str, sex: str) -> str:
    return name if sex == ALL else f"{name} ({sex})"


def _bands(rows: pd.DataFrame, whose: str, cells: _Cells, counts: bool) -> Bands:
    _, unknown = cells.pop(UNKNOWN_AGE, (0, 0.0))
    if not cells.keys() - {ALL}:
        if ALL not in cells or not rows["age"].isin((ALL, UNKNOWN_AGE)).all():
            raise error(rows, f"has no rows by age for {whose}; add them")
        return find_bands(rows.attrs["source"], None, whose, {"0+": cells[ALL]})
    bands = find_bands(rows.attrs["source"], None, whose, cells)
    first, end = int(bands.edges[0]), int(bands.edges[-1])
    if first > 0 or (bands.open_value is None and end < _NEARLY_ALL_BELOW):
        lacking = f"below age {first}" if first else f"from age {end} on"
        remedy = "add them" if first else f"add them, or write the last band as open, like {end}+"
        raise error(rows, f"has no rows {lacking} for {whose}; {remedy}")
    return _with_unknown(rows, bands, unknown, cells) if counts else bands


def _with_unknown(rows: pd.DataFrame, bands: Bands, unknown: float, cells: _Cells) -> Bands:
    known = float(bands.values.sum() + (bands.open_value or 0))
    total = known + unknown
    if bands.total is not None:
        slack = max(_ROUNDING * known, 10.0 ** max([0, *rows.attrs["scaled"].values()]) * 3)
        if known > bands.total + slack or total < (1 - _MOST_UNKNOWN) * bands.total - slack:
            problem = f"the ages of {bands.sex} sum to {total:,.0f}, but this total is"
            raise error(rows, f"{problem} {bands.total:,.0f}; correct them", cells[ALL][0])
        total = max(total, bands.total)
    if total == known or not known:
        return bands
    if total - known > _MOST_UNKNOWN * total:
        caution(rows, f"{1 - known / total:.0%} of {bands.sex} are of unknown age")
    if unknown or total - known > _ROUNDING / 100 * total:
        remark(rows, "those of unknown age are spread over the ages of their region and sex")
    above = None if bands.open_value is None else bands.open_value * total / known
    return replace(bands, values=bands.values * total / known, open_value=above)
