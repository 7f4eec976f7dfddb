"""Carries out an action's verbs through the model's own, so that links and counts stay true.

`people` are records in key order. An earlier request of the same action may have killed some.
"""

from inahsim.codes import ADULT_AGE, AGE_LIMIT
from inahsim.compiled.kernels import kernel, wide
from inahsim.engine import old_age
from inahsim.engine.custom.columns import Integers
from inahsim.engine.death import bury
from inahsim.engine.family import bring_children, rehouse_minors
from inahsim.engine.step import Step
from inahsim.population.arrays import INSTITUTION, NOBODY, Population, Records
from inahsim.population.kin import is_alive, lives_with_parent, spouse
from inahsim.population.verbs import move_to, new_household, set_care


def set_care_state(pop: Population, step: Step, people: Records, states: Integers) -> None:
    _set_care(pop, people, states)


def enter_institution(pop: Population, step: Step, people: Records) -> None:
    step.count_moves("entered_institution", old_age.enter_institution(pop, _living(pop, people)))


def move_out(pop: Population, step: Step, people: Records) -> None:
    pop.reserve(households=len(people))
    unmarried, married = _move_out(pop, _living(pop, people))
    step.count_moves("left_home", unmarried)
    step.count_moves("moved_out_married", married)


def die(pop: Population, step: Step, people: Records) -> None:
    bury(pop, step, _living(pop, people))


def _living(pop: Population, people: Records) -> Records:
    return people[pop.age[people] <= AGE_LIMIT]


@kernel
def _set_care(pop: Population, people: Records, states: Integers) -> None:
    for i in range(len(people)):
        if is_alive(pop, people[i]):
            set_care(pop, people[i], states[i])


@kernel
def _move_out(pop: Population, people: Records) -> tuple[int, int]:
    """Returns what the model's own moves would count: those who left a parent's home."""
    unmarried, married = 0, 0
    for record in people:
        person, former, partner = wide(record), pop.household[record], spouse(pop, record)
        if pop.household[partner] != former:
            partner = NOBODY
        if former != INSTITUTION and not _has_others(pop, person, partner):
            continue
        from_parent = lives_with_parent(pop, person) or lives_with_parent(pop, partner)
        home = new_household(pop)
        # A spouse in an institution stays there unless chosen too, and then joins the other.
        if former == INSTITUTION and pop.household[spouse(pop, person)] > INSTITUTION:
            home = pop.household[spouse(pop, person)]
        move_to(pop, person, home)
        if former == INSTITUTION:
            continue
        bring_children(pop, person, former, ADULT_AGE)
        if partner != NOBODY:
            move_to(pop, partner, home)
            bring_children(pop, partner, former, ADULT_AGE)
            married += pop.size[home] * from_parent
        else:
            unmarried += from_parent
        rehouse_minors(pop, former)
    return unmarried, married


@kernel
def _has_others(pop: Population, person: int, partner: int) -> bool:
    """Whether the household holds another adult. If not, it is already these people's own."""
    member = wide(pop.first_member[pop.household[person]])
    while member != NOBODY:
        if member != person and member != partner and pop.age[member] >= ADULT_AGE:
            return True
        member = wide(pop.next_member[member])
    return False
