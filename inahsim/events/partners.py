"""Who marries whom.

Our choice: a bride draws her groom's age from the age gaps of real couples, bent to meet both
sexes' demand by age, and takes a man of that age at random. If none is free she looks up to 20
years either way. Nobody marries a cousin or nearer kin.
With regions, she looks in her own, or in another in proportion to young women's moves there. Only
if it has no man within two years of the wanted age does she look in the whole country.
"""

from typing import Final

import numpy as np

from inahsim.codes import AGE_SLOTS, FEMALE, MALE
from inahsim.compiled.kernels import kernel
from inahsim.events.rule import About, rule
from inahsim.events.step import Step
from inahsim.population.arrays import NOBODY, Population, Records
from inahsim.population.draws import count_up_to, draw
from inahsim.population.kin import are_close_kin
from inahsim.rates.regions.areas import BAND_STARTS
from inahsim.rates.step import Floats, RegionalRates

_BALANCING_ROUNDS: Final = 10
_WIDEST_SEARCH: Final = 20
_WIDEST_IN_REGION: Final = 2
# The movers whom a bride's search follows.
_BRIDES_AGES: Final = slice(25, 30)
_BRIDES_BAND: Final = BAND_STARTS.index(_BRIDES_AGES.start)


def find_grooms(
    pop: Population, step: Step, brides: Records, men: Records, demand: Floats, draw_name: str
) -> Records:
    """Each bride's groom, or NOBODY. Both lists are in key order; `demand` is by sex and age."""
    ages = _wanted_ages(pop, step, brides, demand, draw_name)
    return step.match(_may_marry, pop, brides, men, ages, _WIDEST_SEARCH, step.salt(draw_name))


def find_grooms_nearby(
    pop: Population, step: Step, brides: Records, men: Records, demand: Floats, rates: RegionalRates
) -> Records:
    """As `find_grooms`, in a population with regions."""
    ages, salt = _wanted_ages(pop, step, brides, demand, "groom"), step.salt("groom")
    moving = rates.mobility * rates.leaving[:, FEMALE, _BRIDES_AGES].mean(axis=1, keepdims=True)
    elsewhere = (
        np.minimum(rates.marry_elsewhere * moving, 1) * rates.destinations[FEMALE, _BRIDES_BAND]
    )
    cumulative = (elsewhere + np.diag(1 - elsewhere.sum(axis=1))).cumsum(axis=1)
    regions = step.find(_wanted_region, pop, brides, cumulative, step.salt("groom's region"))
    grooms = step.match(_may_marry, pop, brides, men, ages, _WIDEST_IN_REGION, salt, regions)
    single, free = grooms == NOBODY, men[~np.isin(men, grooms, kind="table")]
    grooms[single] = step.match(
        _may_marry, pop, brides[single], free, ages[single], _WIDEST_SEARCH, salt
    )
    return grooms


def _wanted_ages(
    pop: Population, step: Step, brides: Records, demand: Floats, draw_name: str
) -> Records:
    weights = groom_ages(step.rates.marriage.age_gap, demand)
    return step.find(_wanted_age, pop, brides, weights, step.salt(f"{draw_name}'s age"))


@rule(About.REGION | About.KEY)
def _wanted_region(pop: Population, bride: int, cumulative: Floats, salt: int) -> int:
    weights = cumulative[pop.region[bride]]
    return count_up_to(weights, draw(pop.key[bride], salt) * weights[-1])


@rule(About.AGE | About.KEY)
def _wanted_age(pop: Population, bride: int, cumulative: Floats, salt: int) -> int:
    weights = cumulative[pop.age[bride]]
    return count_up_to(weights, draw(pop.key[bride], salt) * weights[-1])


@rule(About.ANCESTORS, About.ANCESTORS)
def _may_marry(pop: Population, bride: int, man: int) -> bool:
    return not are_close_kin(pop, man, bride)


@kernel
def groom_ages(age_gap: Floats, demand: Floats) -> Floats:
    """Cumulative weights of the groom's age by the bride's, bent to both sexes' demand."""
    grooms = demand[MALE].copy()
    for _ in range(_BALANCING_ROUNDS):
        sought = np.zeros(AGE_SLOTS)
        for bride in range(AGE_SLOTS):
            if demand[FEMALE, bride] > 0:
                weight = _share(demand[FEMALE, bride], _dot(age_gap[bride], grooms))
                for groom in range(AGE_SLOTS):
                    sought[groom] += weight * age_gap[bride, groom]
        for groom in range(AGE_SLOTS):
            grooms[groom] = _share(demand[MALE, groom], sought[groom])
    cumulative = np.zeros((AGE_SLOTS, AGE_SLOTS))
    for bride in range(AGE_SLOTS):
        total = 0.0
        for groom in range(AGE_SLOTS if demand[FEMALE, bride] > 0 else 0):
            total += age_gap[bride, groom] * grooms[groom]
            cumulative[bride, groom] = total
    return cumulative


@kernel
def _share(demand: float, total: float) -> float:
    return demand / total if total > 1e-200 else 0.0


@kernel
def _dot(weights: Floats, values: Floats) -> float:
    """Four sums side by side are quick, and round alike on every processor."""
    a = b = c = d = 0.0
    for i in range(0, AGE_SLOTS, 4):
        a, b = a + weights[i] * values[i], b + weights[i + 1] * values[i + 1]
        c, d = c + weights[i + 2] * values[i + 2], d + weights[i + 3] * values[i + 3]
    return a + b + c + d
