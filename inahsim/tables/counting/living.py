"""Who lives with whom, and the year's flows between living arrangements."""

from typing import Final

import numpy as np
from numpy.typing import NDArray

from inahsim.codes import (
    ABROAD,
    AGE_LIMIT,
    AGE_SLOTS,
    ARRANGEMENTS,
    CARE_LEVELS,
    FLOW_DESTINATIONS,
    FLOW_ORIGINS,
    OLD_AGE,
)
from inahsim.population.compiler import kernel, wide
from inahsim.population.records import WITH_PARENT, Population
from inahsim.population.verbs import NO_FLOW

Tally = NDArray[np.int64]

_ARRANGEMENTS: Final = len(ARRANGEMENTS)
_TURNED_65: Final = FLOW_ORIGINS.index("turned_65")
_FROM_ABROAD: Final = FLOW_ORIGINS.index("abroad")
_TO_DEAD: Final = FLOW_DESTINATIONS.index("dead")
_TO_ABROAD: Final = FLOW_DESTINATIONS.index("abroad")


@kernel
def count_people(
    pop: Population, levels: Tally, living: Tally, members: Tally, with_parent: Tally
) -> None:
    scanned = slice(pop.first_living, pop.n_people)
    sexes, ages = pop.sex[scanned].view(np.uint8), pop.age[scanned].view(np.uint8)
    arrangements, care = pop.arrangement[scanned].view(np.uint8), pop.care[scanned]
    homes, ties, kinds = pop.household[scanned], pop.ties[scanned], pop.kind.view(np.uint8)
    level_of = levels.astype(np.uint8)
    # Narrow counters stay in the cache. Counting the dead too is faster than testing for them.
    by_care = np.zeros((2, AGE_SLOTS, _ARRANGEMENTS, CARE_LEVELS), np.uint32)
    by_home = np.zeros((2, AGE_SLOTS, 2, 8), np.uint32)
    for i in range(len(ages)):
        sex, age = sexes[i], ages[i]
        by_care[sex, age, arrangements[i], level_of[care[i]]] += 1
        by_home[sex, age, np.uint8(ties[i] & WITH_PARENT), kinds[homes[i]]] += 1
    for sex in range(2):
        for age in range(AGE_LIMIT):
            for arrangement in range(_ARRANGEMENTS):
                for level in range(CARE_LEVELS):
                    living[sex, age, arrangement, level] = by_care[sex, age, arrangement, level]
            for kind in range(members.shape[2]):
                members[sex, age, kind] = by_home[sex, age, 0, kind] + by_home[sex, age, 1, kind]
                with_parent[sex, age] += by_home[sex, age, 1, kind]


@kernel
def count_households(pop: Population, sizes: Tally, heads: Tally) -> None:
    largest = sizes.shape[1]
    by_size, by_head = np.zeros((8, largest + 1), np.uint32), np.zeros((2, AGE_SLOTS, 8), np.uint32)
    kinds, sexes, ages = pop.kind.view(np.uint8), pop.sex.view(np.uint8), pop.age.view(np.uint8)
    # Empty records have a kind of their own, which is left out afterwards.
    for household in range(np.uint64(pop.n_households)):
        kind, head = kinds[household], pop.head[household]
        by_size[kind, np.uint32(min(pop.size[household], largest))] += 1
        by_head[sexes[head], ages[head], kind] += 1
    for kind in range(len(sizes)):
        for size in range(largest):
            sizes[kind, size] = by_size[kind, size + 1]
        for sex in range(2):
            for age in range(AGE_LIMIT):
                heads[sex, age, kind] = by_head[sex, age, kind]


@kernel
def open_flows(pop: Population) -> None:
    """Note where everyone stands before a step whose flows are wanted."""
    scanned = slice(pop.first_living, pop.n_people)
    ages, arrangements, origins = (
        pop.age[scanned],
        pop.arrangement[scanned],
        pop.flow_origin[scanned],
    )
    for i in range(len(ages)):
        origin = arrangements[i] if OLD_AGE <= ages[i] <= AGE_LIMIT else NO_FLOW
        origins[i] = _TURNED_65 if ages[i] == OLD_AGE - 1 else origin


@kernel
def count_flows(pop: Population, flows: Tally) -> None:
    scanned = slice(pop.first_living, pop.n_people)
    ages, arrangements, origins = (
        pop.age[scanned],
        pop.arrangement[scanned],
        pop.flow_origin[scanned],
    )
    # The cells are worked out first, many at a time; the last takes those who are not counted.
    columns = np.uint8(flows.shape[1])
    cells, uncounted = np.empty(len(ages), np.uint8), np.uint8(flows.size)
    for i in range(len(ages)):
        age, origin = ages[i], origins[i]
        row = _FROM_ABROAD if origin == NO_FLOW else origin
        column = arrangements[i] if age <= AGE_LIMIT else _TO_ABROAD if age == ABROAD else _TO_DEAD
        # Those who left before reaching 65 are in neither year's stock.
        was_old = (origin != NO_FLOW) & (origin != _TURNED_65)
        counted = age >= OLD_AGE if age <= AGE_LIMIT else was_old
        cells[i] = row * columns + column if counted else uncounted
    # Neighbours often share a cell, so they take turns among several counters.
    counters = np.zeros((4, 256), np.uint32)
    for i in range(len(cells)):
        counters[i & 3, cells[i]] += 1
    for cell in range(flows.size):
        flows[cell // columns, cell % columns] += wide(counters[:, cell].sum())
