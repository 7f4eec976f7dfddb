"""Reclaim dead records, and store the living from the oldest to the youngest.

Newborns keep that order, which puts those at risk of an event side by side. It is only for speed.

The dead stay while they link living kin, out to grandchildren, cousins, nephews and nieces. No
event looks further than that, so a result does not depend on when records were reclaimed.
"""

import math
from typing import Any, Final

import numpy as np
from numpy.typing import NDArray

from inahsim.codes import AGE_LIMIT, MARRIED
from inahsim.compiled.kernels import kernel
from inahsim.population.arrays import (
    COLUMNS,
    FIRST_HOUSEHOLD,
    LAYOUT,
    LINKS,
    NO_COUPLE,
    NOBODY,
    Population,
    Records,
)
from inahsim.population.picking import new_list

Flags = NDArray[np.bool_]

# Those who died since the last compaction slow the scans and take memory. It is due at this many
# for each living person, unless too few years are left to repay it: it costs so many years' scans.
_WASTE: Final = 0.5
_COST_IN_YEARS: Final = 12
# Arrays this much longer than their records are exchanged for shorter ones.
_MOST_ROOM: Final = 1.7


def compact_if_due(pop: Population, years_left: float = math.inf) -> None:
    living = pop.living
    waste = max(pop.removed, pop.n_people - pop.first_living - living)
    if waste > _WASTE * living and waste * years_left > _COST_IN_YEARS * living:
        compact(pop)


def compact(pop: Population) -> None:
    keep_person, keep_couple = _choose(pop)
    _close_chains(pop, keep_person, keep_couple)
    people, first_living = _order_people(pop, keep_person)
    couples = np.flatnonzero(keep_couple).astype(np.uint32)
    households = order_households(pop, people)
    del keep_person, keep_couple
    renumber(pop, people, couples, households)
    pop.first_living = first_living
    if pop.room("n_people") > _MOST_ROOM * pop.n_people + 1000:
        pop.resize({counter: getattr(pop, counter) for counter in LAYOUT})


def renumber(pop: Population, people: Records, couples: Records, households: Records) -> None:
    """Keep the listed records, in that order. Links to any other become "none"."""
    pop.renumberings += 1
    pop.n_vacant = pop.removed = 0
    orders = dict(zip(LAYOUT, (people, couples, households), strict=True))
    new_numbers = {kind: _invert(order, getattr(pop, kind)) for kind, order in orders.items()}
    # One column at a time passes through this, so that the population is never in memory twice.
    scratch = np.empty(max(map(len, orders.values())), np.uint64)
    for counter, order in orders.items():
        columns = {name: pop.arrays[name] for name in COLUMNS[counter]}
        if counter == "n_people":
            columns |= {f"attribute/{name}": column for name, column in pop.attributes.items()}
        for name, column in columns.items():
            plain = np.dtype(f"u{column.itemsize}")
            used, moved = column[: getattr(pop, counter)].view(plain), scratch.view(plain)
            if name in LINKS:
                _reorder_links(used, order, new_numbers[LINKS[name]], moved)
            else:
                _reorder(used, order, moved)
        setattr(pop, counter, len(order))


@kernel
def _reorder(column: NDArray[Any], order: Records, scratch: NDArray[Any]) -> None:
    for i in range(len(order)):
        scratch[i] = column[order[i]]
    for i in range(len(order)):
        column[i] = scratch[i]
    column[len(order) :] = 0


@kernel
def _reorder_links(column: Records, order: Records, new_number: Records, scratch: Records) -> None:
    for i in range(len(order)):
        scratch[i] = column[order[i]]
    for i in range(len(order)):
        column[i] = new_number[scratch[i]]
    column[len(order) :] = 0


@kernel
def _invert(order: Records, records: int) -> Records:
    new_number = np.zeros(records, np.uint32)
    for i in range(len(order)):
        new_number[order[i]] = i
    return new_number


