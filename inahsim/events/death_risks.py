"""A person's probability of dying.

The paper's: falling mortality acts on the care table's death column.
Our choice: the table's relative risks between care states are kept, times any between marital
statuses. They are scaled so that mean mortality at each sex and age is the life table's.
"""

import numpy as np

from inahsim.codes import AGE_LIMIT, AGE_SLOTS, OLD_AGE
from inahsim.compiled.kernels import kernel, wide
from inahsim.events.step import Tally
from inahsim.population.arrays import Population
from inahsim.rates.step import Floats


@kernel
def national_risk(pop: Population, person: int, dying: Floats) -> float:
    """`dying` is from `death_probabilities`."""
    status = wide(pop.marital[person]) if len(dying) > 1 else 0
    return float(dying[status, pop.care[person], pop.sex[person], pop.age[person]])


@kernel
def death_probabilities(
    people: Tally,
    life_table: Floats,
    care: Floats,
    by_status: Floats,
    decline: Floats,
    aligned: bool,
) -> Floats:
    """Like `people`, by [status, state, sex, age]. One status may stand for all."""
    statuses, states = people.shape[:2]
    dying = np.zeros((statuses, states, 2, AGE_SLOTS))
    # One sex and age at a time, with the states of each status side by side.
    counts, risks = np.empty(statuses * states, np.int64), np.empty(statuses * states)
    for sex in range(2):
        for age in range(AGE_LIMIT + 1):
            by_care, mean = OLD_AGE < age < AGE_LIMIT, life_table[sex, age]
            everyone = weighted = 0.0
            for status in range(statuses):
                for state in range(states):
                    cell, ratio = status * states + state, by_status[status, sex, age]
                    counts[cell] = people[status, state, sex, age]
                    risks[cell] = ratio * (care[sex, age, state, states] if by_care else 1.0)
                    everyone, weighted = everyone + counts[cell], weighted + counts[cell] * ratio
            scale = -1.0
            if by_care and not aligned:
                scale = decline[sex, age] * (everyone / weighted if weighted > 0 else 1.0)
            elif by_care or (statuses > 1 and age < AGE_LIMIT):
                scale = _alignment(counts, risks, mean)
            for status in range(statuses):
                for state in range(states):
                    risk = min(scale * risks[status * states + state], 1.0)
                    dying[status, state, sex, age] = risk if scale >= 0 else mean
    return dying


@kernel
def _alignment(people: Tally, risks: Floats, mean: float) -> float:
    """The factor on the risks, none of which may pass 1; or -1 if no factor gives the mean."""
    deaths, scale = mean * people.sum(), 0.0
    for _ in range(len(people) + 1):
        certain, scalable = 0.0, 0.0
        for state in range(len(people)):
            if scale * risks[state] >= 1:
                certain += people[state]
            else:
                scalable += people[state] * risks[state]
        if scalable == 0:
            return -1.0
        if (deaths - certain) / scalable <= scale:
            break
        scale = (deaths - certain) / scalable
    return scale
