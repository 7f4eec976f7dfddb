"""How death and the need for care differ between regions, which the paper lacks.

Our choice: a region's factor on mortality holds for its people in all care states and marital
statuses together, so more need for care, or fewer marriages, do not shorten its lives a second
time. Its factor on care multiplies every move to a higher level by those who are not yet certified.
"""

from typing import Final, NamedTuple

import numpy as np
from numpy.typing import NDArray

from inahsim.codes import CERTIFIED, OLD_AGE
from inahsim.events.death_risks import national_risk
from inahsim.events.localities import UNIT, in_units, mean_factor
from inahsim.events.rule import rule
from inahsim.events.step import Step, Tally
from inahsim.population.arrays import Population
from inahsim.rates.step import Floats

# Younger people die too seldom for their marital status to change a region's deaths.
_MIDDLE_AGE: Final = 40


class RegionalRisks(NamedTuple):
    mortality: Floats  # [region, sex, age]: factors on the odds
    care: Floats  # [region]
    is_onset: NDArray[np.bool_]  # [from, to]: the moves that `care` multiplies


_NONE: Final = RegionalRisks(np.ones((1, 1, 1)), np.ones(1), np.zeros((1, 1), np.bool_))


def regional_risks(pop: Population, step: Step, people: Tally, dying: Floats) -> RegionalRisks:
    """`people` and their national probabilities of `dying` are by [status, state, sex, age]."""
    rates, levels, residents = step.rates.regions, step.levels, pop.by_region
    if rates is None:
        return _NONE
    mortality = rates.mortality.copy()
    mortality /= _ratio((mortality * residents).sum(axis=0), residents.sum(axis=0))
    mortality /= _frailty(pop, step, people, dying)
    care = rates.factors["care"]
    care = care / mean_factor(care, residents[..., OLD_AGE:].sum(axis=(1, 2)))
    is_onset = (levels[:, None] < CERTIFIED) & (levels[:, None] < levels)
    return RegionalRisks(mortality, care, is_onset)


def _frailty(pop: Population, step: Step, people: Tally, dying: Floats) -> Floats:
    """[region, sex, age]: the deaths of its middle-aged, or of its old, in their own statuses and
    care states, over those in the nation's."""
    mean = (people * dying).sum(axis=(0, 1)) / np.maximum(people.sum(axis=(0, 1)), 1)
    counted = pop.by_care > 0
    counted[..., :_MIDDLE_AGE] = False
    own = np.zeros(pop.by_region.shape, np.int64)
    step.each(_expect, pop, step.everyone(pop, counted, pop.care), dying, own)
    usual, frailty = pop.by_region * mean, np.ones(own.shape)
    for ages in (np.s_[..., _MIDDLE_AGE:OLD_AGE], np.s_[..., OLD_AGE:]):
        frailty[ages] = _ratio(own[ages].sum(axis=-1) / UNIT, usual[ages].sum(axis=-1))[..., None]
    return frailty


@rule()
def _expect(pop: Population, person: int, dying: Floats, deaths: Tally) -> None:
    sex, age = pop.sex[person], pop.age[person]
    deaths[pop.region[person], sex, age] += in_units(national_risk(pop, person, dying))


def _ratio(top: Floats, bottom: Floats | Tally) -> Floats:
    """1 where there is nobody."""
    return np.divide(top, bottom, out=np.ones(top.shape), where=(top > 0) & (bottom > 0))
