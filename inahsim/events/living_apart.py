"""Spouses who live apart, mostly for the husband's work (単身赴任), which the paper lacks.

Our choice: a husband leaves to live alone, at a yearly rate by his age, and goes back at another.
They stay married, and the children stay with the wife. The census counts two households.
"""

import numpy as np

from inahsim.codes import AGE_SLOTS, MALE, MARITAL_STATUSES, MARRIED
from inahsim.events.rule import About, rule
from inahsim.events.step import Step
from inahsim.population.arrays import FIRST_HOUSEHOLD, NOBODY, Population, Records
from inahsim.population.key_order import in_key_order
from inahsim.population.kin import partner_at_home, spouse
from inahsim.population.verbs import move_to, new_household
from inahsim.rates.step import Floats


def living_apart(pop: Population, step: Step) -> None:
    rates = step.rates.home
    if rates.parting is None and rates.rejoining is None:
        return
    # Both lists are drawn up first, so that nobody leaves and goes back in one year.
    leaving = step.keep(_is_with_wife, pop, _husbands(pop, step, "lives apart", rates.parting))
    away = step.keep(_lives_alone, pop, _husbands(pop, step, "rejoins", rates.rejoining))
    step.each(_rejoin, pop, in_key_order(pop, away))
    pop.reserve(households=len(leaving))
    step.each(_leave, pop, in_key_order(pop, leaving))


def _husbands(pop: Population, step: Step, draw: str, by_age: Floats | None) -> Records:
    if by_age is None:
        return np.empty(0, np.uint32)
    probability = np.zeros((len(MARITAL_STATUSES), 2, AGE_SLOTS))
    probability[MARRIED, MALE] = by_age
    return step.select(pop, draw, probability, pop.marital)


@rule(About.HOME, spouse=About.HOME)
def _is_with_wife(pop: Population, husband: int) -> bool:
    return pop.household[husband] >= FIRST_HOUSEHOLD and partner_at_home(pop, husband) != NOBODY


@rule(About.HOME)
def _lives_alone(pop: Population, husband: int) -> bool:
    return bool(pop.size[pop.household[husband]] == 1)


@rule(About.LEAVING, spouse=About.HOSTING)
def _rejoin(pop: Population, husband: int) -> None:
    home = pop.household[spouse(pop, husband)]
    if home >= FIRST_HOUSEHOLD:
        move_to(pop, husband, home)


@rule(About.LEAVING)
def _leave(pop: Population, husband: int) -> None:
    move_to(pop, husband, new_household(pop))
