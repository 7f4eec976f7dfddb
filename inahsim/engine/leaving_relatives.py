"""A move that the paper lacks: leaving a household that holds no parent or child of one's own.

Deaths leave siblings, in-laws, or grandparents and grandchildren together, and no other event
would part them.
"""

import numpy as np

from inahsim.codes import ADULT_AGE, CERTIFIED, MALE
from inahsim.compiled.hints import prefetch
from inahsim.compiled.kernels import kernel, wide
from inahsim.engine.scan import select
from inahsim.engine.step import Step
from inahsim.population.arrays import INSTITUTION, NOBODY, Population, Records
from inahsim.population.key_order import in_key_order
from inahsim.population.kin import is_child_of, spouse
from inahsim.population.lookahead import GROUP, ahead, fetch_members
from inahsim.population.picking import new_list
from inahsim.population.verbs import move_to, new_household


def leaving_relatives(pop: Population, step: Step) -> None:
    rates = step.rates.home.leaving_relatives
    if not np.count_nonzero(rates):
        return
    # Those who are certified as needing care stay where they are.
    able = step.levels < CERTIFIED
    probability = np.stack([np.outer(able, rates)] * 2, axis=1)
    chosen = _free_to_leave(
        pop, select(pop, step.tickets(pop, "leaving relatives"), probability, pop.care)
    )
    pop.reserve(households=len(chosen))
    step.count_moves("left_home", _leave(pop, in_key_order(pop, chosen)))


@kernel
def _free_to_leave(pop: Population, people: Records) -> Records:
    kept, n = new_list(len(people)), 0
    for i, person in enumerate(people):
        if i % GROUP == 0:
            fetch_members(pop, people[i : i + GROUP])
        prefetch(pop.spouse, ahead(people, i, 4))
        kept[n] = person
        n += _is_free(pop, wide(person))
    return kept[:n]


@kernel
def _is_free(pop: Population, person: int) -> bool:
    """Whether another adult would stay, and nobody is a parent or child of those who would go."""
    home, partner = pop.household[person], spouse(pop, person)
    if home == INSTITUTION or pop.size[home] == 1:
        return False
    if pop.household[partner] != home:
        partner = NOBODY
    elif pop.sex[person] == MALE:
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


@kernel
def _leave(pop: Population, people: Records) -> int:
    left = 0
    for person in people:
        # The others may have left earlier in the list.
        if _is_free(pop, wide(person)):
            former, partner, home = pop.household[person], spouse(pop, person), new_household(pop)
            move_to(pop, person, home)
            if pop.household[partner] == former:
                move_to(pop, partner, home)
            left += pop.size[home]
    return left
