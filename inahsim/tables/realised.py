"""Fertility and survival as they came out in each step.

Each age's rate is its events over the people at risk. Where nobody was at risk, the step's input
rate stands in. Given the people at risk, deaths at different ages are independent, so products of
the survival ratios have no bias, however few people the oldest ages hold. Ending the life table at
the first empty age, or pooling ages, would have one.
"""

from typing import Final

import numpy as np

from inahsim.codes import AGE_LIMIT, FEMALE
from inahsim.rates.step import Floats
from inahsim.tables.groups import Numbers
from inahsim.tables.tally import Tally

# A measure that would rest on the inputs for more than this share was not realised: it is NaN.
MOST_FROM_INPUTS: Final = 0.5


def total_fertility(tally: Tally) -> Floats:
    """[year]. NaN in the base year."""
    women = _at_risk(tally)[:, FEMALE]
    inputs = tally.layout.births_per_woman[:, :AGE_LIMIT]
    births = tally.counts["births"][:, :AGE_LIMIT].sum(axis=-1)
    rates = np.divide(births, women, out=inputs.copy(), where=women > 0)
    return np.where(_observed(women, inputs), rates.sum(axis=-1), np.nan)


def survivors(tally: Tally, first_age: int = 0) -> Floats:
    """L(age) / L(first_age - 1) by [year, sex, age - first_age]; from age 0, L(age) / l(0).

    The base year has no step, so it holds the input life table.
    """
    ages = np.s_[..., first_age:AGE_LIMIT]
    people = _at_risk(tally)[ages]
    inputs = tally.layout.death_probability[ages]
    dying = np.divide(tally.counts["deaths"][ages], people, out=inputs.copy(), where=people > 0)
    observed = _observed(people, np.cumprod(1 - inputs, axis=-1))
    observed[0] = True
    return np.where(observed[..., None], np.cumprod(1 - dying, axis=-1), np.nan)


def _at_risk(tally: Tally) -> Numbers:
    """People by [year, sex, age at the end of the step]. Migration comes after these events."""
    people = np.zeros_like(tally.people[..., :AGE_LIMIT])
    people[1:, :, 0] = tally.counts["newborns"][1:]
    people[1:, :, 1:] = tally.people[:-1, :, : AGE_LIMIT - 1]
    return people


def _observed(people: Numbers, weights: Numbers) -> Numbers:
    """Whether the ages that had someone at risk carry enough of the weight."""
    from_inputs = np.sum(weights, axis=-1, where=people == 0)
    enough = from_inputs <= MOST_FROM_INPUTS * weights.sum(axis=-1)
    return np.asarray(enough & people.any(axis=-1))
