"""The one scan that every event uses to collect the few people who have it.

A stretch of records mostly holds one age, so one bound for each sex and state settles nearly every
lot in it, 64 at a time. Only the rest are looked at one by one.
"""

from typing import Any, Final

import numpy as np
from numpy.typing import NDArray

from inahsim.codes import AGE_SLOTS, MARRIED
from inahsim.compiled.hints import borrow, prefetch
from inahsim.compiled.kernels import kernel, wide
from inahsim.compiled.lanes import LANES, at_most, count_bits, equal, lowest_bit
from inahsim.compiled.structs import column
from inahsim.engine.lottery import Bytes, Tickets, fetch_keys, stretches
from inahsim.engine.one_by_one import select_one_by_one
from inahsim.population.arrays import STRETCH, Population, Records
from inahsim.population.draws import LOTS, Draws, chance, hashed_lot
from inahsim.population.lookahead import ahead
from inahsim.population.picking import Words, collect, collect_few, room_for_all
from inahsim.rates.step import Floats

Bounds = NDArray[np.int32]  # a cell is 2 * state + sex

_WORDS: Final = STRETCH // LANES
# For more of 64 than this, hashing them all is quicker than picking them out.
_FEW: Final = 24
_SURE, _POSSIBLE = range(2)
# With more states, such as regions, a bound for each takes longer than a look at everyone.
_MANY_STATES: Final = 12


def select(
    pop: Population,
    tickets: Tickets,
    probability: Floats,
    states: NDArray[Any],
    *,
    married: bool = False,
) -> Records:
    """The living, or the married, whose draw is below `probability[state, sex, age]`.

    `states` is one of the one-byte person columns.
    """
    if probability.shape[1:] != (2, AGE_SLOTS):
        raise ValueError(f"probabilities go by [state, sex, age], not {probability.shape}")
    table = np.ascontiguousarray(probability)
    if len(table) > _MANY_STATES and not (married or len(tickets.draws.lots)):
        return select_one_by_one(pop, tickets.draws, table, states.view(np.uint8))
    return _select(pop, *tickets, table, states.view(np.uint8), married)


