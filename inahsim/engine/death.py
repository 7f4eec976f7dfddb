"""Death and change of care state, settled by one draw; then the bereaved."""

import numpy as np

from inahsim.codes import AGE_LIMIT, AGE_SLOTS, DEAD, OLD_AGE
from inahsim.compiled.hints import choose, prefetch
from inahsim.compiled.kernels import kernel, wide
from inahsim.compiled.structs import column
from inahsim.engine.family import has_only_minors, move_with_minors, rehouse_minors
from inahsim.engine.lottery import Bytes, chance
from inahsim.engine.scan import select
from inahsim.engine.step import Step, Tally
from inahsim.population.arrays import NOWHERE, Population, Records
from inahsim.population.draws import draw
from inahsim.population.key_order import in_key_order
from inahsim.population.kin import is_adult_at_home, lives_with_parent, parental_home, spouse
from inahsim.population.lookahead import ahead, fetch_cell, fetch_home, fetch_spouses
from inahsim.population.picking import new_list
from inahsim.population.verbs import remove, set_care
from inahsim.rates.step import Floats


def death(pop: Population, step: Step) -> None:
    rates = step.rates.death
    dying = death_probabilities(
        pop.by_care, rates.probability, rates.care, rates.decline, bool(rates.aligned)
    )
    leaving, onward = _transitions(dying, rates.care, rates.entry)
    tickets = step.tickets(pop, "death")
    chosen = select(pop, tickets, leaving, pop.care)
    bury(pop, step, _change_care(pop, chosen, tickets.lots, tickets.salt, dying, onward))


def bury(pop: Population, step: Step, dead: Records) -> None:
    """Remove the dead, and rehouse those whom they leave."""
    returns = float(step.rates.death.widowed_return)
    _bury(pop, dead, returns, step.salt("widowed"), step.log["deaths"])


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
    leaving[1:, :, :OLD_AGE] = 0  # nobody is in these states, so the scan need not look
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


@kernel
def _change_care(
    pop: Population, chosen: Records, lots: Bytes, salt: int, dying: Floats, onward: Floats
) -> Records:
    """Move the chosen between care states, and return those of them who die.

    Death takes the lowest draws and the worst states the next, so that under other rates a
    person's fate moves to a neighbouring one.
    """
    dead, n = new_list(len(chosen)), 0
    for i, person in enumerate(chosen):
        later = ahead(chosen, i, 6)
        prefetch(pop.key, later)
        fetch_cell(pop, later)
        prefetch(lots, later)
        state, sex, age = pop.care[person], pop.sex[person], pop.age[person]
        left = chance(pop, person, lots[person], salt) - column(dying)[state, sex, age]
        dead[n] = person
        n += left < 0
        new_state = wide(state)
        for to in range(len(dying) - 1, -1, -1):
            share = column(onward)[state, sex, age, to]
            new_state = choose((left >= 0) & (left < share), to, new_state)
            left -= share
        set_care(pop, person, new_state)
    return dead[:n]


@kernel
def _bury(pop: Population, dead: Records, returns: float, salt: int, log: Tally) -> None:
    # All die before anyone moves, so that nobody moves in with a person who dies this year.
    widowed, homes = np.empty(len(dead), np.uint32), np.empty(len(dead), np.uint32)
    n_widowed = n_homes = 0
    for i, person in enumerate(dead):
        fetch_home(pop, dead, i)
        fetch_spouses(pop, dead, i)
        prefetch(pop.care, ahead(dead, i, 4))
        partner, home = spouse(pop, person), pop.household[person]
        column(log)[pop.sex[person], pop.age[person]] += 1
        remove(pop, person, DEAD)
        widowed[n_widowed], homes[n_homes] = partner, home
        n_widowed += pop.age[partner] < OLD_AGE
        n_homes += has_only_minors(pop, home)
    for person in in_key_order(pop, widowed[:n_widowed]):
        returning = draw(pop.key[person], salt) < returns and is_adult_at_home(pop, person)
        if returning and not lives_with_parent(pop, person):
            home = parental_home(pop, person)
            if home != NOWHERE:
                move_with_minors(pop, person, home)
    for home in homes[:n_homes]:
        rehouse_minors(pop, home)
