"""Parents per person and kin of the old, counted by passes over the records, not chain walks."""

from typing import Final

import numpy as np
from numpy.typing import NDArray

from inahsim.codes import (
    ABROAD,
    AGE_LIMIT,
    CARE_LEVELS,
    MARRIED,
    OLD_AGE,
    PARENT_UNIT,
)
from inahsim.compiled.hints import prefetch
from inahsim.compiled.kernels import kernel
from inahsim.compiled.lanes import LANES, at_most, count_bits, equal, sharing_bits
from inahsim.compiled.structs import column
from inahsim.counting.children import Children
from inahsim.counting.relatives import count_siblings, has_further_kin
from inahsim.population.arrays import NO_COUPLE, NOBODY, STRETCH, Population, Records
from inahsim.population.lookahead import STREAM, ahead
from inahsim.population.picking import (
    SPARE,
    aged_from,
    before,
    collect,
    living,
    new_list,
    next_cohort,
)
from inahsim.population.regions import region_of

Tally = NDArray[np.int64]
Numbers = NDArray[np.uint16]
Bytes = NDArray[np.uint8]

_KNOWN, _FATHERS, _MOTHERS, _WEIGHTED = range(4)
_CHILDREN, _GRANDCHILDREN, _SIBLINGS, _NO_CLOSE_KIN = range(1, 5)
_NO_CHILD, _NO_CHILD_OR_SPOUSE, _NO_THIRD_DEGREE_KIN = range(5, 8)
KIN_COUNTS: Final = 8

# All that a parent means to a child fits a byte: the number of living children times 4, plus the
# care level. Two codes that no living parent has stand for the dead and the unknown.
_UNKNOWN_PARENT, _DEAD_PARENT = range(2)
_MOST_CHILDREN: Final = 63


def count_kin(
    pop: Population, counted: Children, levels: Tally, parents: Tally, kin: Tally
) -> None:
    """`kin` is by [sex, age, region or the nation, count]."""
    grandchildren = _count_parents(pop, counted, levels, parents)
    _count_kin_of_old(pop, counted.of_couple, counted.of_person, grandchildren, kin)


@kernel
def _count_parents(pop: Population, counted: Children, levels: Tally, parents: Tally) -> Numbers:
    """Returns everyone's number of grandchildren."""
    children, grandchildren = counted.of_person, column(np.zeros(pop.n_people, np.uint16))
    _visit_parents(pop, _parent_codes(pop, levels, children), children, grandchildren, parents)
    return grandchildren


@kernel
def _parent_codes(pop: Population, levels: Tally, children: Numbers) -> Bytes:
    codes, ages, care = column(np.zeros(pop.n_people, np.uint8)), pop.age, pop.care
    for state in range(1, len(levels)):
        own, level = np.uint8(state), np.uint8(levels[state])
        for person in range(pop.first_living, pop.n_people):
            codes[person] |= level if care[person] == own else 0
    for person in range(pop.n_people):
        code = min(max(children[person], 1), _MOST_CHILDREN) * CARE_LEVELS + codes[person]
        gone = _UNKNOWN_PARENT if ages[person] == ABROAD else _DEAD_PARENT
        codes[person] = code if ages[person] <= AGE_LIMIT else gone
    codes[NOBODY] = _UNKNOWN_PARENT
    return codes


@kernel
def _visit_parents(
    pop: Population, codes: Bytes, children: Numbers, grandchildren: Numbers, parents: Tally
) -> None:
    """Count everyone's shares of their parents, and the grandchildren of the living."""
    first_living = pop.first_living
    for person in range(first_living):
        prefetch(pop.father, person + 2 * STREAM)
        if max(pop.father[person], pop.mother[person]) >= first_living:
            _pass_up(pop, person, children, grandchildren)
    his, hers = column(np.empty(STRETCH, np.uint8)), column(np.empty(STRETCH, np.uint8))
    between, middle = column(np.empty(STRETCH, np.uint8)), new_list(STRETCH + SPARE)
    shares = np.zeros(_MOST_CHILDREN + 1, np.int64)
    for n in range(1, len(shares)):
        # It is exact for up to 16 children, and even, so that halves of it add up in any order.
        shares[n] = PARENT_UNIT // (2 * n) * 2
    for start in range(first_living, pop.n_people, STRETCH):
        for i in range(STRETCH):
            prefetch(pop.father, start + i + STREAM)
            his[i], hers[i] = codes[pop.father[start + i]], codes[pop.mother[start + i]]
        for i in range(min(STRETCH, pop.n_people - start)):
            between[i] = (children[start + i] > 0) & (max(his[i], hers[i]) >= CARE_LEVELS)
        n = 0
        for i in range(0, STRETCH, LANES):
            first = start + i
            n = collect(equal(between, i, 1) & before(pop.n_people, first), first, middle, n)
            unknown = equal(his, i, _UNKNOWN_PARENT) | equal(hers, i, _UNKNOWN_PARENT)
            left = living(pop, first) & ~unknown
            while left:
                _, age, cohort = next_cohort(pop, first, left)
                left &= ~cohort
                fathers, mothers = _shares(his, i, cohort, shares), _shares(hers, i, cohort, shares)
                column(parents)[age, _KNOWN] += count_bits(cohort)
                column(parents)[age, _FATHERS] += fathers[0]
                column(parents)[age, _MOTHERS] += mothers[0]
                column(parents)[age, _WEIGHTED] += fathers[1] + mothers[1]
        for k in range(n):
            _pass_up(pop, middle[k], children, grandchildren)


