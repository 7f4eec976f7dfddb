"""A household's type and head, and its members' living arrangements.

A *unit* is a couple who live together, or any other member but a childless unmarried child of the
household. A household of one unit is a nuclear family. Its head leads the unit with the eldest.
"""

from typing import Final

import numpy as np
from numpy.typing import NDArray

from inahsim import codes
from inahsim.codes import MALE, MARRIED, OTHER_HOUSEHOLD, THREE_GENERATION
from inahsim.population.bridge import column
from inahsim.population.compiler import kernel, wide
from inahsim.population.hints import choose, prefetch
from inahsim.population.kin import father, mother
from inahsim.population.lanes import at_most, equal, sharing_bits
from inahsim.population.lookahead import STREAM, ahead
from inahsim.population.picking import collect, flagged, room_for_all, word_starts
from inahsim.population.records import (
    HEAD,
    INSTITUTION,
    NOBODY,
    NOT_A_HOUSEHOLD,
    WITH_MARRIED_CHILD,
    WITH_PARENT,
    WITH_SPOUSE,
    WITH_SPOUSES_PARENT,
    WITH_UNMARRIED_CHILD,
    Population,
    Records,
)

Bytes = NDArray[np.uint8]

# Households of this size and above are counted together.
LARGE: Final = 7

_WITH_CHILD: Final = WITH_MARRIED_CHILD | WITH_UNMARRIED_CHILD


def _type_of_unit(ties: int) -> int:
    if not ties & _WITH_CHILD:
        return codes.COUPLE_ONLY if ties & WITH_SPOUSE else codes.ONE_PERSON
    if ties & (WITH_PARENT | WITH_SPOUSES_PARENT):
        return THREE_GENERATION
    return codes.COUPLE_AND_CHILDREN if ties & WITH_SPOUSE else codes.SINGLE_PARENT


_TYPE_OF_UNIT: Final = np.array([_type_of_unit(ties) for ties in range(2 * HEAD)], np.int8)


@kernel
def classify_all(pop: Population) -> None:
    """Set everyone's ties and living arrangement, and each household's type and head."""
    _, kinds = survey(pop)
    pop.kind[: pop.n_households][:] = NOT_A_HOUSEHOLD
    pop.head[: pop.n_households][:] = NOBODY
    for head in flagged(pop, pop.ties, HEAD):
        pop.kind[pop.household[head]], pop.head[pop.household[head]] = kinds[head], head


@kernel
def survey(pop: Population) -> tuple[Bytes, Bytes]:
    """Set everyone's ties and living arrangement. Returns the size of each person's household, up
    to LARGE, and its type.

    Flat passes without branches are several times as fast as a walk through each household.
    """
    sizes, kinds = _arrange(pop, False), column(np.empty(len(pop.age), np.uint8))
    ties, sexes, marital = pop.ties, pop.sex, pop.marital
    for person in range(pop.first_living, pop.n_people):
        leads = _leads_unit(ties[person], sexes[person], marital[person]) & (sizes[person] > 0)
        ties[person] |= HEAD if leads else 0
        kinds[person] = NOT_A_HOUSEHOLD if sizes[person] == 0 else sizes[person] - 1
    leaders, n = room_for_all(pop), 0
    for first in word_starts(pop):
        bits = _in_families(pop, sizes, first) & sharing_bits(ties, first, HEAD)
        n = collect(bits, first, leaders, n)
    _find_heads(pop, leaders[:n])
    of_household = pop.kind
    for person in range(pop.first_living, pop.n_people):
        size = sizes[person]
        small = (size < 2) | ((size == 2) & (ties[person] & WITH_SPOUSE != 0))
        kinds[person] = choose(small, kinds[person], np.uint8(of_household[pop.household[person]]))
    return sizes, kinds


@kernel
def arrange_the_old(pop: Population) -> None:
    """Set the living arrangements of those who live with an old person, or are old."""
    _arrange(pop, True)


