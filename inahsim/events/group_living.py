"""Dormitories, barracks, hospitals and prisons, which the paper lacks.

Our choice: an unmarried adult under 65 moves into one at a yearly rate by age, unless they have a
living child and live with a minor. A resident leaves at another, to live alone, or else by
marrying. Like institutions, these are not households. Whoever is there at 65 stays.
"""

import numpy as np

from inahsim.codes import AGE_SLOTS, ARRANGEMENTS, IN_INSTITUTION, MARITAL_STATUSES, MARRIED
from inahsim.events.family import rehouse_minors
from inahsim.events.rule import About, rule
from inahsim.events.step import Step
from inahsim.population.arrays import INSTITUTION, Population
from inahsim.population.draws import draw
from inahsim.population.key_order import in_key_order
from inahsim.population.kin import has_living_child
from inahsim.population.verbs import move_to, new_household
from inahsim.rates.step import Floats


def group_living(pop: Population, step: Step) -> None:
    rates = step.rates.home
    if rates.group_exit is not None:
        where = np.zeros((len(ARRANGEMENTS), 2, AGE_SLOTS), np.bool_)
        where[IN_INSTITUTION] = rates.group_exit > 0
        residents = step.everyone(pop, where, pop.arrangement)
        leaving = step.keep(_leaves, pop, residents, rates.group_exit, step.salt("leaves group"))
        pop.reserve(households=len(leaving))
        step.each(_live_alone, pop, in_key_order(pop, leaving))
    if rates.group_entry is not None:
        probability = np.zeros((len(MARITAL_STATUSES), 2, AGE_SLOTS)) + rates.group_entry
        probability[MARRIED] = 0
        chosen = step.select(pop, "joins group", probability, pop.marital)
        step.each(_move_in, pop, in_key_order(pop, chosen))


@rule(About.STATUS | About.KEY)
def _leaves(pop: Population, person: int, probability: Floats, salt: int) -> bool:
    # The arrangement of somebody who has just left is not yet up to date.
    if pop.household[person] != INSTITUTION or pop.marital[person] == MARRIED:
        return False
    return bool(draw(pop.key[person], salt) < probability[pop.age[person]])


@rule(About.LEAVING)
def _live_alone(pop: Population, person: int) -> None:
    move_to(pop, person, new_household(pop))


@rule(About.LEAVING)
def _move_in(pop: Population, person: int) -> None:
    home = pop.household[person]
    if pop.minors[home] == 0 or not has_living_child(pop, person):
        move_to(pop, person, INSTITUTION)
        rehouse_minors(pop, home)
