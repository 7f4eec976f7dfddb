"""How death and the need for care differ between regions, which the paper lacks.

Our choice: a region's factor on mortality holds for its people in all care states together, so more
need for care does not shorten its lives a second time. Its factor on care multiplies every move to
a higher level by those who are not yet certified.
"""

from typing import Final, NamedTuple

import numpy as np
from numpy.typing import NDArray

from inahsim.codes import CERTIFIED, OLD_AGE
from inahsim.events.localities import UNIT, in_units, mean_factor
from inahsim.events.rule import rule
from inahsim.events.step import Step, Tally
from inahsim.population.arrays import Population
from inahsim.rates.step import Floats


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
    mortality[..., OLD_AGE:] /= _frailty(pop, step, people, dying)[..., None]
    care = rates.factors["care"]
    care = care / mean_factor(care, residents[..., OLD_AGE:].sum(axis=(1, 2)))
    is_onset = (levels[:, None] < CERTIFIED) & (levels[:, None] < levels)
    return RegionalRisks(mortality, care, is_onset)


def _frailty(pop: Population, step: Step, people: Tally, dying: Floats) -> Floats:
    """[region, sex]: the deaths of its old in their own care states, over those in the nation's."""
    deaths, old = (people * dying).sum(axis=0), pop.by_region[..., OLD_AGE:]
    by_state = deaths / np.maximum(pop.by_care, 1)
    mean = deaths.sum(axis=0) / np.maximum(pop.by_care.sum(axis=0), 1)
    later_states = pop.by_care > 0
    later_states[0] = False
    excess = np.zeros((pop.regions, 2), np.int64)
    in_care = step.everyone(pop, later_states, pop.care)
    step.each(_add_excess, pop, in_care, by_state - by_state[0], excess)
    own = (old * by_state[0, :, OLD_AGE:]).sum(axis=-1) + excess / UNIT
    return _ratio(own, (old * mean[:, OLD_AGE:]).sum(axis=-1))


@rule()
def _add_excess(pop: Population, person: int, excess: Floats, sums: Tally) -> None:
    sex = pop.sex[person]
    sums[pop.region[person], sex] += in_units(excess[pop.care[person], sex, pop.age[person]])


def _ratio(top: Floats, bottom: Floats | Tally) -> Floats:
    """1 where there is nobody."""
    return np.divide(top, bottom, out=np.ones(top.shape), where=(top > 0) & (bottom > 0))
