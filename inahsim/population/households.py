"""A household's type and head, and its members' living arrangements.

A *unit* is a couple who live together, or any other member but a childless unmarried child of the
household. A household of one unit is a nuclear family. Its head leads the unit with the eldest.
"""

from typing import Final

import numpy as np

from inahsim import codes
from inahsim.codes import MALE, MARRIED, OTHER_HOUSEHOLD, THREE_GENERATION
from inahsim.compiled.hints import choose, prefetch
from inahsim.compiled.kernels import kernel, wide
from inahsim.compiled.lanes import LANES, equal
from inahsim.compiled.structs import column
from inahsim.population.arrays import (
    HEAD,
    NOBODY,
    NOT_A_HOUSEHOLD,
    NOWHERE,
    WITH_MARRIED_CHILD,
    WITH_PARENT,
    WITH_SPOUSE,
    WITH_SPOUSES_PARENT,
    WITH_UNMARRIED_CHILD,
    Population,
    Records,
)
from inahsim.population.kin import father, mother
from inahsim.population.lookahead import ahead, fetch_head, fetch_households, fetch_member
from inahsim.population.picking import collect, new_list, room_for_all, word_starts

_WITH_CHILD: Final = WITH_MARRIED_CHILD | WITH_UNMARRIED_CHILD


def _type_of_unit(ties: int) -> int:
    if not ties & _WITH_CHILD:
        return codes.COUPLE_ONLY if ties & WITH_SPOUSE else codes.ONE_PERSON
    if ties & (WITH_PARENT | WITH_SPOUSES_PARENT):
        return THREE_GENERATION
    return codes.COUPLE_AND_CHILDREN if ties & WITH_SPOUSE else codes.SINGLE_PARENT


def _arrangement(ties: int, married: int) -> int:
    """Of somebody who lives with others than a spouse. A married child takes precedence."""
    if ties & WITH_MARRIED_CHILD:
        return codes.COUPLE_WITH_MARRIED_CHILD if married else codes.SINGLE_WITH_MARRIED_CHILD
    if ties & WITH_UNMARRIED_CHILD:
        return codes.COUPLE_WITH_UNMARRIED_CHILD if married else codes.SINGLE_WITH_UNMARRIED_CHILD
    return codes.WITH_OTHERS


_TYPE_OF_UNIT: Final = np.array([_type_of_unit(ties) for ties in range(2 * HEAD)], np.int8)
_ARRANGEMENT: Final = np.array([[_arrangement(t, m) for m in (0, 1)] for t in range(HEAD)], np.int8)


def classify_all(pop: Population, *, only_the_old: bool = False) -> None:
    """Bring every household up to date, or those with an old member."""
    _classify_changed(pop, only_the_old)


@kernel
def _classify_changed(pop: Population, only_the_old: bool) -> None:
    due, homes, n = column(np.empty(pop.n_households, np.uint8)), new_list(pop.n_households), 0
    for home in range(pop.n_households):
        wanted = pop.changed[home] & ((pop.old_members[home] > 0) | (not only_the_old))
        due[home], homes[n] = wanted, home
        n += wanted
    if n == 0:
        return
    members, found, flags = room_for_all(pop), 0, column(np.empty(LANES, np.uint8))
    for first in word_starts(pop):
        fetch_households(pop, first)
        for i in range(LANES):
            flags[i] = due[pop.household[first + i]]
        found = collect(equal(flags, 0, 1), first, members, found)
    classify(pop, homes[:n], members[:found])


@kernel
def classify(pop: Population, households: Records, members: Records) -> None:
    """Classify some private households, given a list of all their members, which is used up.

    Flat passes without branches are several times as fast as a walk through each household.
    """
    for home in households:
        pop.kind[home], pop.head[home], pop.changed[home] = NOT_A_HOUSEHOLD, NOBODY, False
    families = _settle_singles_and_couples(pop, members)
    _tie_generations(pop, families)
    _find_heads(pop, _arrange(pop, families))


@kernel
def _settle_singles_and_couples(pop: Population, members: Records) -> Records:
    """Returns the others."""
    n = 0
    for i, member in enumerate(members):
        later = ahead(members, i, 6)
        fetch_member(pop, ahead(members, i, 12))
        prefetch(pop.household, pop.spouse[later])
        prefetch(pop.size, pop.household[later])
        fetch_head(pop, later)
        home = pop.household[member]
        together = pop.household[pop.spouse[member]] == home
        settled = pop.size[home] == 1 + together
        heads = settled & ~(together & (pop.sex[member] != MALE))
        pop.ties[member] = WITH_SPOUSE * together + HEAD * heads
        pop.arrangement[member] = choose(together, codes.WITH_SPOUSE_ONLY, codes.ALONE)
        # For all but such heads, the record that stands for no household takes the place of theirs.
        own = choose(heads, wide(home), NOWHERE)
        pop.kind[own], pop.head[own] = choose(together, codes.COUPLE_ONLY, codes.ONE_PERSON), member
        column(members)[n] = member
        n += not settled
    pop.kind[NOWHERE], pop.head[NOWHERE] = NOT_A_HOUSEHOLD, NOBODY
    return members[:n]


