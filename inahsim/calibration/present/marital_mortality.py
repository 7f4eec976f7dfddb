"""Mortality of the unmarried over that of the married, by sex and age."""

from typing import Final

import numpy as np
from scipy.optimize import least_squares

from inahsim.builder import census
from inahsim.calibration.present.known import Known
from inahsim.codes import MARITAL_STATUSES, SEXES
from inahsim.files import age_bounds
from inahsim.rates.fitting.tables import read_marital_status
from inahsim.rates.step import Floats
from inahsim.rates.units import AGES, to_rate

Curves = dict[str, dict[int, float]]

_UNMARRIED: Final = ("never_married", "widowed", "divorced")
# Assumed: no difference is left at this age. The census does not split the ages from 85.
_EQUAL_AT: Final = 100
# The ages that are pooled, by the age at which their ratio stands.
_POOLS: Final = {42: range(20, 50), 57: range(50, 65), 70: range(65, 75), 80: range(75, 85)}
_FROM: Final = 40


def marital_mortality(known: Known) -> tuple[Curves, str]:
    """The curves by the names of their settings, and what they were fitted to."""
    if years := known.table("national/deaths_by_marital_2020")["year"].tolist():
        return _from_deaths(known, years[0]), f"deaths by status in {years[0]}, over the census"
    year = known.table("national/life_expectancy_at_40_by_marital_1995")["year"].iloc[0]
    return _from_expectancies(known, year), f"life expectancy at 40 by status in {year} (IPSS)"


def _from_deaths(known: Known, year: int) -> Curves:
    """Each pool's deaths, over those that the rates of the married would give."""
    deaths = known.table("national/deaths_by_marital_2020").set_index(["sex", "age"])
    people = read_marital_status(known.official / "census_marital_status.csv")
    people = people[people["year"] == year].set_index(["sex", "age"])
    curves: Curves = {}
    for status in _UNMARRIED:
        expected = people[status] * deaths["married"] / people["married"]
        for sex in SEXES:
            curve = curves[f"{status}_{sex}"] = {}
            for age, pool in _POOLS.items():
                bands = [(sex, f"{first}-{first + 4}") for first in pool[::5]]
                curve[age] = round(float(deaths[status][bands].sum() / expected[bands].sum()), 2)
            curve[_EQUAL_AT] = 1.0
    return curves


def _from_expectancies(known: Known, year: int) -> Curves:
    """Assumed: each ratio falls in a straight line from 40 to 1. Its height meets the status's
    shortfall in life expectancy, while all statuses together have the national life table."""
    published = known.table("national/life_expectancy_at_40_by_marital_1995")
    curves: Curves = {}
    for sex in SEXES:
        e40 = published[published["sex"] == sex].set_index("status")["e40"]
        shortfalls = (e40["married"] - e40[list(_UNMARRIED)]).to_numpy(float)
        inputs = to_rate(known.death_probabilities(year, sex)), _shares(known, year, sex)
        found = least_squares(_gaps, np.full(3, 2.0), bounds=(0.1, 20), args=(*inputs, shortfalls))
        for status, height in zip(_UNMARRIED, found.x, strict=True):
            curves[f"{status}_{sex}"] = {_FROM: round(float(height), 2), _EQUAL_AT: 1.0}
    return curves


def _shares(known: Known, year: int, sex: str) -> Floats:
    """[status, age], with the married first."""
    rows = []
    for status in sorted(MARITAL_STATUSES, key=lambda status: status != "married"):
        own = [row for row in census.marital(known.official, year, status) if row[1] == sex]
        middles = [age_bounds(row[2])[0] + 2 for row in own]
        rows.append(np.interp(AGES, middles, [row[4] / 100 for row in own]))
    return np.array(rows)


def _gaps(heights: Floats, national: Floats, shares: Floats, shortfalls: Floats) -> Floats:
    ratios = np.array([np.interp(AGES, (_FROM, _EQUAL_AT), (top, 1)) for top in (1, *heights)])
    rates = ratios * national / (shares * ratios).sum(axis=0)
    e40 = np.exp(-rates[:, _FROM:].cumsum(axis=1)).sum(axis=1)
    return np.asarray(e40[0] - e40[1:] - shortfalls)
