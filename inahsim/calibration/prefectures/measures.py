"""What marriage and the household moves are fitted to, in a census and in a simulation."""

from typing import Final

import numpy as np

from inahsim.calibration.prefectures import censuses
from inahsim.calibration.present.known import Known
from inahsim.codes import FEMALE
from inahsim.rates.regions.areas import CENSUS_TYPES
from inahsim.rates.step import Floats
from inahsim.tables import Cube

# Each measure, and how much of a prefecture's change between two censuses is assumed to be passing
# or an error of counting, as a share of the measure. Households are counted for each person.
MEASURES: Final = {
    "households": 0.003,
    "one_person": 0.01,
    "couple_only": 0.01,
    "couple_and_children": 0.01,
    "single_parent": 0.03,
    "other": 0.02,
    "old_alone": 0.015,
    "institution": 0.05,
    "ever_married": 0.01,
}
# The ages of the women in `ever_married`.
_BRIDES: Final = ("25-29", "30-34", "35-39")


def counted(known: Known, year: int) -> Floats:
    """[prefecture, measure]"""
    households, types = censuses.households(known, year)
    per_person = households / censuses.people(known, year).sum(axis=(1, 2))
    bands = [censuses.BANDS.index(band) for band in _BRIDES]
    single = censuses.marital(known, year)[:, FEMALE, bands, 0].mean(axis=1)
    old = censuses.old_alone_and_institution(known, year)
    return np.column_stack([per_person, per_person[:, None] * types, *old, 1 - single])


def simulated(tables: dict[str, Cube], year: int) -> Floats:
    """Likewise, but `institution` has only the old, so that only its changes can be compared."""

    def pick(table: str, item: str, **labels: str) -> Floats:
        cube = tables[f"{table}_by_region"]
        regions = [name != "all" for name in cube.axes["region"]]
        return cube.pick(year=year, item=item, **labels)[regions]

    per_person = pick("population", "households_m") / pick("population", "population_m")
    types = np.column_stack([pick("households", name) for name in CENSUS_TYPES]) / 100
    types[:, -1] += pick("households", "three_generation") / 100
    alone, inside = (
        pick("living_arrangements", item, sex="all", age="all") / 100
        for item in ("alone", "institution")
    )
    single = [pick("marital_status", "never_married", sex="female", age=band) for band in _BRIDES]
    old = (alone, inside * pick("population", "pct_65") / 100)
    return np.column_stack(
        [per_person, per_person[:, None] * types, *old, 1 - np.mean(single, axis=0) / 100]
    )
