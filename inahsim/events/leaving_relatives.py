"""Leaving relatives, a move that the paper lacks.

Our choice: an adult or a couple leaves a household that holds no parent or child of theirs, unless
certified as needing care. Deaths leave siblings, in-laws, or grandparents and grandchildren
together, and no other event would part them.
"""

import numpy as np

from inahsim.codes import ADULT_AGE, CERTIFIED, MALE
from inahsim.compiled.kernels import wide
from inahsim.events.rule import About, rule
from inahsim.events.step import Step
from inahsim.population.arrays import INSTITUTION, NOBODY, Population
from inahsim.population.key_order import in_key_order
from inahsim.population.kin import is_child_of, partner_at_home
from inahsim.population.verbs import move_to, new_household


def leaving_relatives(pop: Population, step: Step) -> None:
    rates = step.rates.home.leaving_relatives
    if not np.count_nonzero(rates):
        return
    able = step.levels < CERTIFIED
    probability = np.stack([np.outer(able, rates)] * 2, axis=1)
    chosen = step.select(pop, "leaving relatives", probability, pop.care)
    free = in_key_order(pop, step.keep(_is_free, pop, chosen))
    pop.reserve(households=len(free))
    step.count_moves("left_home", step.each(_leave, pop, free))


@rule(About.HOUSEMATES, spouse=About.HOME)
def _is_free(pop: Population, person: int) -> bool:
    """Whether another adult would stay, and nobody is a parent or child of those who would go."""
    home, partner = pop.household[person], partner_at_home(pop, person)
    if home == INSTITUTION or pop.size[home] == 1:
        return False
    if partner != NOBODY and pop.sex[person] == MALE:
        return False  # a couple goes by the wife's draw
    adult_stays, member = False, wide(pop.first_member[home])
    while member != NOBODY:
        if member not in (person, partner):
            for leaver in (person, partner):
                if is_child_of(pop, member, leaver) or is_child_of(pop, leaver, member):
                    return False
            adult_stays |= pop.age[member] >= ADULT_AGE
        member = wide(pop.next_member[member])
    return adult_stays


@rule(About.LEAVING)
def _leave(pop: Population, person: int) -> int:
    """Returns how many move."""
    # The others may have left earlier in the list.
    if not _is_free(pop, person):
        return 0
    partner, home = partner_at_home(pop, person), new_household(pop)
    move_to(pop, person, home)
    if partner != NOBODY:
        move_to(pop, partner, home)
    return wide(pop.size[home])