@kernel
def _choose(pop: Population) -> tuple[Flags, Flags]:
    keep_person = np.zeros(pop.n_people, np.bool_)
    keep_couple = np.zeros(pop.n_couples, np.bool_)
    age, parents, husband, wife = pop.age, pop.parents, pop.husband, pop.wife
    for person in range(pop.first_living, pop.n_people):
        alive = age[person] <= AGE_LIMIT
        keep_person[person] = alive
        keep_couple[parents[person]] |= alive
        keep_couple[pop.couple[person]] |= pop.marital[person] == MARRIED
    for couple in range(pop.n_couples):
        keep_person[husband[couple]] |= keep_couple[couple]
        keep_person[wife[couple]] |= keep_couple[couple]
    # The grandparents' couple links cousins; the grandparents themselves link only half-cousins.
    for person in range(pop.n_people):
        keep_couple[parents[person]] |= keep_person[person]
    for couple in range(pop.n_couples):
        his, hers = pop.husband_earlier[couple], pop.wife_earlier[couple]
        for partner, earlier in ((husband[couple], his), (wife[couple], hers)):
            if keep_couple[couple] & ~keep_person[partner]:
                keep_person[partner] = earlier != NO_COUPLE or pop.couple[partner] != couple
    keep_person[NOBODY] = keep_couple[NO_COUPLE] = True
    return keep_person, keep_couple


@kernel
def _next_kept(record: int, following: Records, keep: Flags) -> int:
    while not keep[record]:
        record = following[record]
    return record


@kernel
def _close_chains(pop: Population, keep_person: Flags, keep_couple: Flags) -> None:
    """Lead each chain past the records that go."""
    siblings, his, hers = pop.next_sibling, pop.husband_earlier, pop.wife_earlier
    for person in range(1, pop.n_people):
        if keep_person[person]:
            in_chain = keep_couple[pop.parents[person]]
            siblings[person] = _next_kept(siblings[person], siblings, keep_person) * in_chain
            if not in_chain:
                pop.father[person] = pop.mother[person] = NOBODY
            if not keep_couple[pop.couple[person]]:
                earlier = hers if pop.sex[person] else his
                pop.couple[person] = _next_kept(pop.couple[person], earlier, keep_couple)
    for couple in range(1, pop.n_couples):
        if keep_couple[couple]:
            pop.first_child[couple] = _next_kept(pop.first_child[couple], siblings, keep_person)
            his[couple] = _next_kept(his[couple], his, keep_couple)
            hers[couple] = _next_kept(hers[couple], hers, keep_couple)


@kernel
def _order_people(pop: Population, keep: Flags) -> tuple[Records, int]:
    """The dead first, so that scans skip them; then each cohort's men, and its women."""
    order, n = new_list(pop.n_people), 0
    for person in range(pop.n_people):
        order[n] = person
        n += keep[person] & (pop.age[person] > AGE_LIMIT)
    first_living, place = n, np.empty((AGE_LIMIT + 1, 2), np.int64)
    for age in range(AGE_LIMIT, -1, -1):
        for sex in range(2):
            place[age, sex] = n
            for status in range(len(pop.by_marital)):
                n += pop.by_marital[status, sex, age]
    for person in range(pop.first_living, pop.n_people):
        if pop.age[person] <= AGE_LIMIT:
            order[place[pop.age[person], pop.sex[person]]] = person
            place[pop.age[person], pop.sex[person]] += 1
    return order[:n], first_living


@kernel
def order_households(pop: Population, people: Records) -> Records:
    """Those with members, in the order of the first of these people who lives in each."""
    order, n = np.empty(pop.n_households + 1, np.uint32), FIRST_HOUSEHOLD
    placed = np.zeros(pop.n_households, np.bool_)
    order[:n], placed[:n] = np.arange(n), True
    for person in people:
        order[n] = pop.household[person]
        n += not placed[pop.household[person]]
        placed[pop.household[person]] = True
    return order[:n]