@kernel
def _arrange(pop: Population, only_the_old: bool) -> Bytes:
    of_household = column(np.empty(pop.n_households, np.uint8))
    for household in range(pop.n_households):
        wanted = (pop.old_members[household] > 0) | (not only_the_old)
        of_household[household] = choose(wanted, min(pop.size[household], LARGE), 0)
    sizes, ties = column(np.zeros(len(pop.age), np.uint8)), pop.ties
    for person in range(pop.first_living, pop.n_people):
        sizes[person] = of_household[pop.household[person]]

    found, n = room_for_all(pop), 0
    for first in word_starts(pop):
        bits = equal(pop.marital, first, MARRIED) & equal(pop.sex, first, MALE)
        n = collect(bits & ~at_most(sizes, first, 1), first, found, n)
    ties[: pop.n_people][:] = 0
    husbands = found[:n]
    for husband in husbands:
        prefetch(pop.spouse, husband + STREAM)
        wife = pop.spouse[husband]
        ties[husband] = ties[wife] = WITH_SPOUSE * (pop.household[wife] == pop.household[husband])

    _tie_generations(pop, sizes)
    n = 0
    for first in word_starts(pop):
        bits = sharing_bits(ties, first, WITH_SPOUSE) & equal(pop.sex, first, MALE)
        n = collect(bits & ~at_most(sizes, first, 2), first, found, n)
    for husband in found[:n]:
        _share_ties(pop, husband)
    marital, arrangements = pop.marital, pop.arrangement
    for person in range(pop.first_living, pop.n_people):
        arrangements[person] = _arrangement(ties[person], marital[person], sizes[person])
    return sizes


@kernel
def _in_families(pop: Population, sizes: Bytes, first: int) -> np.uint64:
    """Of 64 records, those who live with somebody other than a spouse."""
    pair = equal(sizes, first, 2) & sharing_bits(pop.ties, first, WITH_SPOUSE)
    return ~(at_most(sizes, first, 1) | pair)


@kernel
def _tie_generations(pop: Population, sizes: Bytes) -> None:
    ties, homes, marital = pop.ties, pop.household, pop.marital
    found, n = room_for_all(pop), 0
    for first in word_starts(pop):
        n = collect(_in_families(pop, sizes, first), first, found, n)
    # Whether a person lives with an unmarried child, and with a married one.
    has_child, members = column(np.zeros(2 * pop.n_people, np.uint8)), found[:n]
    for i, person in enumerate(members):
        prefetch(pop.father, person + 2 * STREAM)
        later = column(found)[min(i + 24, n - 1)]
        prefetch(homes, pop.father[later])
        prefetch(homes, pop.mother[later])
        home, married = homes[person], marital[person] == MARRIED
        dad, mum = father(pop, person), mother(pop, person)
        dad, mum = choose(homes[dad] == home, dad, NOBODY), choose(homes[mum] == home, mum, NOBODY)
        has_child[2 * dad + married] = has_child[2 * mum + married] = 1
        ties[person] |= (dad | mum) != NOBODY
    for person in range(pop.first_living, pop.n_people):
        ties[person] |= (
            WITH_UNMARRIED_CHILD * has_child[2 * person]
            + WITH_MARRIED_CHILD * has_child[2 * person + 1]
        )


