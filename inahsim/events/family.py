"""Moves that several events share.

Our choice: minor children follow their parent. Minors who are left with no adult go to a parent,
else an adult sibling, a grandparent, or an aunt or uncle; failing those, to an institution.
"""

from inahsim.codes import ADULT_AGE, MARRIED
from inahsim.compiled.kernels import kernel, wide
from inahsim.population.arrays import INSTITUTION, NO_COUPLE, NOBODY, Population
from inahsim.population.kin import (
    father,
    first_child,
    is_adult_at_home,
    is_child_of,
    mother,
    next_child,
)
from inahsim.population.verbs import move_to


@kernel
def bring_children(pop: Population, parent: int, former: int, below_age: int) -> None:
    """The parent's unmarried children below an age follow from the former household."""
    member = wide(pop.first_member[former])
    while member != NOBODY:
        following = wide(pop.next_member[member])
        dependent = pop.age[member] < below_age and pop.marital[member] != MARRIED
        if dependent and is_child_of(pop, member, parent):
            move_to(pop, member, pop.household[parent])
        member = following


@kernel
def move_with_minors(pop: Population, person: int, household: int) -> None:
    former = pop.household[person]
    move_to(pop, person, household)
    if pop.minors[former] > 0:
        if pop.couple[person] != NO_COUPLE:
            bring_children(pop, person, former, ADULT_AGE)
        rehouse_minors(pop, former)


@kernel
def has_only_minors(pop: Population, household: int) -> bool:
    return bool((pop.minors[household] == pop.size[household]) & (pop.size[household] > 0))


@kernel
def rehouse_minors(pop: Population, household: int) -> None:
    """If only minors are left, each goes to their nearest adult kin, else to an institution."""
    if not has_only_minors(pop, household):
        return
    while pop.first_member[household] != NOBODY:
        minor = wide(pop.first_member[household])
        guardian = _nearest_adult_kin(pop, minor)
        move_to(pop, minor, pop.household[guardian] if guardian != NOBODY else INSTITUTION)


@kernel
def _nearest_adult_kin(pop: Population, minor: int) -> int:
    """A parent; else a sibling, a grandparent, an aunt or uncle. The mother's side comes first."""
    parents = mother(pop, minor), father(pop, minor)
    grandparents = _parent(pop, parents[0]), _parent(pop, parents[1])
    aunts = _eldest_sibling(pop, parents[0]), _eldest_sibling(pop, parents[1])
    for kin in (_parent(pop, minor), _eldest_sibling(pop, minor), *grandparents, *aunts):
        if kin != NOBODY:
            return kin
    return NOBODY


@kernel
def _parent(pop: Population, person: int) -> int:
    for parent in (mother(pop, person), father(pop, person)):
        if is_adult_at_home(pop, parent):
            return parent
    return NOBODY


@kernel
def _eldest_sibling(pop: Population, person: int) -> int:
    """Among adults in private households, half-siblings included."""
    eldest = NOBODY
    sibling = wide(pop.first_child[pop.parents[person]])
    while sibling != NOBODY:
        eldest = _elder(pop, eldest, sibling)
        sibling = wide(pop.next_sibling[sibling])
    for parent in (mother(pop, person), father(pop, person)):
        sibling = first_child(pop, parent)
        while sibling != NOBODY:
            eldest = _elder(pop, eldest, sibling)
            sibling = next_child(pop, parent, sibling)
    return eldest


@kernel
def _elder(pop: Population, best: int, candidate: int) -> int:
    if not is_adult_at_home(pop, candidate):
        return best
    older = (pop.age[candidate], pop.key[candidate]) > (pop.age[best], pop.key[best])
    return candidate if best == NOBODY or older else best
