"""Sorts people by key, so that who goes first never depends on storage."""

import numpy as np

from inahsim.compiled.hints import prefetch
from inahsim.compiled.kernels import kernel
from inahsim.compiled.structs import column
from inahsim.population.arrays import Population, Records
from inahsim.population.lookahead import ahead


@kernel
def in_key_order(pop: Population, people: Records) -> Records:
    ordered = key_order(pop, people)
    for i, place in enumerate(ordered):
        column(ordered)[i] = people[place]
    return ordered


@kernel
def key_order(pop: Population, people: Records) -> Records:
    """The places in a list, from that of the lowest key to the highest. It takes linear time."""
    n, n_buckets = len(people), 2 * len(people)
    keys, buckets = column(np.empty(n, np.uint64)), column(np.empty(n, np.uint32))
    starts = column(np.zeros(n_buckets + 1, np.uint32))
    for i in range(n):
        prefetch(pop.key, ahead(people, i, 6))
        keys[i] = pop.key[people[i]]
    for i in range(n):
        buckets[i] = ((keys[i] >> np.uint64(33)) * np.uint64(n_buckets)) >> np.uint64(31)
        starts[buckets[i] + 1] += 1
    total = 0
    for bucket in range(n_buckets):
        total += starts[bucket]
        starts[bucket] = total
    order = np.empty(n, np.uint32)
    places, ordered_keys = column(order), column(np.empty(n, np.uint64))
    for i in range(n):
        place = starts[buckets[i]]
        starts[buckets[i]] += 1
        places[place], ordered_keys[place] = i, keys[i]
    # Keys are hashes, so few buckets hold more than one.
    for i in range(1, n):
        key, place, j = ordered_keys[i], places[i], i
        while j > 0 and ordered_keys[j - 1] > key:
            ordered_keys[j], places[j] = ordered_keys[j - 1], places[j - 1]
            j -= 1
        ordered_keys[j], places[j] = key, place
    return order