@kernel
def classify(pop: Population, households: Records, members: Records) -> None:
    """Classify a few households, given all their members and any people in institutions."""
    for household in households:
        pop.kind[household], pop.head[household] = NOT_A_HOUSEHOLD, NOBODY
    for member in members:
        pop.ties[member] = 0
    for member in members:
        tie = WITH_MARRIED_CHILD if pop.marital[member] == MARRIED else WITH_UNMARRIED_CHILD
        for parent in (pop.father[member], pop.mother[member]):
            if pop.household[parent] == pop.household[member] != INSTITUTION:
                pop.ties[member] |= WITH_PARENT
                pop.ties[parent] |= tie
    for member in members:
        together = pop.household[pop.spouse[member]] == pop.household[member] != INSTITUTION
        if together and pop.sex[member] == MALE:
            _share_ties(pop, member)
    for member in members:
        home, ties, marital = pop.household[member], pop.ties[member], pop.marital[member]
        pop.arrangement[member] = _arrangement(ties, marital, min(pop.size[home], 3))
        if home != INSTITUTION and _leads_unit(ties, pop.sex[member], marital):
            pop.ties[member] |= HEAD
            if pop.head[home] == NOBODY:
                pop.head[home], pop.kind[home] = member, _TYPE_OF_UNIT[ties]
            else:
                _add_unit(pop, member)


@kernel
def _share_ties(pop: Population, husband: int) -> None:
    """For a couple who live together."""
    wife = pop.spouse[husband]
    his, hers = pop.ties[husband], pop.ties[wife]
    shared = WITH_SPOUSE | (his | hers) & _WITH_CHILD
    pop.ties[husband] = his | shared | WITH_SPOUSES_PARENT * (hers & WITH_PARENT)
    pop.ties[wife] = hers | shared | WITH_SPOUSES_PARENT * (his & WITH_PARENT)


@kernel
def _arrangement(ties: int, marital: int, size: int) -> int:
    """`size` is the household's, and so 0 in an institution."""
    single, own, members = np.uint8(marital) != MARRIED, np.uint8(ties), np.uint8(size)
    found = np.uint8(codes.WITH_OTHERS)
    found = choose(
        _has(own, WITH_UNMARRIED_CHILD), np.uint8(codes.COUPLE_WITH_UNMARRIED_CHILD + single), found
    )
    found = choose(
        _has(own, WITH_MARRIED_CHILD), np.uint8(codes.COUPLE_WITH_MARRIED_CHILD + single), found
    )
    found = choose((members == 2) & _has(own, WITH_SPOUSE), np.uint8(codes.WITH_SPOUSE_ONLY), found)
    found = choose(members == 1, np.uint8(codes.ALONE), found)
    return choose(members == 0, np.uint8(codes.IN_INSTITUTION), found)


@kernel
def _has(ties: int, bits: int) -> bool:
    return np.uint8(ties) & np.uint8(bits) != 0


@kernel
def _leads_unit(ties: int, sex: int, marital: int) -> bool:
    only_a_child = (ties & (WITH_PARENT | _WITH_CHILD) == WITH_PARENT) & (marital != MARRIED)
    return not (only_a_child | ((ties & WITH_SPOUSE != 0) & (sex != MALE)))


@kernel
def _find_heads(pop: Population, leaders: Records) -> None:
    """Take each leader for a head, and then look again at the few whom another displaced."""
    pop.head[: pop.n_households][:] = NOBODY
    n = 0
    for i, leader in enumerate(leaders):
        prefetch(pop.head, pop.household[ahead(leaders, i, 6)])
        home = pop.household[leader]
        former = pop.head[home]
        pop.head[home], pop.kind[home] = leader, _TYPE_OF_UNIT[pop.ties[leader]]
        column(leaders)[n] = former
        n += former != NOBODY
    displaced = leaders[:n]
    for i, leader in enumerate(displaced):
        prefetch(pop.head, pop.household[ahead(displaced, i, 4)])
        head = wide(pop.head[pop.household[ahead(displaced, i, 2)]])
        for rival in (ahead(displaced, i, 4), head):
            prefetch(pop.spouse, rival)
            prefetch(pop.age, rival)
            prefetch(pop.ties, rival)
        _add_unit(pop, leader)


@kernel
def _add_unit(pop: Population, leader: int) -> None:
    """Count a further unit into a household that has a head."""
    home = pop.household[leader]
    head = wide(pop.head[home])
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
