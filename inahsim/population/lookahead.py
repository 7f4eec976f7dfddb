"""Fetches the records that a loop over people will soon need. It changes nothing but speed.

A record that is not in the cache takes as long as some hundred instructions, but many can be on
their way at once.
"""

from typing import Final

import numpy as np

from inahsim.compiled.hints import prefetch
from inahsim.compiled.kernels import kernel, wide
from inahsim.compiled.structs import column
from inahsim.population.arrays import NOBODY, Population, Records

# Each link is asked for this many people before the one that leads on from it is read.
_AHEAD: Final = 6
# A pass over all records asks for those this far on.
STREAM: Final = 256
# What so many people's events need still fits the cache.
GROUP: Final = 128
_USUAL_SIBLINGS: Final = 3


@kernel
def ahead(people: Records, i: int, links: int) -> int:
    """The person whose records should be fetched now, if so many links remain to be followed."""
    return wide(column(people)[min(i + links * _AHEAD, len(people) - 1)])


@kernel
def fetch_cell(pop: Population, person: int) -> None:
    prefetch(pop.sex, person)
    prefetch(pop.age, person)
    prefetch(pop.care, person)


@kernel
def fetch_member(pop: Population, person: int) -> None:
    """What classifying a household needs."""
    prefetch(pop.household, person)
    prefetch(pop.spouse, person)
    prefetch(pop.sex, person)
    prefetch(pop.ties, person)


@kernel
def fetch_head(pop: Population, person: int) -> None:
    """Where the head and the type of a person's household are noted."""
    prefetch(pop.head, pop.household[person])
    prefetch(pop.kind, pop.household[person])


@kernel
def fetch_households(pop: Population, first: int) -> None:
    """For a pass that reads the households of 64 records at a time."""
    for line in range(0, 64, 16):
        prefetch(pop.household, first + 4 * STREAM + line)


@kernel
def fetch_status(pop: Population, person: int) -> None:
    """What a change of marital status needs."""
    prefetch(pop.household, person)
    prefetch(pop.spouse, person)
    prefetch(pop.age, person)
    prefetch(pop.sex, person)
    prefetch(pop.marital, person)
    prefetch(pop.parity, person)


@kernel
def fetch_home(pop: Population, people: Records, i: int) -> None:
    """For `people[i]` and after: what leaving their household needs."""
    person = ahead(people, i, 4)
    prefetch(pop.household, person)
    prefetch(pop.next_member, person)
    prefetch(pop.age, person)
    person = ahead(people, i, 2)
    prefetch(pop.first_member, pop.household[person])
    prefetch(pop.next_member, pop.next_member[person])
    prefetch(pop.next_member, pop.previous_member[person])


@kernel
def fetch_spouses(pop: Population, people: Records, i: int) -> None:
    """The status of both."""
    fetch_status(pop, ahead(people, i, 4))
    fetch_status(pop, pop.spouse[ahead(people, i, 2)])


@kernel
def fetch_marriage(pop: Population, wives: Records, i: int) -> None:
    """What a birth needs."""
    wife = ahead(wives, i, 6)
    prefetch(pop.household, wife)
    prefetch(pop.couple, wife)
    wife = ahead(wives, i, 4)
    prefetch(pop.first_member, pop.household[wife])
    prefetch(pop.wife, pop.couple[wife])
    prefetch(pop.first_child, pop.couple[wife])
    prefetch(pop.next_member, pop.first_member[pop.household[ahead(wives, i, 2)]])


@kernel
def fetch_parents(pop: Population, people: Records, i: int) -> None:
    """Where they and their parents live."""
    _fetch_parents_of(pop, ahead(people, i, 4), ahead(people, i, 2))


@kernel
def _fetch_parents_of(pop: Population, later: int, sooner: int) -> None:
    """The first link for one person, and the second for one whose first has had time to come."""
    prefetch(pop.household, later)
    prefetch(pop.father, later)
    prefetch(pop.household, pop.father[sooner])
    prefetch(pop.household, pop.mother[sooner])


@kernel
def fetch_parental_home(pop: Population, people: Records, i: int) -> None:
    fetch_parents(pop, people, i)
    prefetch(pop.size, pop.household[pop.mother[ahead(people, i, 1)]])


@kernel
def fetch_couples_parents(pop: Population, people: Records, i: int) -> None:
    """As `fetch_parents`, for their spouses too."""
    fetch_parents(pop, people, i)
    prefetch(pop.spouse, ahead(people, i, 4))
    _fetch_parents_of(pop, pop.spouse[ahead(people, i, 3)], pop.spouse[ahead(people, i, 2)])


@kernel
def fetch_host(pop: Population, hosts: Records, i: int) -> None:
    """Where their parents and parents-in-law live, and whom a newcomer is linked to."""
    fetch_couples_parents(pop, hosts, i)
    prefetch(pop.next_member, pop.first_member[pop.household[ahead(hosts, i, 1)]])


@kernel
def fetch_separation(pop: Population, wives: Records, i: int) -> None:
    """Both spouses, all who live with them, and the homes of their parents."""
    if i % GROUP == 0:
        fetch_members(pop, wives[i : i + GROUP])
    fetch_spouses(pop, wives, i)
    fetch_couples_parents(pop, wives, i)
    for person in (ahead(wives, i, 1), wide(pop.spouse[ahead(wives, i, 1)])):
        prefetch(pop.key, person)
        prefetch(pop.size, pop.household[pop.mother[person]])


@kernel
def fetch_ancestors(pop: Population, people: Records, i: int) -> None:
    _fetch_origin(pop, ahead(people, i, 4))
    person = ahead(people, i, 2)
    _fetch_origin(pop, pop.father[person])
    _fetch_origin(pop, pop.mother[person])


@kernel
def _fetch_origin(pop: Population, person: int) -> None:
    prefetch(pop.father, person)
    prefetch(pop.parents, person)


@kernel
def fetch_members(pop: Population, people: Records) -> None:
    """Everyone who lives with any of a GROUP of people: each home's first, then its second..."""
    members, n = column(np.empty(len(people), np.uint32)), len(people)
    for i, person in enumerate(people):
        members[i] = pop.first_member[pop.household[person]]
    while n > 0:
        for i in range(n):
            prefetch(pop.next_member, members[i])
            prefetch(pop.household, members[i])
            prefetch(pop.father, members[i])
            prefetch(pop.age, members[i])
            prefetch(pop.marital, members[i])
        left = 0
        for i in range(n):
            members[left] = pop.next_member[members[i]]
            left += members[left] != NOBODY
        n = left


@kernel
def fetch_siblings(pop: Population, people: Records) -> None:
    """The children of the latest marriages of the mothers of a GROUP of people."""
    siblings = column(np.empty(len(people), np.uint32))
    for person in people:
        prefetch(pop.couple, pop.father[person])
        prefetch(pop.couple, pop.mother[person])
    for i, person in enumerate(people):
        siblings[i] = pop.first_child[pop.couple[pop.mother[person]]]
    for _ in range(_USUAL_SIBLINGS):
        for i, sibling in enumerate(siblings):
            prefetch(pop.sex, sibling)
            prefetch(pop.age, sibling)
            prefetch(pop.parents, sibling)
            siblings[i] = pop.next_sibling[sibling]
