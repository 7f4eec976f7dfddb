"""Medical and care costs in trillion yen, at the prices of the base year."""

from typing import Final

import numpy as np

from inahsim.codes import OLD_AGE
from inahsim.rates.step import Floats
from inahsim.tables.cube import Cube, make_cube
from inahsim.tables.groups import OLD_AGES, Numbers, ratio
from inahsim.tables.tally import Tally

# Long-term care insurance covers people from this age.
INSURED_AGE: Final = 40
# The cost of a person at each care level, relative to one at level 3.
LEVEL_COSTS: Final = (0.0, 0.0, 1 / 3, 1.0)


def costs(tally: Tally) -> Cube:
    basis = tally.layout.costs
    people = tally.people[tally.table_rows].sum(axis=1)
    medical, care = people * np.array(basis.medical), people * np.array(basis.care)
    medical_young, medical_old = _split(basis.medical_total, basis.medical_65)
    care_young, care_old = _split(basis.care_total, basis.care_65)
    care_under_65 = _grown(care_young, people[:, INSURED_AGE:OLD_AGE])
    items = {
        "medical": _grown(medical_young, medical[:, :OLD_AGE])
        + _grown(medical_old, medical[:, OLD_AGE:]),
        "care_by_age": care_under_65 + _grown(care_old, care[:, OLD_AGE:]),
        "care_by_level": care_under_65 + _grown(care_old, _by_level(tally, care[0])),
    }
    return make_cube(tally.layout.table_years, {}, items)


def _split(total: float | None, from_65: float | None) -> tuple[float, float]:
    """The base year's cost under 65, and from 65."""
    if total is None or from_65 is None:
        return np.nan, np.nan
    return total - from_65, from_65


def _grown(base_cost: float, relative: Numbers) -> Floats:
    """A cost that moves with the sum of relative costs by [year, age]."""
    if base_cost == 0:
        return np.zeros(len(relative))
    sums = relative.sum(axis=1)
    return base_cost * ratio(sums, sums[0])


def _by_level(tally: Tally, base_cost_by_age: Floats) -> Floats:
    """Relative costs by [year, age band], when those in care bear each band's base-year cost."""
    need = OLD_AGES.split(tally.levels.sum(axis=1), axis=1) @ np.array(LEVEL_COSTS)
    base_cost = OLD_AGES.split(base_cost_by_age, axis=0)
    # In a small population a band may start with nobody in care. It takes the mean price.
    priced = need[0] > 0
    mean_price = ratio(base_cost[priced].sum(), need[0].sum())
    return np.asarray(need * np.where(priced, ratio(base_cost, need[0]), mean_price))
