"""Questions about one person's kin, answered by following the chains."""

from inahsim.codes import ADULT_AGE, AGE_LIMIT, MALE, MARRIED
from inahsim.compiled.hints import choose
from inahsim.compiled.kernels import kernel, wide
from inahsim.population.arrays import (
    FIRST_HOUSEHOLD,
    NO_COUPLE,
    NOBODY,
    NOWHERE,
    Population,
)


@kernel
def is_alive(pop: Population, person: int) -> bool:
    return bool(pop.age[person] <= AGE_LIMIT)


@kernel
def is_adult_at_home(pop: Population, person: int) -> bool:
    """Whether this is a living adult in a private household."""
    return bool((pop.age[person] >= ADULT_AGE) & (pop.household[person] >= FIRST_HOUSEHOLD))


@kernel
def father(pop: Population, person: int) -> int:
    return wide(pop.father[person])


@kernel
def mother(pop: Population, person: int) -> int:
    return wide(pop.mother[person])


@kernel
def spouse(pop: Population, person: int) -> int:
    return wide(pop.spouse[person])


@kernel
def partner_at_home(pop: Population, person: int) -> int:
    """The spouse if they live together, else NOBODY."""
    partner = spouse(pop, person)
    return choose(pop.household[partner] == pop.household[person], partner, NOBODY)


@kernel
def lives_on_own(pop: Population, person: int) -> bool:
    """Whether a person lives in a private household alone, or with nobody but their spouse."""
    return bool(pop.size[pop.household[person]] == 1 + (partner_at_home(pop, person) != NOBODY))


@kernel
def elder_of(pop: Population, person: int, partner: int) -> int:
    """Of two spouses; at the same age, the husband. The partner may be NOBODY."""
    lead = 2 * (pop.age[partner] - pop.age[person]) + (pop.sex[person] != MALE)
    return choose((partner != NOBODY) & (lead > 0), partner, person)


@kernel
def latest_partner(pop: Population, person: int) -> int:
    """The other of a person's latest couple, whether or not it lasts."""
    couple = pop.couple[person]
    return wide(pop.wife[couple] if pop.sex[person] == MALE else pop.husband[couple])


@kernel
def is_child_of(pop: Population, child: int, parent: int) -> bool:
    return (parent != NOBODY) & ((father(pop, child) == parent) | (mother(pop, child) == parent))


@kernel
def earlier_couple(pop: Population, person: int, couple: int) -> int:
    return wide(
        pop.husband_earlier[couple] if pop.sex[person] == MALE else pop.wife_earlier[couple]
    )


@kernel
def _first_child_from(pop: Population, parent: int, couple: int) -> int:
    while couple != NO_COUPLE and pop.first_child[couple] == NOBODY:
        couple = earlier_couple(pop, parent, couple)
    return wide(pop.first_child[couple])


@kernel
def first_child(pop: Population, parent: int) -> int:
    """With `next_child`, walks a person's children by all marriages, living or not."""
    return _first_child_from(pop, parent, pop.couple[parent])


@kernel
def next_child(pop: Population, parent: int, child: int) -> int:
    if pop.next_sibling[child] != NOBODY:
        return wide(pop.next_sibling[child])
    return _first_child_from(pop, parent, earlier_couple(pop, parent, pop.parents[child]))


@kernel
def has_living_child(pop: Population, parent: int) -> bool:
    child = first_child(pop, parent)
    while child != NOBODY and not is_alive(pop, child):
        child = next_child(pop, parent, child)
    return child != NOBODY


@kernel
def has_parent_in(pop: Population, person: int, household: int) -> bool:
    hers, his = pop.household[mother(pop, person)], pop.household[father(pop, person)]
    return bool((household >= FIRST_HOUSEHOLD) & ((hers == household) | (his == household)))


@kernel
def lives_with_parent(pop: Population, person: int) -> bool:
    return has_parent_in(pop, person, pop.household[person])


@kernel
def parental_home(pop: Population, person: int) -> int:
    """The mother's private household, else the father's, else NOWHERE."""
    for parent in (mother(pop, person), father(pop, person)):
        if pop.household[parent] >= FIRST_HOUSEHOLD:
            return wide(pop.household[parent])
    return NOWHERE


@kernel
def has_living_brother(pop: Population, person: int) -> bool:
    for parent in (mother(pop, person), father(pop, person)):
        sibling = first_child(pop, parent)
        while sibling != NOBODY:
            if sibling != person and pop.sex[sibling] == MALE and is_alive(pop, sibling):
                return True
            sibling = next_child(pop, parent, sibling)
    return False


@kernel
def is_child_in(pop: Population, person: int, household: int) -> bool:
    """As `has_parent_in`, for when the household's members are at hand and the parents are not."""
    member = wide(pop.first_member[household])
    while member != NOBODY and not is_child_of(pop, person, member):
        member = wide(pop.next_member[member])
    return member != NOBODY


@kernel
def holds_married_child(pop: Population, household: int) -> bool:
    member = wide(pop.first_member[household])
    while member != NOBODY:
        if pop.marital[member] == MARRIED and is_child_in(pop, member, household):
            return True
        member = wide(pop.next_member[member])
    return False


@kernel
def are_close_kin(pop: Population, one: int, other: int) -> bool:
    """Whether two people share a grandparent or a nearer ancestor, themselves included."""
    his, hers = _ancestry(pop, one), _ancestry(pop, other)
    return _meet(his[0], hers[0]) | _meet(his[1], hers[1]) | _meet(his[2], hers[2])


@kernel
def _ancestry(pop: Population, person: int) -> tuple[tuple[int, ...], ...]:
    """A person with their forefathers; with their foremothers; and those couples, which outlast
    the records of dead grandparents."""
    dad, mum = father(pop, person), mother(pop, person)
    men = person, dad, father(pop, dad), father(pop, mum)
    women = person, mum, mother(pop, dad), mother(pop, mum)
    return men, women, (wide(pop.parents[person]), wide(pop.parents[dad]), wide(pop.parents[mum]))


@kernel
def _meet(some: tuple[int, ...], others: tuple[int, ...]) -> bool:
    shared = False
    for one in some:
        for other in others:
            shared |= (one == other) & (one != NOBODY)
    return shared
