"""Death, and change of care state.

The paper's: under 65, death goes by sex and age. From 65, one draw from the care table gives next
year's care state or death.
Our choice: death may go by marital status too, and is aligned to the life table (`death_risks`).
Survivors are shared among the living states in the table's proportions. `bereavement` deals with
those who are left, and `regional_risks` with the differences between regions.
"""

import numpy as np

from inahsim.codes import AGE_LIMIT, AGE_SLOTS, OLD_AGE
from inahsim.compiled.kernels import kernel, wide
from inahsim.events.bereavement import bury
from inahsim.events.death_risks import death_probabilities, national_risk
from inahsim.events.regional_risks import RegionalRisks, regional_risks
from inahsim.events.rule import About, rule
from inahsim.events.step import Step, Tally
from inahsim.events.tie_deaths import tied_mortality
from inahsim.population.arrays import Population
from inahsim.population.draws import Draws, chance
from inahsim.population.verbs import set_care
from inahsim.rates.step import Floats


def death(pop: Population, step: Step) -> None:
    rates = tied_mortality(pop, step)
    if rates.by_marital is None:
        people, by_status = pop.by_care[None], np.ones((1, 2, AGE_SLOTS))
    else:
        people, by_status = _by_status_and_state(pop, step), rates.by_marital
    dying = death_probabilities(
        people, rates.probability, rates.care, by_status, rates.decline, bool(rates.aligned)
    )
    leaving, onward = _transitions(dying, rates.care, rates.entry)
    region = regional_risks(pop, step, people, dying)
    if pop.regions:
        leaving *= np.maximum(region.mortality.max(axis=0), max(region.care.max(), 1))
    chosen = step.select(pop, "death", leaving, pop.care)
    draws = step.draws(pop, "death")
    dead, survivors = step.split(_dies, pop, chosen, dying, region, draws)
    step.each(_change_care, pop, survivors, dying, onward, region, draws)
    bury(pop, step, dead)


def _by_status_and_state(pop: Population, step: Step) -> Tally:
    """The living, [status, state, sex, age]."""
    people = np.zeros((len(pop.by_marital), *pop.by_care.shape), np.int64)
    later_states = pop.by_care > 0
    later_states[0] = False
    step.each(_count, pop, step.everyone(pop, later_states, pop.care), people)
    people[:, 0] = pop.by_marital - people.sum(axis=1)
    return people


@rule()
def _count(pop: Population, person: int, people: Tally) -> None:
    people[pop.marital[person], pop.care[person], pop.sex[person], pop.age[person]] += 1


@kernel
def _risk(pop: Population, person: int, dying: Floats, region: RegionalRisks) -> float:
    risk = national_risk(pop, person, dying)
    if pop.regions:
        odds_ratio = region.mortality[pop.region[person], pop.sex[person], pop.age[person]]
        risk = risk * odds_ratio / (1 - risk + risk * odds_ratio) if risk < 1 else 1.0
    return risk


@rule(About.CARE | About.KEY | About.DRAW)
def _dies(pop: Population, person: int, dying: Floats, region: RegionalRisks, draws: Draws) -> bool:
    return bool(chance(pop, person, draws) < _risk(pop, person, dying, region))


@rule(About.CARE | About.KEY | About.DRAW)
def _change_care(
    pop: Population, person: int, dying: Floats, onward: Floats, region: RegionalRisks, draws: Draws
) -> None:
    """Death takes the lowest draws and the worst states the next, so that under other rates a
    person's fate moves to a neighbouring one."""
    state, sex, age = wide(pop.care[person]), pop.sex[person], pop.age[person]
    dies = _risk(pop, person, dying, region)
    left, new_state = chance(pop, person, draws) - dies, state
    for to in range(len(onward) - 1, -1, -1):
        share = (1 - dies) * onward[state, sex, age, to]
        if pop.regions and region.is_onset[state, to]:
            share *= region.care[pop.region[person]]
        if 0 <= left < share:
            new_state = to
        left -= share
    set_care(pop, person, new_state)


@kernel
def _transitions(dying: Floats, care: Floats, entry: Floats) -> tuple[Floats, Floats]:
    """The highest probability of leaving each state, [state, sex, age]; and a survivor's of each
    move, [..., to]."""
    states = dying.shape[1]
    leaving, onward = np.zeros((states, 2, AGE_SLOTS)), np.zeros((states, 2, AGE_SLOTS, states))
    for state in range(states):
        for sex in range(2):
            # Everyone under 65 is in the first state.
            for age in range(OLD_AGE if state > 0 else 0, AGE_LIMIT + 1):
                dies = 0.0
                for status in range(len(dying)):
                    dies = max(dies, dying[status, state, sex, age])
                leaving[state, sex, age] = dies
                if not OLD_AGE <= age < AGE_LIMIT:
                    continue
                row = entry[sex] if age == OLD_AGE else care[sex, age, state, :states]
                living = row.sum()
                for to in range(states):
                    if to != state and living > 0:
                        onward[state, sex, age, to] = row[to] / living
                        leaving[state, sex, age] += (1 - dies) * row[to] / living
    return leaving, onward
