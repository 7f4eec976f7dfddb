"""Leaving home, returning home, and moving out as a couple.

The paper's: unmarried people leave their parents to live alone.
Our choice: the widowed and divorced leave too, with their minor children, and those who grew up in
an institution leave it at 18. Two moves that the paper lacks: an unmarried person who lives alone
goes back to a parent; and a couple leaves the parents of either, with its unmarried children.
"""

import numpy as np

from inahsim.codes import (
    ADULT_AGE,
    AGE_LIMIT,
    AGE_SLOTS,
    FEMALE,
    MARITAL_STATUSES,
    MARRIED,
)
from inahsim.compiled.kernels import wide
from inahsim.events.family import bring_children, move_with_minors, rehouse_minors
from inahsim.events.localities import EVERYWHERE, local
from inahsim.events.rule import About, rule
from inahsim.events.step import Step
from inahsim.population.arrays import INSTITUTION, NOWHERE, Population, Records
from inahsim.population.key_order import in_key_order
from inahsim.population.kin import lives_with_parent, parental_home, spouse
from inahsim.population.picking import aged
from inahsim.population.verbs import move_to, new_household
from inahsim.rates.step import Floats


def leaving_home(pop: Population, step: Step) -> None:
    rates = step.rates.home
    # Both lists are drawn up first, so that nobody leaves and returns in one year.
    region = local(pop, step, "leaving_home")
    leaving = _unmarried(pop, step, "leaving home", region.raised(rates.leaving))
    leaving = region.thinned(pop, step, step.keep(_with_parent, pop, leaving))
    if np.count_nonzero(rates.returning):
        returning = in_key_order(pop, _unmarried(pop, step, "returning home", rates.returning))
        step.count_moves("returned_home", step.each(_return, pop, returning))
    of_age = aged(pop, ADULT_AGE)
    for people in (in_key_order(pop, leaving), of_age[pop.household[of_age] == INSTITUTION]):
        pop.reserve(households=len(people))
        step.each(_set_up_home, pop, people)
        step.count_moves("left_home", len(people))

    if np.count_nonzero(rates.moving_out):
        probability = np.zeros((len(MARITAL_STATUSES), 2, AGE_SLOTS))
        region = local(pop, step, "moving_out")
        probability[MARRIED, FEMALE] = region.raised(rates.moving_out)
        wives = step.select(pop, "moving out", probability, pop.marital)
        if region is not EVERYWHERE:
            wives = region.thinned(pop, step, step.keep(_with_parent_of_either, pop, wives))
        wives = in_key_order(pop, wives)
        pop.reserve(households=len(wives))
        step.count_moves("moved_out_married", step.each(_move_out, pop, wives))


def _unmarried(pop: Population, step: Step, draw: str, by_sex_and_age: Floats) -> Records:
    probability = np.zeros((len(MARITAL_STATUSES), 2, AGE_SLOTS))
    probability[..., ADULT_AGE:] = by_sex_and_age[:, ADULT_AGE:]
    probability[MARRIED] = 0
    return step.select(pop, draw, probability, pop.marital)


@rule(About.PARENTS)
def _with_parent(pop: Population, person: int) -> bool:
    return lives_with_parent(pop, person)


@rule(About.LEAVING)
def _set_up_home(pop: Population, person: int) -> None:
    move_with_minors(pop, person, new_household(pop))


@rule(About.LEAVING | About.PARENTAL_HOME)
def _return(pop: Population, person: int) -> int:
    if pop.size[pop.household[person]] != 1 or parental_home(pop, person) == NOWHERE:
        return 0
    move_to(pop, person, parental_home(pop, person))
    return 1


@rule(About.PARENTS, spouse=About.PARENTS)
def _with_parent_of_either(pop: Population, wife: int) -> bool:
    return lives_with_parent(pop, spouse(pop, wife)) or lives_with_parent(pop, wife)


@rule(About.PARENTS, spouse=About.PARENTS)
def _move_out(pop: Population, wife: int) -> int:
    """Returns how many move."""
    husband, former = spouse(pop, wife), pop.household[wife]
    if not _with_parent_of_either(pop, wife) or pop.household[husband] != former:
        return 0
    home = new_household(pop)
    for parent in (husband, wife):
        move_to(pop, parent, home)
        bring_children(pop, parent, former, AGE_LIMIT)
    rehouse_minors(pop, former)
    return wide(pop.size[home])
