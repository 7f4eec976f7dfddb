"""How long a wife has been married, and how long ago she last gave birth.

Our choice: the paper has neither. Where the wedding's date is not known, as for immigrants and for
people from a survey, she is taken to have married at 28, or halfway from 18 if she is under 38.
"""

from typing import Final

import numpy as np

from inahsim.codes import ADULT_AGE, AGE_SLOTS, FEMALE, MARITAL_STATUSES, MARRIED
from inahsim.compiled.kernels import kernel, wide
from inahsim.events.step import Step
from inahsim.population.arrays import Population, Records
from inahsim.rates.step import Floats

_USUAL_AGE_AT_MARRIAGE: Final = 28


@kernel
def years_married(pop: Population, wife: int) -> int:
    age, wedding = wide(pop.age[wife]), wide(pop.age_at_marriage[wife])
    if wedding == 0:
        wedding = min(_USUAL_AGE_AT_MARRIAGE, (ADULT_AGE + age) // 2)
    return max(age - wedding, 0)


@kernel
def has_borne_since_wedding(pop: Population, wife: int) -> bool:
    return bool(pop.age_at_birth[wife] >= max(pop.age_at_marriage[wife], 1))


def wives_at_risk(pop: Population, step: Step, by_age: Floats) -> Records:
    """The wives of the ages at which a rate is above 0."""
    where = np.zeros((len(MARITAL_STATUSES), 2, AGE_SLOTS), np.bool_)
    where[MARRIED, FEMALE] = by_age > 0
    return step.everyone(pop, where, pop.marital)
