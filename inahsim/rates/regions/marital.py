"""regions.marital: the shares in each marital status, by region, sex and age."""

from typing import Final

import numpy as np
import pandas as pd

from inahsim.codes import AGE_LIMIT, MARITAL_STATUSES, SEXES
from inahsim.files import age_bounds
from inahsim.files.ages import UNKNOWN_AGE
from inahsim.files.words import ALL
from inahsim.rates.regions.areas import BAND_STARTS
from inahsim.rates.regions.by_age import in_bands
from inahsim.rates.regions.roster import Places, Roster
from inahsim.rates.regions.rows import (
    AGE,
    PERCENT,
    REGION,
    SEX,
    YEAR,
    caution,
    error,
    number,
    of_one_year,
    reading,
    require_once,
    shares_of,
)
from inahsim.rates.step import Floats
from inahsim.settings import Settings

_FIELDS: Final = tuple(
    number(status, japanese, power=PERCENT)
    for status, japanese in zip(MARITAL_STATUSES, ("未婚", "有配偶", "死別", "離別"), strict=True)
)
# Rounding may take a row's sum above 1, and those of unknown status take it below.
_SUM: Final = (0.6, 1.02)
# A band has a value if the file gives one for so many of its people.
_COVERED: Final = 0.999
_WIDEST: Final = 10


def read_marital(settings: Settings, roster: Roster) -> Floats:
    """[region, sex, band, status]."""
    if settings.regions.marital is None:
        shape = (len(roster.names), len(SEXES), len(BAND_STARTS), len(MARITAL_STATUSES))
        return np.full(shape, np.nan)
    with reading(settings, "marital", REGION, YEAR, SEX, AGE, *_FIELDS) as rows:
        rows, places = roster.match(of_one_year(rows, settings.base_year))
        require_once(rows, "region", "sex", "age")
        rows = rows[(rows["sex"] != ALL) & ~rows["age"].isin((ALL, UNKNOWN_AGE))]
        if rows.empty:
            raise error(rows, "has only totals; give it by sex and age")
        shares = _by_age(rows, places)
    # Ages at which a place has nobody still have their share.
    people = places.people[:, :, None] + 1e-9
    covered = in_bands(people * ~np.isnan(shares))
    means = in_bands(people * np.nan_to_num(shares)) / np.maximum(covered, 1e-300)
    means[covered < _COVERED * in_bands(people)] = np.nan
    return places.means(means, in_bands(people)).clip(0, 1).transpose(0, 1, 3, 2).copy()


def _shares(rows: pd.DataFrame) -> Floats:
    """Where a row has all four, those of unknown status are spread over them."""
    shares = shares_of(rows, MARITAL_STATUSES)
    sums, is_whole = np.nansum(shares, axis=1), ~np.isnan(shares).any(axis=1)
    # Tables may print the bands of children, with 0 for each status.
    is_empty = is_whole & (sums == 0)
    for row in np.flatnonzero((sums > _SUM[1]) | (is_whole & ~is_empty & (sums < _SUM[0])))[:1]:
        problem = f"the statuses sum to {100 * sums[row]:.4g}%"
        raise error(rows, f"{problem}; give percentages of that sex and age", rows.index[row])
    return np.asarray(shares / np.where(is_empty, np.nan, np.where(is_whole, sums, 1))[:, None])


def _by_age(rows: pd.DataFrame, places: Places) -> Floats:
    """[place, sex, status, completed age]."""
    result = np.full((len(places.names), len(SEXES), len(MARITAL_STATUSES), AGE_LIMIT), np.nan)
    taken: dict[tuple[int, str, int], str] = {}
    wide = []
    for row, place, sex, label, shares in zip(
        rows.index, rows["place"], rows["sex"], rows["age"], _shares(rows), strict=True
    ):
        first, last = age_bounds(label)
        ages = range(first, AGE_LIMIT if last is None else min(last + 1, AGE_LIMIT))
        if min(ages.stop, BAND_STARTS[-1]) - first > _WIDEST:
            wide.append(label)
            continue
        for age in ages:
            if (other := taken.setdefault((place, sex, age), label)) != label:
                raise error(rows, f"age {label} overlaps {other}; give each age once", row)
        result[place, SEXES.index(sex), :, ages.start : ages.stop] = shares[:, None]
    if wide:
        caution(rows, f"left out the ages {', '.join(dict.fromkeys(wide))}, as too wide a band")
    return result
