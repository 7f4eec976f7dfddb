"""Who lives with whom, and the year's flows between living arrangements."""

from collections.abc import Mapping
from typing import Final

import numpy as np
from numpy.typing import NDArray

from inahsim.codes import (
    ABROAD,
    AGE_LIMIT,
    AGE_SLOTS,
    ARRANGEMENTS,
    CARE_LEVELS,
    DEAD,
    FLOW_DESTINATIONS,
    FLOW_ORIGINS,
    HOUSEHOLD_TYPES,
    OLD_AGE,
)
from inahsim.compiled.kernels import kernel
from inahsim.compiled.lanes import LANES, at_most, count_bits, equal, sharing_bits
from inahsim.compiled.structs import Array, Struct, column
from inahsim.population.arrays import HEAD, WITH_PARENT, Population
from inahsim.population.lookahead import fetch_households
from inahsim.population.picking import before, living, next_cohort, word_starts
from inahsim.population.verbs import NO_FLOW

Tally = NDArray[np.int64]
Bytes = NDArray[np.uint8]

# Households of this size and above are counted together.
LARGE: Final = 7

_TYPES: Final = len(HOUSEHOLD_TYPES)
_ORIGINS: Final = len(FLOW_ORIGINS)
_ARRANGEMENTS: Final = len(ARRANGEMENTS)
_TURNED_65: Final = FLOW_ORIGINS.index("turned_65")
_FROM_ABROAD: Final = FLOW_ORIGINS.index("abroad")
_TO_DEAD: Final = FLOW_DESTINATIONS.index("dead")
_TO_ABROAD: Final = FLOW_DESTINATIONS.index("abroad")


class Homes(Struct):
    """One year's part of each of these counts."""

    living = Array(np.int64, rows=(AGE_SLOTS, _ARRANGEMENTS, CARE_LEVELS))
    members = Array(np.int64, rows=(AGE_SLOTS, _TYPES + 1))
    with_parent = Array(np.int64, rows=(AGE_SLOTS,))
    household_sizes = Array(np.int64, rows=(LARGE,))
    heads = Array(np.int64, rows=(AGE_SLOTS, _TYPES))

    def __init__(self, counts: Mapping[str, Tally]) -> None:
        super().__init__()
        for name in self.fields:
            setattr(self, name, counts[name])


@kernel
def note_households(pop: Population) -> Bytes:
    """Each one's type and size in one byte, of which far more fit the cache."""
    notes = column(np.empty(pop.n_households, np.uint8))
    for home in range(pop.n_households):
        notes[home] = pop.kind[home] * (LARGE + 1) + min(pop.size[home], LARGE)
    return notes


@kernel
def count_homes(pop: Population, levels: Tally, tables: Homes) -> None:
    """Counts 64 people at a time. Nearly always they are of one sex and age."""
    kinds, sizes = column(np.empty(LANES, np.uint8)), column(np.empty(LANES, np.uint8))
    notes = note_households(pop)
    for first in word_starts(pop):
        fetch_households(pop, first)
        for i in range(LANES):
            sizes[i] = notes[pop.household[first + i]]
        for i in range(LANES):
            kinds[i], sizes[i] = divmod(sizes[i], np.uint8(LARGE + 1))
        left = living(pop, first)
        _count_sizes(sizes, kinds, left & sharing_bits(pop.ties, first, HEAD), tables)
        while left:
            sex, age, cohort = next_cohort(pop, first, left)
            left &= ~cohort
            _count_types(pop, kinds, first, cohort, sex, age, tables)
            for state in range(len(levels) if age >= OLD_AGE else 1):
                in_state = cohort & equal(pop.care, first, state)
                for arrangement in range(_ARRANGEMENTS):
                    people = count_bits(in_state & equal(pop.arrangement, first, arrangement))
                    tables.living[sex, age, arrangement, levels[state]] += people


@kernel
def _count_sizes(sizes: Bytes, kinds: Bytes, heads: np.uint64, tables: Homes) -> None:
    for kind in range(_TYPES):
        of_kind = heads & equal(kinds, 0, kind)
        for size in range(LARGE):
            households = count_bits(of_kind & equal(sizes, 0, size + 1))
            tables.household_sizes[kind, size] += households


@kernel
def _count_types(
    pop: Population, kinds: Bytes, first: int, cohort: np.uint64, sex: int, age: int, tables: Homes
) -> None:
    children = cohort & sharing_bits(pop.ties, first, WITH_PARENT)
    tables.with_parent[sex, age] += count_bits(children)
    heads = cohort & sharing_bits(pop.ties, first, HEAD)
    for kind in range(_TYPES + 1):
        of_kind = equal(kinds, 0, kind)
        tables.members[sex, age, kind] += count_bits(cohort & of_kind)
        if kind < _TYPES:
            tables.heads[sex, age, kind] += count_bits(heads & of_kind)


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
        age, arrangement = ages[i], arrangements[i]
        origin = arrangement if (age >= OLD_AGE) & (age <= AGE_LIMIT) else NO_FLOW
        origins[i] = _TURNED_65 if age == OLD_AGE - 1 else origin


@kernel
def count_flows(pop: Population, flows: Tally) -> None:
    for first in word_starts(pop):
        there = before(pop.n_people, first) & ~before(pop.first_living, first)
        old = living(pop, first) & ~at_most(pop.age, first, OLD_AGE - 1)
        dead, abroad = there & equal(pop.age, first, DEAD), there & equal(pop.age, first, ABROAD)
        # Those who left before reaching 65 are in neither year's stock.
        was_old = at_most(pop.flow_origin, first, _ARRANGEMENTS - 1)
        if not old | was_old & (dead | abroad):
            continue
        for origin in range(_ORIGINS):
            came = equal(pop.flow_origin, first, NO_FLOW if origin == _FROM_ABROAD else origin)
            if came:
                for to in range(_ARRANGEMENTS):
                    column(flows)[origin, to] += count_bits(
                        came & old & equal(pop.arrangement, first, to)
                    )
                column(flows)[origin, _TO_DEAD] += count_bits(came & was_old & dead)
                column(flows)[origin, _TO_ABROAD] += count_bits(came & was_old & abroad)
