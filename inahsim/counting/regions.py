"""Counts each region's people and households. docs/reference/results.md defines the counts."""

from collections.abc import Mapping
from typing import Final

import numpy as np
from numpy.typing import NDArray

from inahsim import codes
from inahsim.codes import AGE_LIMIT, AGE_SLOTS, CHILD_DISTANCES, OLD_AGE, REGIONAL_AGES
from inahsim.compiled.hints import choose, prefetch
from inahsim.compiled.kernels import kernel, wide
from inahsim.compiled.structs import Array, Struct, column
from inahsim.counting.kin import KIN_COUNTS
from inahsim.counting.living import LARGE, note_households
from inahsim.population import arrays
from inahsim.population.arrays import FIRST_HOUSEHOLD, HEAD, WITH_PARENT, Population
from inahsim.population.lookahead import STREAM
from inahsim.population.picking import room_for_all

Tally = NDArray[np.int64]

PREFIX: Final = "regions/"
_BANDS: Final = len(REGIONAL_AGES)
_BAND: Final = np.searchsorted(REGIONAL_AGES, np.arange(AGE_SLOTS), side="right") - 1
_TYPES: Final = len(codes.HOUSEHOLD_TYPES)
_WITH_CHILD: Final = arrays.WITH_MARRIED_CHILD | arrays.WITH_UNMARRIED_CHILD
_WITH, _IN_REGION, _ELSEWHERE, _NO_CHILD = range(len(CHILD_DISTANCES))


class _Homes(Struct):
    """One year's part of each of these counts."""

    marital = Array(np.int64, rows=(2, _BANDS, len(codes.MARITAL_STATUSES)))
    living = Array(np.int64, rows=(2, _BANDS, len(codes.ARRANGEMENTS), codes.CARE_LEVELS))
    with_parent = Array(np.int64, rows=(2, _BANDS))
    members = Array(np.int64, rows=(2, _BANDS, _TYPES + 1))
    heads = Array(np.int64, rows=(2, _BANDS, _TYPES))
    household_sizes = Array(np.int64, rows=(_TYPES, LARGE))
    child_distance = Array(np.int64, rows=(2, _BANDS, len(CHILD_DISTANCES)))


def yearly_shapes(regions: int) -> dict[str, tuple[int, ...]]:
    shapes = {"people": (2, AGE_SLOTS), "households": (2,), "moved": (2,)}
    return {PREFIX + name: (regions, *shape) for name, shape in shapes.items() if regions}


def table_shapes(regions: int, care_states: int) -> dict[str, tuple[int, ...]]:
    shapes = {name: f.rows for name, f in _Homes.fields.items() if isinstance(f, Array)} | {
        "care": (2, AGE_SLOTS - OLD_AGE, care_states),
        "kin": (2, _BANDS, KIN_COUNTS),
        "moves": (2, _BANDS, 2),
        "flows": (regions,),
    }
    return {PREFIX + name: (regions, *shape) for name, shape in shapes.items() if regions}


def count_year(pop: Population, now: Mapping[str, Tally]) -> None:
    """`now` is one year's part of each count, named without the prefix."""
    now["people"][:] = pop.by_region
    flows = pop.flows.reshape(pop.regions, pop.regions)
    now["moved"][:] = np.column_stack([flows.sum(axis=0), flows.sum(axis=1)])
    _count_households(pop, now["households"])


def count_table_year(pop: Population, levels: Tally, kin: Tally, now: Mapping[str, Tally]) -> None:
    """The households are classified. `kin` is by [sex, age, region, count]."""
    homes = _Homes()
    for name in homes.fields:
        setattr(homes, name, now[name])
    _count_people(pop, levels, _child_distances(pop), homes, now["care"])
    moves = np.stack([pop.moved_in, pop.moved_out], axis=-1)
    now["moves"][:] = np.add.reduceat(moves, REGIONAL_AGES, axis=2)
    now["flows"][:] = pop.flows.reshape(pop.regions, pop.regions)
    now["kin"][:] = np.add.reduceat(kin, REGIONAL_AGES, axis=1).transpose(2, 0, 1, 3)


@kernel
def _count_households(pop: Population, households: Tally) -> None:
    """[region, all or those with an old member]. An empty record adds nothing."""
    both = column(np.zeros(pop.regions, np.int64))  # one sum in each half
    for home in range(FIRST_HOUSEHOLD, pop.n_households):
        prefetch(pop.region, pop.first_member[home + 32])
        own = wide(pop.size[home] > 0) + (wide(pop.old_members[home] > 0) << 32)
        both[pop.region[pop.first_member[home]]] += own
    for region in range(pop.regions):
        households[region, 1], households[region, 0] = divmod(both[region], 1 << 32)


@kernel
def _child_distances(pop: Population) -> NDArray[np.uint8]:
    """By record: where the nearest living child is, if not in the household."""
    distances = column(np.full(pop.n_people, _NO_CHILD, np.uint8))
    for child in range(pop.first_living, pop.n_people):
        prefetch(pop.father, child + STREAM)
        if pop.age[child] <= AGE_LIMIT:
            for parent in (pop.father[child], pop.mother[child]):
                distance = _IN_REGION + (pop.region[parent] != pop.region[child])
                distances[parent] = min(distances[parent], distance)
    return distances


@kernel
def _count_people(
    pop: Population, levels: Tally, distances: NDArray[np.uint8], tables: _Homes, care: Tally
) -> None:
    notes, heads, n = note_households(pop), column(room_for_all(pop)), 0
    for person in range(pop.first_living, pop.n_people):
        prefetch(notes, pop.household[person + 16])
        age = pop.age[person]
        if age > AGE_LIMIT:
            continue
        region, sex, band = pop.region[person], pop.sex[person], column(_BAND)[age]
        home, ties, state = pop.household[person], pop.ties[person], pop.care[person]
        tables.marital[region, sex, band, pop.marital[person]] += 1
        tables.living[region, sex, band, pop.arrangement[person], column(levels)[state]] += 1
        tables.with_parent[region, sex, band] += ties & WITH_PARENT > 0
        tables.members[region, sex, band, notes[home] // np.uint8(LARGE + 1)] += 1
        heads[n] = person
        n += ties & HEAD > 0
        if age >= OLD_AGE:
            column(care)[region, sex, age - OLD_AGE, state] += 1
            distance = choose(ties & _WITH_CHILD > 0, _WITH, wide(distances[person]))
            tables.child_distance[region, sex, band, distance] += 1
    for head in heads[:n]:
        region, (kind, size) = (
            pop.region[head],
            divmod(notes[pop.household[head]], np.uint8(LARGE + 1)),
        )
        tables.heads[region, pop.sex[head], column(_BAND)[pop.age[head]], kind] += 1
        tables.household_sizes[region, kind, size - 1] += 1
