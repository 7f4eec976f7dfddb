"""A household's type and head, and its members' living arrangements."""

from typing import Final

import numpy as np

from inahsim import codes
from inahsim.codes import ALONE, MALE, MARRIED, WITH_OTHERS, WITH_SPOUSE_ONLY
from inahsim.population.compiler import kernel
from inahsim.population.kin import father, mother, spouse
from inahsim.population.lookahead import ahead
from inahsim.population.memory import prefetch
from inahsim.population.picking import holding
from inahsim.population.records import (
    FIRST_HOUSEHOLD,
    NOBODY,
    NOT_A_HOUSEHOLD,
    STALE,
    WITH_MARRIED_CHILD,
    WITH_PARENT,
    WITH_UNMARRIED_CHILD,
    Population,
    Records,
)

_WAITING: Final = STALE - 1
# The parts that members play. Those present, one bit each, settle the household's type.
_HEAD, _SPOUSE, _UNMARRIED_CHILD, _OTHER_MEMBER, _MIDDLE_GENERATION = (1 << n for n in range(5))
_NUCLEAR: Final = {
    0: NOT_A_HOUSEHOLD,
    _HEAD: codes.ONE_PERSON,
    _HEAD | _SPOUSE: codes.COUPLE_ONLY,
    _HEAD | _SPOUSE | _UNMARRIED_CHILD: codes.COUPLE_AND_CHILDREN,
    _HEAD | _UNMARRIED_CHILD: codes.SINGLE_PARENT,
}
_TYPE_OF_PARTS: Final = np.array(
    [_NUCLEAR.get(parts, codes.OTHER_HOUSEHOLD) for parts in range(_MIDDLE_GENERATION)]
    + [codes.THREE_GENERATION] * _MIDDLE_GENERATION,
    np.int8,
)
# By the ties to children (none, married, unmarried, both), and by whether married oneself.
_WITH_CHILD: Final = np.array(
    [
        (WITH_OTHERS, WITH_OTHERS),
        (codes.SINGLE_WITH_MARRIED_CHILD, codes.COUPLE_WITH_MARRIED_CHILD),
        (codes.SINGLE_WITH_UNMARRIED_CHILD, codes.COUPLE_WITH_UNMARRIED_CHILD),
        (codes.SINGLE_WITH_MARRIED_CHILD, codes.COUPLE_WITH_MARRIED_CHILD),
    ],
    np.int8,
)


def classify_all(pop: Population, *, only_the_old: bool = False) -> None:
    """Bring every household up to date, or those with an old member. Few will have changed."""
    _classify_stale(pop, only_the_old)


@kernel
def _classify_stale(pop: Population, only_the_old: bool) -> None:
    stale = holding(pop.kind, STALE, FIRST_HOUSEHOLD, pop.n_households)
    waiting = np.uint64(0)
    for i, household in enumerate(stale):
        prefetch(pop.size, ahead(stale, i, 6))
        # The empty and those who live alone are settled at once.
        size, first = pop.size[household], pop.first_member[household]
        alone = np.uint32(first * (size == 1))
        pop.head[household], pop.arrangement[alone], pop.ties[alone] = alone, ALONE, 0
        wanted = (size > 1) & ((pop.old_members[household] > 0) | (not only_the_old))
        kind = codes.ONE_PERSON if size == 1 else NOT_A_HOUSEHOLD
        pop.kind[household] = _WAITING if wanted else STALE if size > 1 else kind
        stale[waiting] = household
        waiting += np.uint64(wanted)
    if waiting == 0:
        return
    members, n = np.empty(pop.n_people - pop.first_living + 1, np.uint32), np.uint64(0)
    homes, kinds = pop.household, pop.kind
    for person in range(np.uint64(pop.first_living), np.uint64(pop.n_people)):
        members[n] = person
        n += np.uint64(kinds[homes[person]] == _WAITING)
    classify(pop, stale[:waiting], members[:n])


@kernel
def classify(pop: Population, households: Records, members: Records) -> None:
    """Classify some households, given all their members in any order.

    Flat passes without branches are several times as fast as a walk through each household.
    """
    for household in households:
        pop.kind[household], pop.head[household] = 0, NOBODY
    _find_eldest(pop, members)
    _find_ties(pop, members)
    _find_parts(pop, members)
    for household in households:
        pop.kind[household] = _TYPE_OF_PARTS[pop.kind[household]]


@kernel
def _find_eldest(pop: Population, members: Records) -> None:
    ages, sexes, homes, heads, ties = pop.age, pop.sex, pop.household, pop.head, pop.ties
    for i, member in enumerate(members):
        prefetch(heads, homes[ahead(members, i, 6)])
        home = homes[member]
        eldest = heads[home]
        lead = 2 * (ages[member] - ages[eldest]) + sexes[eldest] - sexes[member]
        if lead == 0:
            lead = 1 if pop.key[member] > pop.key[eldest] else -1
        heads[home] = member if (eldest == NOBODY) | (lead > 0) else eldest
        ties[member] = 0


@kernel
def _find_ties(pop: Population, members: Records) -> None:
    """Mark who lives with a parent, and who with a child."""
    homes, ties = pop.household, pop.ties
    for i, member in enumerate(members):
        prefetch(pop.wife, pop.parents[ahead(members, i, 8)])
        prefetch(homes, father(pop, ahead(members, i, 4)))
        home, dad, mum = homes[member], father(pop, member), mother(pop, member)
        tie = WITH_MARRIED_CHILD if pop.marital[member] == MARRIED else WITH_UNMARRIED_CHILD
        with_dad, with_mum = homes[dad] == home, homes[mum] == home
        ties[member] |= WITH_PARENT * (with_dad | with_mum)
        ties[dad if with_dad else member] |= tie * with_dad
        ties[mum if with_mum else member] |= tie * with_mum


@kernel
def _find_parts(pop: Population, members: Records) -> None:
    """Set each member's living arrangement, and add their part to the household's."""
    homes, ties, heads, kinds = pop.household, pop.ties, pop.head, pop.kind
    for i, member in enumerate(members):
        prefetch(pop.couple, ahead(members, i, 8))
        prefetch(heads, homes[ahead(members, i, 8)])
        prefetch(pop.wife, pop.couple[ahead(members, i, 4)])
        home, married = homes[member], pop.marital[member] == MARRIED
        partner = np.uint32(spouse(pop, member))
        together = homes[partner] == home
        # Stepchildren count as children.
        children = (ties[member] | ties[partner] * together) >> 1
        size, arrangement = pop.size[home], _WITH_CHILD[np.uint8(children), np.uint8(married)]
        arrangement = WITH_SPOUSE_ONLY if together & (size == 2) else arrangement
        pop.arrangement[member] = ALONE if size == 1 else arrangement

        # The head is the eldest member, or her husband.
        with_parent, head = ties[member] & WITH_PARENT, heads[home]
        heading = (member == head) | (partner == head)
        leads = heading & ((pop.sex[member] == MALE) | ~together)
        heads[home] = member if leads else head
        part = _UNMARRIED_CHILD if (with_parent != 0) & ~married else _OTHER_MEMBER
        part = _HEAD if leads else _SPOUSE if heading else part
        kinds[home] |= part | _MIDDLE_GENERATION * with_parent * (children != 0)
