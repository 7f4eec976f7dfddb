"""Reclaim dead records, and store each household's members and couples side by side.

The dead stay while they link living kin, out to grandchildren, cousins, nephews and nieces. No
event looks further than that, so a result does not depend on when records were reclaimed.
"""

from typing import Any, Final

import numpy as np
from numpy.typing import NDArray

from inahsim.codes import AGE_LIMIT, MARRIED
from inahsim.population.compiler import kernel
from inahsim.population.records import (
    COUPLE_COLUMNS,
    FIRST_HOUSEHOLD,
    HOUSEHOLD_COLUMNS,
    INSTITUTION,
    NO_COUPLE,
    NOBODY,
    PERSON_COLUMNS,
    Population,
    Records,
    room_for,
)

Flags = NDArray[np.bool_]

# Scans pass over those who died since the last compaction; this many for each living person is
# about where that waste outweighs the work of compacting.
_WASTE: Final = 0.2

# The columns that hold record numbers, by the kind of record that they point to.
PERSON_LINKS: Final = (
    *("next_sibling", "next_member", "husband", "wife", "first_child", "first_member", "head"),
)
COUPLE_LINKS: Final = ("parents", "couple", "husband_earlier", "wife_earlier")


def compact_if_due(pop: Population) -> None:
    living = pop.living
    if pop.n_people - pop.first_living - living > _WASTE * living:
        compact(pop)


def compact(pop: Population) -> None:
    keep_person, keep_couple = _choose(pop)
    _close_chains(pop, keep_person, keep_couple)
    households = _order_households(pop)
    people, first_living = _order_people(pop, keep_person, households)
    couples = _order_couples(pop, keep_couple, people)
    del keep_person, keep_couple
    renumber(pop, people, couples, households)
    pop.first_living = first_living


def renumber(pop: Population, people: Records, couples: Records, households: Records) -> None:
    """Keep the listed records, in that order. Links to any other become "none"."""
    new_numbers = dict.fromkeys(PERSON_LINKS, _invert(people, pop.n_people))
    new_numbers |= dict.fromkeys(COUPLE_LINKS, _invert(couples, pop.n_couples))
    new_numbers["household"] = _invert(households, pop.n_households)
    for columns, order in (
        (PERSON_COLUMNS, people),
        (COUPLE_COLUMNS, couples),
        (HOUSEHOLD_COLUMNS, households),
    ):
        # One column at a time, so that the population is never in memory twice.
        for name in columns:
            column = _gathered(getattr(pop, name), order)
            if name in new_numbers:
                _gather(new_numbers[name], column[: len(order)], column)
            setattr(pop, name, column)
    pop.attributes = {name: _gathered(column, people) for name, column in pop.attributes.items()}
    pop.n_people, pop.n_couples, pop.n_households = len(people), len(couples), len(households)


def _gathered(column: NDArray[Any], order: Records) -> NDArray[Any]:
    result = np.zeros(room_for(len(order)), column.dtype)
    plain = f"u{column.itemsize}"
    _gather(column.view(plain), order, result.view(plain))
    return result


@kernel
def _gather(values: NDArray[Any], order: Records, result: NDArray[Any]) -> None:
    for i in range(len(order)):
        result[i] = values[order[i]]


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
        keep_person[husband[couple]] |= keep_couple[couple] & (
            (pop.husband_earlier[couple] != NO_COUPLE) | (pop.couple[husband[couple]] != couple)
        )
        keep_person[wife[couple]] |= keep_couple[couple] & (
            (pop.wife_earlier[couple] != NO_COUPLE) | (pop.couple[wife[couple]] != couple)
        )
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
            if not keep_couple[pop.couple[person]]:
                earlier = hers if pop.sex[person] else his
                pop.couple[person] = _next_kept(pop.couple[person], earlier, keep_couple)
    for couple in range(1, pop.n_couples):
        if keep_couple[couple]:
            pop.first_child[couple] = _next_kept(pop.first_child[couple], siblings, keep_person)
            his[couple] = _next_kept(his[couple], his, keep_couple)
            hers[couple] = _next_kept(hers[couple], hers, keep_couple)


@kernel
def _order_households(pop: Population) -> Records:
    order, n = np.empty(pop.n_households + 1, np.uint32), 0
    for household in range(pop.n_households):
        order[n] = household
        n += (household < FIRST_HOUSEHOLD) | (pop.size[household] > 0)
    return order[:n]


@kernel
def _order_people(pop: Population, keep: Flags, households: Records) -> tuple[Records, int]:
    """The dead first, so that scans skip them; then each household; then institutions."""
    order, n = np.empty(pop.n_people + 1, np.uint32), 0
    age, homes = pop.age, pop.household
    for person in range(pop.n_people):
        order[n] = person
        n += keep[person] & (age[person] > AGE_LIMIT)
    first_living = n
    place = np.empty(pop.n_households, np.uint32)
    for household in households:
        place[household] = n
        n += pop.size[household]
    place[INSTITUTION] = n
    for person in range(pop.first_living, pop.n_people):
        if age[person] <= AGE_LIMIT:
            order[place[homes[person]]] = person
            place[homes[person]] += 1
    return order[: place[INSTITUTION]], first_living


@kernel
def _order_couples(pop: Population, keep: Flags, people: Records) -> Records:
    """In the order of the first person who points to each. Uses up `keep`."""
    order, n = np.empty(pop.n_couples + 1, np.uint32), 0
    for person in people:
        for couple in (pop.parents[person], pop.couple[person]):
            order[n] = couple
            n += keep[couple]
            keep[couple] = False
    return order[:n]
