"""The one scan that every event uses to collect the few people who have it."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from inahsim.codes import AGE_SLOTS
from inahsim.engine import screening
from inahsim.engine.lottery import LOTS, Bytes, Tickets, chance
from inahsim.engine.screening import bound_each, bound_in_lanes, by_band
from inahsim.population.compiler import kernel
from inahsim.population.lookahead import ahead
from inahsim.population.memory import prefetch
from inahsim.population.picking import BATCH, collect
from inahsim.population.records import NOBODY, Population, Records
from inahsim.rates.step import Floats


def select(pop: Population, tickets: Tickets, probability: Floats, column: NDArray[Any]) -> Records:
    """Those whose draw is below `probability[column, sex, age]`, in record order.

    `column` is one of the one-byte person columns. The slots of the dead must hold 0.
    """
    table = probability.reshape(-1, AGE_SLOTS)
    in_lanes = screening.prefers_lanes(len(table))
    return _select(pop, tickets.lots, tickets.salt, table, column.view(np.uint8), in_lanes)


@kernel
def _select(
    pop: Population, lots: Bytes, salt: int, table: Floats, column: Bytes, in_lanes: bool
) -> Records:
    # Only a lot below its bound can win. The highest bound stands for one more, which passes all.
    bounds = np.empty(table.shape, np.uint8)
    for row in range(len(table)):
        for age in range(AGE_SLOTS):
            bounds[row, age] = min(np.ceil(table[row, age] * LOTS), LOTS - 1)
    banded = by_band(bounds)

    found, n = np.empty(pop.n_people - pop.first_living + 1, np.uint32), np.uint64(0)
    doubtful, doubts = np.empty(len(found), np.uint32), np.uint64(0)
    rows, flags = np.zeros(BATCH, np.uint8), np.empty(BATCH, np.uint8)
    places, scratch = np.empty(BATCH + 1, np.uint32), np.zeros(BATCH, np.uint8)
    for start in range(pop.first_living, pop.n_people, BATCH):
        batch = slice(start, min(start + BATCH, pop.n_people))
        own_lots, groups = lots[batch], column[batch]
        sexes, ages = pop.sex[batch].view(np.uint8), pop.age[batch].view(np.uint8)
        for i in range(len(ages)):
            rows[i] = groups[i] * 2 + sexes[i]
        if in_lanes:
            bound_in_lanes(banded, rows, ages, flags, scratch)
        else:
            bound_each(bounds, rows, ages, flags)
        for i in range(len(ages)):
            flags[i] = (own_lots[i] < flags[i]) | (flags[i] == LOTS - 1)
        flags[len(ages) :] = 0
        for k in range(collect(flags, 0, places, 0)):
            i = places[k]
            room = table[rows[i], ages[i]] * LOTS - own_lots[i]
            found[n], doubtful[doubts] = start + i, n
            n += np.uint64(room > 0)
            doubts += np.uint64((room > 0) & (room < 1))

    # The keys of those whose lot leaves a doubt are far apart, so they are fetched together.
    doubtful = doubtful[:doubts]
    for k, place in enumerate(doubtful):
        prefetch(pop.key, found[ahead(doubtful, k, 6)])
        person = found[place]
        probability = table[column[person] * 2 + pop.sex[person], pop.age[person]]
        found[place] *= chance(pop, person, lots[person], salt) < probability
    kept = np.uint64(0)
    for person in found[:n]:
        found[kept] = person
        kept += np.uint64(person != NOBODY)
    return found[:kept].copy()


@kernel
def in_key_order(pop: Population, people: Records) -> Records:
    """Sort people by key, in linear time, so that who goes first never depends on storage."""
    n = len(people)
    keys, buckets = np.empty(n, np.uint64), np.empty(n, np.uint32)
    places = np.zeros(n + 1, np.uint32)
    for i in range(n):
        keys[i] = pop.key[people[i]]
    for i in range(n):
        buckets[i] = ((keys[i] >> np.uint64(32)) * np.uint64(n)) >> np.uint64(32)
        places[buckets[i] + 1] += 1
    for i in range(n):
        places[i + 1] += places[i]
    ordered, ordered_keys = np.empty(n, np.uint32), np.empty(n, np.uint64)
    for i in range(n):
        place = places[buckets[i]]
        places[buckets[i]] += 1
        ordered[place], ordered_keys[place] = people[i], keys[i]
    # Keys are hashes, so a bucket holds about one and few are out of place.
    for i in range(1, n):
        key, person, j = ordered_keys[i], ordered[i], i
        while j > 0 and ordered_keys[j - 1] > key:
            ordered_keys[j], ordered[j] = ordered_keys[j - 1], ordered[j - 1]
            j -= 1
        ordered_keys[j], ordered[j] = key, person
    return ordered
