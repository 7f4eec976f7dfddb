"""What a user's own event can ask for.

Our choice: each request goes through the model's own rules, so that links and counts stay true.
`people` are in key order. An earlier request of the same event may have killed some of them.
"""

import numpy as np
from numpy.typing import NDArray

from inahsim.codes import ADULT_AGE, AGE_LIMIT
from inahsim.compiled.kernels import kernel, wide
from inahsim.events import institution
from inahsim.events.bereavement import bury
from inahsim.events.family import bring_children, rehouse_minors
from inahsim.events.rule import About, rule
from inahsim.events.step import Step, Tally
from inahsim.population.arrays import INSTITUTION, NOBODY, Population, Records
from inahsim.population.kin import is_alive, lives_with_parent, partner_at_home, spouse
from inahsim.population.verbs import move_to, new_household, set_care

_UNMARRIED, _MARRIED = range(2)


def set_care_state(pop: Population, step: Step, people: Records, states: NDArray[np.int64]) -> None:
    step.each_pair(_set_care, pop, people, states.astype(np.uint32))


def enter_institution(pop: Population, step: Step, people: Records) -> None:
    institution.enter_institution(pop, step, _living(pop, people))


def move_out(pop: Population, step: Step, people: Records) -> None:
    pop.reserve(households=len(people))
    left_parents = np.zeros(2, np.int64)
    step.each(_move_out, pop, _living(pop, people), left_parents)
    step.count_moves("left_home", left_parents[_UNMARRIED])
    step.count_moves("moved_out_married", left_parents[_MARRIED])


def die(pop: Population, step: Step, people: Records) -> None:
    bury(pop, step, _living(pop, people))


def _living(pop: Population, people: Records) -> Records:
    return people[pop.age[people] <= AGE_LIMIT]


@rule(About.CARE)
def _set_care(pop: Population, person: int, state: int) -> None:
    if is_alive(pop, person):
        set_care(pop, person, state)


@rule(About.LEAVING | About.PARENTS)
def _move_out(pop: Population, person: int, left_parents: Tally) -> None:
    """Counts what the model's own moves would: those who leave a parent's home."""
    former, partner = pop.household[person], partner_at_home(pop, person)
    if former != INSTITUTION and not _has_others(pop, person, partner):
        return
    from_parent = lives_with_parent(pop, person) or lives_with_parent(pop, partner)
    home = new_household(pop)
    # A spouse in an institution stays there unless chosen too, and then joins the other.
    if former == INSTITUTION and pop.household[spouse(pop, person)] > INSTITUTION:
        home = pop.household[spouse(pop, person)]
    move_to(pop, person, home)
    if former == INSTITUTION:
        return
    bring_children(pop, person, former, ADULT_AGE)
    if partner != NOBODY:
        move_to(pop, partner, home)
        bring_children(pop, partner, former, ADULT_AGE)
        left_parents[_MARRIED] += pop.size[home] * from_parent
    else:
        left_parents[_UNMARRIED] += from_parent
    rehouse_minors(pop, former)


@kernel
def _has_others(pop: Population, person: int, partner: int) -> bool:
    """Whether the household holds another adult. If not, it is already these people's own."""
    member = wide(pop.first_member[pop.household[person]])
    while member != NOBODY:
        if member != person and member != partner and pop.age[member] >= ADULT_AGE:
            return True
        member = wide(pop.next_member[member])
    return False