@kernel
def _select(
    pop: Population,
    draws: Draws,
    living: Words,
    ages: Bytes,
    table: Floats,
    states: Bytes,
    married: bool,
) -> Records:
    rare, hashed = len(draws.lots) == 0, np.zeros(STRETCH, np.uint8)
    lots = hashed if rare else draws.lots
    found, doubtful, n, doubts = room_for_all(pop), room_for_all(pop), 0, 0
    bits = column(np.empty(2 * _WORDS, np.uint64))
    bounds, span = column(np.empty((2 * len(table), 2), np.int32)), (-1, -1)
    by_age = _bounds_by_age(table)
    for start in stretches(pop, pop.first_living):
        stretch = np.uint64(start // STRETCH)
        for sex in range(2):
            prefetch(living[sex], start // LANES + 4 * _WORDS)
        if span != (ages[stretch, 0], ages[stretch, 1]):
            span = wide(ages[stretch, 0]), wide(ages[stretch, 1])
            _find_bounds(by_age, span[0], span[1], bounds)
        if rare:
            _hash_lots(pop, draws.lot_salt, living, states, bounds, start, hashed)
        at_risk = _screen(lots, 0 if rare else start, living, states, bounds, start, bits)
        for i in range(_WORDS if at_risk else 0):
            first = start + i * LANES
            prefetch(lots, first + 4 * STRETCH)
            prefetch(states, first + 4 * STRETCH)
            if married:
                prefetch(pop.marital, first + 4 * STRETCH)
            able = equal(pop.marital, first, MARRIED) if married else ~np.uint64(0)
            sure, possible = bits[i] & able, bits[_WORDS + i] & able
            n = collect(sure, first, found, n)
            doubts = collect_few(possible & ~sure, first, doubtful, doubts)

    doubtful = doubtful[:doubts]
    for i, person in enumerate(doubtful):
        later = ahead(doubtful, i, 4)
        prefetch(lots, later)
        prefetch(states, later)
        prefetch(pop.key, later)
        prefetch(pop.sex, later)
        prefetch(pop.age, later)
        probability = column(table)[states[person], pop.sex[person], pop.age[person]]
        column(found)[n] = person
        n += chance(pop, person, borrow(draws)) < probability
    return found[:n].copy()


@kernel
def _bounds_by_age(table: Floats) -> Bounds:
    """[cell, which, age]: the highest lot that surely wins, and that possibly does."""
    bounds = column(np.empty((2 * len(table), 2, AGE_SLOTS), np.int32))
    for cell in range(len(bounds)):
        for age in range(AGE_SLOTS):
            lots = min(column(table)[cell // 2, cell % 2, age], 1.0) * LOTS
            bounds[cell, _SURE, age] = np.floor(lots) - 1
            bounds[cell, _POSSIBLE, age] = np.ceil(lots) - 1
    return bounds


@kernel
def _find_bounds(by_age: Bounds, youngest: int, oldest: int, bounds: Bounds) -> None:
    """For each state and sex: the highest lot that wins at all these ages, and that can at any."""
    for cell in range(len(bounds)):
        sure, possible = np.int32(LOTS - 1), np.int32(-1)
        for age in range(youngest, oldest + 1):
            sure = min(sure, by_age[cell, _SURE, age])
            possible = max(possible, by_age[cell, _POSSIBLE, age])
        bounds[cell, _SURE], bounds[cell, _POSSIBLE] = sure, possible


@kernel
def _hash_lots(
    pop: Population,
    salt: int,
    living: Words,
    states: Bytes,
    bounds: Bounds,
    start: int,
    lots: Bytes,
) -> None:
    """Of those in a stretch who are at risk."""
    for first in range(start, start + STRETCH, LANES):
        at_risk = np.uint64(0)
        for cell in range(len(bounds)):
            if bounds[cell, _POSSIBLE] >= 0:
                at_risk |= (
                    equal(states, first, cell // 2) & column(living)[cell % 2, first // LANES]
                )
        if not at_risk:
            continue
        fetch_keys(pop, first)
        if count_bits(at_risk) > _FEW:
            for i in range(LANES):
                column(lots)[first - start + i] = hashed_lot(pop.key[first + i], salt)
            continue
        while at_risk:
            person = first + wide(lowest_bit(at_risk))
            column(lots)[person - start] = hashed_lot(pop.key[person], salt)
            at_risk &= at_risk - np.uint64(1)


@kernel
def _screen(
    lots: Bytes, at: int, living: Words, states: Bytes, bounds: Bounds, start: int, bits: Words
) -> bool:
    """Set the bits of a stretch's sure winners, then of its possible ones, if any is at risk.

    Its lots begin at `lots[at]`.
    """
    word, at_risk = np.uint64(start // LANES), False
    for i in range(2 * _WORDS):
        bits[i] = 0
    for sex in range(2):
        present = np.uint64(0)
        for i in range(_WORDS):
            present |= living[sex, word + np.uint64(i)]
        for state in range(len(bounds) // 2 if present else 0):
            sure, possible = bounds[2 * state + sex, _SURE], bounds[2 * state + sex, _POSSIBLE]
            if possible < 0:
                continue
            at_risk, any_sure = True, ~np.uint64(0) if sure >= 0 else np.uint64(0)
            for i in range(_WORDS):
                first, own = start + i * LANES, at + i * LANES
                cell = equal(states, first, state) & living[sex, word + np.uint64(i)]
                winners = cell & at_most(lots, own, sure), cell & at_most(lots, own, possible)
                bits[i] |= winners[0] & any_sure
                bits[_WORDS + i] |= winners[1]
    return at_risk