@kernel
def _tie_generations(pop: Population, members: Records) -> None:
    homes, ties = pop.household, pop.ties
    for i, record in enumerate(members):
        later = ahead(members, i, 6)
        prefetch(pop.father, ahead(members, i, 12))
        fetch_member(pop, ahead(members, i, 12))
        for parent in (pop.father[later], pop.mother[later]):
            prefetch(homes, parent)
            prefetch(ties, parent)
        member, dad, mum = wide(record), father(pop, record), mother(pop, record)
        with_dad, with_mum = homes[dad] == homes[member], homes[mum] == homes[member]
        tie = choose(pop.marital[member] == MARRIED, WITH_MARRIED_CHILD, WITH_UNMARRIED_CHILD)
        ties[member] |= WITH_PARENT * (with_dad | with_mum)
        ties[choose(with_dad, dad, member)] |= tie * with_dad
        ties[choose(with_mum, mum, member)] |= tie * with_mum


@kernel
def _arrange(pop: Population, members: Records) -> Records:
    """Set their living arrangements, and return those who lead a unit."""
    n = 0
    for i, member in enumerate(members):
        fetch_member(pop, ahead(members, i, 12))
        prefetch(pop.ties, pop.spouse[ahead(members, i, 6)])
        own, married = wide(pop.ties[member]), pop.marital[member] == MARRIED
        together = own & WITH_SPOUSE != 0
        spouses = wide(pop.ties[choose(together, wide(pop.spouse[member]), NOBODY)])
        own |= spouses & _WITH_CHILD | WITH_SPOUSES_PARENT * (spouses & WITH_PARENT)
        pop.arrangement[member] = column(_ARRANGEMENT)[own, wide(married)]
        only_a_child = (own & (WITH_PARENT | _WITH_CHILD) == WITH_PARENT) & ~married
        leads = ~(only_a_child | together & (pop.sex[member] != MALE))
        pop.ties[member] = own | HEAD * leads
        column(members)[n] = member
        n += leads
    return members[:n]


@kernel
def _find_heads(pop: Population, leaders: Records) -> None:
    """Take each leader for a head, and then look again at the few whom another displaced."""
    n = 0
    for i, leader in enumerate(leaders):
        fetch_head(pop, ahead(leaders, i, 6))
        home = pop.household[leader]
        former = pop.head[home]
        pop.head[home], pop.kind[home] = leader, _TYPE_OF_UNIT[pop.ties[leader]]
        column(leaders)[n] = former
        n += former != NOBODY
    displaced = leaders[:n]
    for i, leader in enumerate(displaced):
        prefetch(pop.household, ahead(displaced, i, 8))
        fetch_head(pop, ahead(displaced, i, 6))
        for rival in (ahead(displaced, i, 4), _present_head(pop, ahead(displaced, i, 4))):
            fetch_member(pop, rival)
            prefetch(pop.age, rival)
        for rival in (ahead(displaced, i, 2), _present_head(pop, ahead(displaced, i, 2))):
            prefetch(pop.age, pop.spouse[rival])
            prefetch(pop.sex, pop.spouse[rival])
        _add_unit(pop, leader)


@kernel
def _present_head(pop: Population, member: int) -> int:
    return wide(pop.head[pop.household[member]])


@kernel
def _add_unit(pop: Population, leader: int) -> None:
    """Count a further unit into a household that has a head."""
    home = pop.household[leader]
    head = _present_head(pop, leader)
    three = (pop.kind[home] == THREE_GENERATION) | (
        _TYPE_OF_UNIT[pop.ties[leader]] == THREE_GENERATION
    )
    pop.kind[home] = choose(three, THREE_GENERATION, OTHER_HOUSEHOLD)
    lead = _seniority(pop, leader) - _seniority(pop, head)
    if lead == 0:
        lead = 1 if pop.key[_eldest(pop, leader)] > pop.key[_eldest(pop, head)] else -1
    pop.head[home] = choose(lead > 0, leader, head)
    pop.ties[choose(lead > 0, head, leader)] &= ~HEAD


@kernel
def _eldest(pop: Population, leader: int) -> int:
    wife = choose(pop.ties[leader] & WITH_SPOUSE != 0, wide(pop.spouse[leader]), leader)
    return choose(pop.age[wife] > pop.age[leader], wife, leader)


@kernel
def _seniority(pop: Population, leader: int) -> int:
    """By the age of the unit's eldest; at the same age a man comes first."""
    eldest = _eldest(pop, leader)
    return wide(2 * pop.age[eldest] - pop.sex[eldest])
