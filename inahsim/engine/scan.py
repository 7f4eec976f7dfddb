"""The one scan that every event uses to collect the few people who have it."""

from typing import Any, Final

import numpy as np
from numpy.typing import NDArray

from inahsim.codes import AGE_SLOTS
from inahsim.population.compiler import kernel
from inahsim.population.draws import mix
from inahsim.population.picking import BATCH, collect
from inahsim.population.records import Population, Records
from inahsim.rates.step import Floats

# Thresholds have 31 bits, so that a probability of 1 fits in 32.
_BITS: Final = 31


def select(pop: Population, salt: int, probability: Floats, column: NDArray[Any]) -> Records:
    """Those whose `draw(key, salt)` is below `probability[column, sex, age]`, in record order.

    `column` is one of the one-byte person columns. The slots of the dead must hold 0.
    """
    return _select(pop, salt, probability.reshape(-1), column.view(np.uint8))


@kernel
def _select(pop: Population, salt: int, probability: Floats, column: NDArray[np.uint8]) -> Records:
    thresholds = np.empty(len(probability), np.uint32)
    for cell in range(len(probability)):
        thresholds[cell] = min(probability[cell], 1.0) * 2.0**_BITS + 0.5
    found, n = np.empty(pop.n_people - pop.first_living + 1, np.uint32), 0
    cells, bars = np.empty(BATCH, np.uint16), np.empty(BATCH, np.uint32)
    hits = np.empty(BATCH, np.uint8)
    for start in range(pop.first_living, pop.n_people, BATCH):
        batch = slice(start, min(start + BATCH, pop.n_people))
        keys, groups = pop.key[batch], column[batch]
        sexes, ages = pop.sex[batch].view(np.uint8), pop.age[batch].view(np.uint8)
        # Three loops, since the look-up in the middle would keep one from being vectorised.
        for i in range(len(keys)):
            cells[i] = (groups[i] * 2 + sexes[i]) * AGE_SLOTS + ages[i]
        for i in range(len(keys)):
            bars[i] = thresholds[cells[i]]
        for i in range(len(keys)):
            hits[i] = np.uint32(mix(keys[i], salt) >> np.uint64(64 - _BITS)) < bars[i]
        hits[len(keys) :] = 0
        n = collect(hits, start, found, n)
    return found[:n].copy()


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
