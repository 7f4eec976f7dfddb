"""Who lives with whom, and the year's flows between living arrangements."""

from typing import Final

import numpy as np
from numpy.typing import NDArray

from inahsim.codes import ABROAD, AGE_LIMIT, FLOW_DESTINATIONS, FLOW_ORIGINS, OLD_AGE
from inahsim.population.compiler import kernel
from inahsim.population.records import FIRST_HOUSEHOLD, WITH_PARENT, Population
from inahsim.population.verbs import NO_FLOW

Tally = NDArray[np.int64]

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
    for i in range(len(ages)):
        sex, age = sexes[i], ages[i]
        living[sex, age, arrangements[i], np.uint8(levels[care[i]])] += 1
        members[sex, age, kinds[homes[i]]] += 1
        with_parent[sex, age] += ties[i] & WITH_PARENT
    # Counting the dead too and wiping them out is faster than testing for them.
    living[:, AGE_LIMIT:] = members[:, AGE_LIMIT:] = with_parent[:, AGE_LIMIT:] = 0


@kernel
def count_households(pop: Population, sizes: Tally, heads: Tally) -> None:
    largest = sizes.shape[1]
    for household in range(FIRST_HOUSEHOLD, pop.n_households):
        size, kind, head = pop.size[household], pop.kind[household], pop.head[household]
        if size > 0:
            sizes[kind, min(size, largest) - 1] += 1
            heads[pop.sex[head], pop.age[head], kind] += 1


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
    for i in range(len(ages)):
        alive, origin = ages[i] <= AGE_LIMIT, origins[i]
        gone = _TO_ABROAD if ages[i] == ABROAD else _TO_DEAD
        # Those who left before reaching 65 are in neither year's stock.
        was_old = (origin != NO_FLOW) & (origin != _TURNED_65)
        counted = ages[i] >= OLD_AGE if alive else was_old
        row = _FROM_ABROAD if origin == NO_FLOW else origin
        flows[row, arrangements[i] if alive else gone] += counted
