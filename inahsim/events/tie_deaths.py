"""The mortality of the old in a tied run.

Our choice: an old person who is added has no kin, so a run should lack few. In the years up to each
of the projection's, mortality from 60 is multiplied by the factor, from 1/2 to 2, with which each
sex and band of the nation is expected to meet it.
"""

import dataclasses
from typing import Final

import numpy as np

from inahsim.codes import AGE_LIMIT, AGE_SLOTS
from inahsim.compiled.kernels import kernel
from inahsim.events.step import Step, Tally
from inahsim.population.arrays import Population
from inahsim.rates.step import DeathRates, Floats

FIRST_AGE: Final = 60
_BOUND: Final = 2.0
_HALVINGS: Final = 20


def tied_mortality(pop: Population, step: Step) -> DeathRates:
    rates, tie = step.rates.death, step.rates.tie
    if tie is None or not tie.people.any():
        return rates
    people, wanted = pop.by_marital.sum(axis=0), tie.people.sum(axis=0) * step.records_per_person
    factors = _factors(people, rates.probability, wanted, tie.starts, tie.years_left)
    probability = np.where(factors == 1, rates.probability, 1 - (1 - rates.probability) ** factors)
    fewer = (pop.by_region if pop.regions else people[None]) * (rates.probability - probability)
    # They are counted in the band that they would have reached by the projection's year.
    ages = np.maximum(tie.starts - tie.years_left, 0)
    step.log["tie_deaths"] += np.rint(1000 * np.add.reduceat(fewer, ages, axis=-1)).astype(np.int64)
    return dataclasses.replace(rates, probability=probability, decline=rates.decline * factors)


@kernel
def _factors(
    people: Tally, dying: Floats, wanted: Floats, starts: Tally, years_left: int
) -> Floats:
    """[sex, age], on the hazard. This step's life table stands for those of the years left."""
    factors = np.ones((2, AGE_SLOTS))
    for sex in range(2):
        for band in range(len(starts)):
            first = starts[band] - years_left
            end = (starts[band + 1] if band + 1 < len(starts) else AGE_LIMIT) - years_left
            if first < FIRST_AGE:
                continue
            surviving = np.ones(AGE_SLOTS)
            for age in range(first, end):
                for later in range(age, age + years_left + 1):
                    surviving[age] *= 1 - dying[sex, later]
            low, high = 1 / _BOUND, _BOUND
            for _ in range(_HALVINGS):
                factor, left = np.sqrt(low * high), 0.0
                for age in range(first, end):
                    left += people[sex, age] * surviving[age] ** factor
                low, high = (factor, high) if left > wanted[sex, band] else (low, factor)
            for age in range(first, end):
                factors[sex, age] = low
    return factors