@kernel
def _pass_up(pop: Population, person: int, children: Numbers, grandchildren: Numbers) -> None:
    grandchildren[pop.father[person]] += children[person]
    grandchildren[pop.mother[person]] += children[person]


@kernel
def _shares(codes: Bytes, first: int, among: np.uint64, shares: Tally) -> tuple[int, int]:
    """The sum of some people's shares of one parent each; and that sum weighted by care."""
    left = among & ~at_most(codes, first, CARE_LEVELS - 1)
    # A parent at level 2 counts for a half more, and one at level 3 for another half.
    needy = sharing_bits(codes, first, 2)
    neediest = needy & sharing_bits(codes, first, 1)
    plain = weighted = children = 0
    while left:
        children += 1
        found = left & at_most(codes, first, children * CARE_LEVELS + CARE_LEVELS - 1)
        left &= ~found
        halves = 2 * count_bits(found) + count_bits(found & needy) + count_bits(found & neediest)
        plain += column(shares)[children] * count_bits(found)
        weighted += column(shares)[children] * halves >> 1
    return plain, weighted


@kernel
def _count_kin_of_old(
    pop: Population, brood: Numbers, children: Numbers, grandchildren: Numbers, kin: Tally
) -> None:
    old = aged_from(pop, OLD_AGE)
    lonely, n = new_list(len(old)), 0
    for i, person in enumerate(old):
        prefetch(pop.father, person + STREAM)
        prefetch(pop.parents, person + STREAM)
        later = ahead(old, i, 6)
        prefetch(brood, pop.parents[later])
        prefetch(children, pop.father[later])
        prefetch(children, pop.mother[later])
        couple, sex, age = pop.parents[person], pop.sex[person], pop.age[person]
        if couple != NO_COUPLE:
            siblings = count_siblings(pop, person, brood, children)
            single = pop.marital[person] != MARRIED
            cell, region = column(kin), region_of(pop, person)
            cell[sex, age, region, _KNOWN] += 1
            cell[sex, age, region, _CHILDREN] += children[person]
            cell[sex, age, region, _GRANDCHILDREN] += grandchildren[person]
            cell[sex, age, region, _SIBLINGS] += siblings
            cell[sex, age, region, _NO_CLOSE_KIN] += single & (children[person] + siblings == 0)
            cell[sex, age, region, _NO_CHILD] += children[person] == 0
            cell[sex, age, region, _NO_CHILD_OR_SPOUSE] += single & (children[person] == 0)
            lonely[n] = person
            n += single & (children[person] + siblings == 0)
    _count_without_further_kin(pop, lonely[:n], brood, children, kin)


@kernel
def _count_without_further_kin(
    pop: Population, lonely: Records, brood: Numbers, children: Numbers, kin: Tally
) -> None:
    for i, person in enumerate(lonely):
        prefetch(pop.parents, ahead(lonely, i, 12))
        prefetch(pop.first_child, pop.parents[ahead(lonely, i, 8)])
        sibling = pop.first_child[pop.parents[ahead(lonely, i, 4)]]
        prefetch(pop.next_sibling, sibling)
        prefetch(children, sibling)
        if not has_further_kin(pop, person, brood, children):
            kin[pop.sex[person], pop.age[person], region_of(pop, person), _NO_THIRD_DEGREE_KIN] += 1
