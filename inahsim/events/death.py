"""Death, and change of care state.

The paper's: under 65, death goes by sex and age. From 65, one draw from the care table gives next
year's care state or death, and falling mortality acts on the table's death column.
Our choice: the table's relative risks between states are kept, and scaled so that mean mortality at
each sex and age is the life table's. Survivors are shared among the living states in the table's
proportions. `bereavement` deals with those who are left.
"""

import numpy as np

from inahsim.codes import AGE_LIMIT, AGE_SLOTS, OLD_AGE
from inahsim.compiled.kernels import kernel, wide
from inahsim.events.bereavement import bury
from inahsim.events.rule import About, rule
from inahsim.events.step import Step, Tally
from inahsim.population.arrays import Population
from inahsim.population.draws import Draws, chance
from inahsim.population.verbs import set_care
from inahsim.rates.step import Floats


def death(pop: Population, step: Step) -> None:
    rates = step.rates.death
    dying = death_probabilities(
        pop.by_care, rates.probability, rates.care, rates.decline, bool(rates.aligned)
    )
    leaving, onward = _transitions(dying, rates.care, rates.entry)
    chosen = step.select(pop, "death", leaving, pop.care)
    draws = step.draws(pop, "death")
    dead, survivors = step.split(_dies, pop, chosen, dying, draws)
    step.each(_change_care, pop, survivors, dying, onward, draws)
    bury(pop, step, dead)


@rule(About.CARE | About.KEY | About.DRAW)
def _dies(pop: Population, person: int, dying: Floats, draws: Draws) -> bool:
    probability = dying[pop.care[person], pop.sex[person], pop.age[person]]
    return bool(chance(pop, person, draws) < probability)


@rule(About.CARE | About.KEY | About.DRAW)
def _change_care(pop: Population, person: int, dying: Floats, onward: Floats, draws: Draws) -> None:
    """Death takes the lowest draws and the worst states the next, so that under other rates a
    person's fate moves to a neighbouring one."""
    state, sex, age = wide(pop.care[person]), pop.sex[person], pop.age[person]
    left, new_state = chance(pop, person, draws) - dying[state, sex, age], state
    for to in range(len(dying) - 1, -1, -1):
        share = onward[state, sex, age, to]
        if 0 <= left < share:
            new_state = to
        left -= share
    set_care(pop, person, new_state)


@kernel
def death_probabilities(
    people: Tally, life_table: Floats, care: Floats, decline: Floats, aligned: bool
) -> Floats:
    """[state, sex, age]. Alignment keeps the care table's relative risks between states, and
    scales them so that the mean over the people of each sex and age is the life table's."""
    states = len(people)
    dying = np.zeros((states, 2, AGE_SLOTS))
    for sex in range(2):
        for age in range(AGE_LIMIT + 1):
            risks, mean = care[sex, age, :, states], life_table[sex, age]
            scale = -1.0
            if OLD_AGE < age < AGE_LIMIT:
                scale = (
                    _alignment(people[:, sex, age], risks, mean) if aligned else decline[sex, age]
                )
            for state in range(states):
                dying[state, sex, age] = min(scale * risks[state], 1.0) if scale >= 0 else mean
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


@kernel
def _transitions(dying: Floats, care: Floats, entry: Floats) -> tuple[Floats, Floats]:
    """The probability of leaving each state, [state, sex, age]; and of each move, [..., to].

    Survivors are shared among the living states in the table's proportions.
    """
    states = len(dying)
    leaving, onward = dying.copy(), np.zeros((states, 2, AGE_SLOTS, states))
    leaving[1:, :, :OLD_AGE] = 0  # nobody is in these states
    for state in range(states):
        for sex in range(2):
            for age in range(OLD_AGE, AGE_LIMIT):
                row = entry[sex] if age == OLD_AGE else care[sex, age, state, :states]
                living = row.sum()
                for to in range(states):
                    if to != state and living > 0:
                        onward[state, sex, age, to] = (
                            (1 - dying[state, sex, age]) * row[to] / living
                        )
                        leaving[state, sex, age] += onward[state, sex, age, to]
    return leaving, onward
