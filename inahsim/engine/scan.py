"""The one scan that every event uses to collect the few people who have it."""

from typing import Any, Final, NamedTuple

import numpy as np
from numpy.typing import NDArray

from inahsim.codes import MARRIED
from inahsim.engine.lottery import LOTS, Bytes, Tickets, stretches
from inahsim.population.bridge import column
from inahsim.population.compiler import kernel, wide
from inahsim.population.draws import draw
from inahsim.population.hints import prefetch
from inahsim.population.lanes import LANES, at_most, equal
from inahsim.population.lookahead import ahead
from inahsim.population.picking import SPARE, Words, collect, new_list, room_for_all
from inahsim.population.records import NOBODY, STRETCH, Population, Records
from inahsim.rates.step import Floats

_WORDS: Final = STRETCH // LANES
_MOST_WAITING: Final = 128


class _Doubts(NamedTuple):
    """Those whose lot does not settle the matter: where they are listed, and what wins."""

    places: Records
    room: Floats


def select(
    pop: Population,
    tickets: Tickets,
    probability: Floats,
    states: NDArray[Any],
    *,
    married: bool = False,
) -> Records:
    """Those whose draw is below `probability[state, sex, age]`, in record order.

    `states` is one of the one-byte person columns. The slots of the dead must hold 0.
    """
    table = np.ascontiguousarray(probability)
    return _select(pop, *tickets, table, states.view(np.uint8), married)


@kernel
def _select(
    pop: Population,
    lots: Bytes,
    salt: int,
    living: Words,
    ages: Bytes,
    table: Floats,
    states: Bytes,
    married: bool,
) -> Records:
    """First finds those whose lot would win at some age in their stretch, which mostly holds only
    one age. Then looks at each of them, while their records are still at hand."""
    found, n = column(room_for_all(pop)), 0
    likely, waiting = new_list(_MOST_WAITING + STRETCH + SPARE), 0
    doubts = _Doubts(room_for_all(pop), np.empty(len(found)))
    n_doubts, bits = 0, column(np.empty(_WORDS, np.uint64))
    highest, span = column(np.empty((2, len(table)), np.int64)), (-1, -1)
    for start in stretches(pop, pop.first_living):
        stretch = start // STRETCH
        if span != (ages[stretch, 0], ages[stretch, 1]):
            span = wide(ages[stretch, 0]), wide(ages[stretch, 1])
            _highest_lots(table, span[0], span[1], highest)
        for i in range(_WORDS if _screen(lots, living, states, highest, start, bits) else 0):
            first = start + i * LANES
            able = equal(pop.marital, first, MARRIED) if married else ~np.uint64(0)
            prefetch(lots, first + 2 * STRETCH)
            prefetch(states, first + 2 * STRETCH)
            prefetch(pop.age, first)
            prefetch(pop.sex, first)
            waiting = collect(bits[i] & able, first, likely, waiting)
        if waiting > _MOST_WAITING or start + STRETCH >= pop.n_people:
            for i in range(waiting):
                person = likely[i]
                cell = column(states)[person], pop.sex[person], pop.age[person]
                room = column(table)[cell] * LOTS - lots[person]
                found[n], doubts.places[np.uint64(n_doubts)] = person, n
                doubts.room[np.uint64(n_doubts)] = room
                n += room > 0
                n_doubts += (room > 0) & (room < 1)
            waiting = 0
    return _settle(pop, found[:n], doubts, n_doubts, salt)


@kernel
def _screen(
    lots: Bytes, living: Words, states: Bytes, highest: NDArray[np.int64], start: int, bits: Words
) -> bool:
    """Set a stretch's bits, and say whether anybody in it is at risk."""
    word, at_risk = np.uint64(start // LANES), False
    for i in range(_WORDS):
        bits[i] = 0
    for sex in range(2):
        present = np.uint64(0)
        for i in range(_WORDS):
            present |= living[sex, word + np.uint64(i)]
        for state in range(highest.shape[1] if present else 0):
            lot = highest[sex, state]
            if lot >= 0:
                at_risk = True
                for i in range(_WORDS):
                    first = start + i * LANES
                    low = at_most(lots, first, lot) & equal(states, first, state)
                    bits[i] |= low & living[sex, word + np.uint64(i)]
    return at_risk


@kernel
def _highest_lots(table: Floats, youngest: int, oldest: int, highest: NDArray[np.int64]) -> None:
    """[sex, state]: the highest lot that can win at any of these ages, or -1."""
    for sex in range(2):
        for state in range(len(table)):
            greatest = 0.0
            for age in range(youngest, oldest + 1):
                greatest = max(greatest, column(table)[state, sex, age])
            highest[sex, state] = np.ceil(min(greatest, 1.0) * LOTS) - 1


@kernel
def _settle(pop: Population, found: Records, doubts: _Doubts, n: int, salt: int) -> Records:
    """Drop the doubtful whose fraction loses. Their keys are far apart, so they are fetched here."""
    places = doubts.places[:n]
    for i, place in enumerate(places):
        prefetch(pop.key, found[ahead(places, i, 6)])
        found[place] *= draw(pop.key[found[place]], salt) < doubts.room[i]
    winners = 0
    for person in found:
        column(found)[winners] = person
        winners += person != NOBODY
    return found[:winners].copy()


@kernel
def in_key_order(pop: Population, people: Records) -> Records:
    """Sort people by key, so that who goes first never depends on storage."""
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
