"""The scan for probabilities that go by many states, such as regions: each record's own bound is
looked up."""

import numpy as np

from inahsim.codes import AGE_LIMIT, AGE_SLOTS
from inahsim.compiled.hints import borrow
from inahsim.compiled.kernels import kernel
from inahsim.compiled.lanes import LANES, equal
from inahsim.compiled.structs import column
from inahsim.engine.lottery import Bytes, fetch_keys
from inahsim.population.arrays import Population, Records
from inahsim.population.draws import LOTS, Draws, happens, hashed_lot
from inahsim.population.picking import collect, living, room_for_all, word_starts
from inahsim.rates.step import Floats


@kernel
def select_one_by_one(pop: Population, draws: Draws, table: Floats, states: Bytes) -> Records:
    """As `scan.select`, for draws whose lots are hashed when needed."""
    bounds, states = column(_highest_lots(table)), column(states)
    lots, own = column(np.empty(LANES, np.uint8)), column(np.empty(LANES, np.uint8))
    found, n = column(room_for_all(pop)), 0
    for first in word_starts(pop):
        fetch_keys(pop, first)
        for i in range(LANES):
            lots[i] = hashed_lot(pop.key[first + i], draws.lot_salt)
        for i in range(LANES):
            own[i] = bounds[pop.age[first + i], pop.sex[first + i], states[first + i]]
        for i in range(LANES):
            lots[i] = (lots[i] <= own[i]) + (lots[i] == own[i])
        alive = living(pop, first)
        start, n = n, collect(alive & equal(lots, 0, 2), first, found, n)
        if n > start:
            n = _settle(pop, borrow(draws), borrow(table), borrow(states), borrow(found), start, n)
        n = collect(alive & equal(lots, 0, 1), first, found, n)
    return found[:n].copy()


@kernel
def _highest_lots(table: Floats) -> Bytes:
    """Any lower lot surely wins. By [age, sex, state], as neighbours are of one age and sex."""
    bounds = np.zeros((AGE_SLOTS, 2, len(table)), np.uint8)
    for state in range(len(table)):
        for sex in range(2):
            for age in range(AGE_LIMIT + 1):
                bounds[age, sex, state] = min(table[state, sex, age] * LOTS, LOTS - 1)
    return bounds


@kernel
def _settle(
    pop: Population,
    draws: Draws,
    table: Floats,
    states: Bytes,
    found: Records,
    start: int,
    end: int,
) -> int:
    """Keep the winners among `found[start:end]`, and return the new end."""
    n = start
    for at in range(start, end):
        found[n] = person = found[at]
        n += happens(pop, person, draws, table[states[person], pop.sex[person], pop.age[person]])
    return n
