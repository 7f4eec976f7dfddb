"""Pair brides with grooms in linear time, so that a small change in rates changes few pairs.

Each bride draws her groom's age, then a point on a ring on which the men of that age stand by
their keys, and takes the next free man. There are more men on the rings than will marry, so a
bride more or fewer seldom displaces another.
"""

from typing import Any, Final, NamedTuple

import numpy as np
from numpy.typing import NDArray

from inahsim.codes import AGE_SLOTS, FEMALE, MALE
from inahsim.compiled.hints import choose, prefetch
from inahsim.compiled.kernels import kernel, wide
from inahsim.compiled.structs import column
from inahsim.population.arrays import NOBODY, Population, Records
from inahsim.population.draws import draw, mix
from inahsim.population.kin import are_close_kin
from inahsim.population.lookahead import ahead, fetch_ancestors
from inahsim.rates.step import Floats

_BALANCING_ROUNDS: Final = 10
# How far from the age that she drew a bride looks, if no man of that age is free.
_WIDEST_SEARCH: Final = 20


class _Rings(NamedTuple):
    men: Records  # by age and key; NOBODY for one who is taken
    keys: NDArray[np.uint64]
    starts: NDArray[np.int64]  # these two by age
    free: NDArray[np.int64]


class _Wishes(NamedTuple):
    """Each bride's draws, and the place on that age's ring that they lead to."""

    ages: NDArray[np.int64]
    points: NDArray[np.uint64]
    places: NDArray[np.int64]


@kernel
def groom_ages(age_gap: Floats, demand: Floats) -> Floats:
    """Cumulative weights of the groom's age by the bride's, bent to both sexes' demand."""
    grooms = demand[MALE].copy()
    for _ in range(_BALANCING_ROUNDS):
        sought = np.zeros(AGE_SLOTS)
        for bride in range(AGE_SLOTS):
            if demand[FEMALE, bride] > 0:
                weight = _share(demand[FEMALE, bride], _dot(age_gap[bride], grooms))
                for groom in range(AGE_SLOTS):
                    sought[groom] += weight * age_gap[bride, groom]
        for groom in range(AGE_SLOTS):
            grooms[groom] = _share(demand[MALE, groom], sought[groom])
    cumulative = np.zeros((AGE_SLOTS, AGE_SLOTS))
    for bride in range(AGE_SLOTS):
        total = 0.0
        for groom in range(AGE_SLOTS if demand[FEMALE, bride] > 0 else 0):
            total += age_gap[bride, groom] * grooms[groom]
            cumulative[bride, groom] = total
    return cumulative


@kernel
def _share(demand: float, total: float) -> float:
    return demand / total if total > 1e-200 else 0.0


@kernel
def _dot(weights: Floats, values: Floats) -> float:
    """Four sums side by side are quick, and round alike on every processor."""
    a = b = c = d = 0.0
    for i in range(0, AGE_SLOTS, 4):
        a, b = a + weights[i] * values[i], b + weights[i + 1] * values[i + 1]
        c, d = c + weights[i + 2] * values[i + 2], d + weights[i + 3] * values[i + 3]
    return a + b + c + d


@kernel
def match(
    pop: Population, brides: Records, men: Records, cumulative: Floats, salts: tuple[int, int]
) -> Records:
    """Each bride's groom, or NOBODY. Both lists are in key order."""
    age_salt, ring_salt = salts
    starts = np.zeros(AGE_SLOTS + 1, np.int64)
    for i, man in enumerate(men):
        prefetch(pop.age, ahead(men, i, 6))
        starts[pop.age[man] + 1] += 1
    for age in range(AGE_SLOTS):
        starts[age + 1] += starts[age]
    free = np.zeros(AGE_SLOTS, np.int64)
    rings, keys = np.empty(len(men), np.uint32), np.empty(len(men), np.uint64)
    for i, man in enumerate(men):
        prefetch(pop.key, ahead(men, i, 6))
        age = pop.age[man]
        rings[starts[age] + free[age]], keys[starts[age] + free[age]] = man, pop.key[man]
        free[age] += 1

    wanted, points = np.empty(len(brides), np.int64), np.empty(len(brides), np.uint64)
    for i, bride in enumerate(brides):
        prefetch(pop.key, ahead(brides, i, 3))
        prefetch(pop.age, ahead(brides, i, 3))
        weights = cumulative[pop.age[bride]]
        wanted[i] = count_up_to(weights, draw(pop.key[bride], age_salt) * weights[-1])
        points[i] = mix(pop.key[bride], ring_salt)
    places = np.zeros(len(brides), np.int64)
    for i in range(len(brides)):
        age = wanted[i]
        if age < AGE_SLOTS and free[age] > 0:
            places[i] = count_up_to(keys[starts[age] : starts[age + 1]], points[i])

    # A rehearsal that ignores kinship tells whose ancestors to fetch. It is nearly always right.
    wishes, grooms = _Wishes(wanted, points, places), np.zeros(len(brides), np.uint32)
    _pair(pop, brides, wishes, _Rings(rings.copy(), keys, starts, free.copy()), grooms, False)
    _pair(pop, brides, wishes, _Rings(rings, keys, starts, free), grooms, True)
    return grooms


@kernel
def _pair(
    pop: Population, brides: Records, wishes: _Wishes, rings: _Rings, grooms: Records, bar_kin: bool
) -> None:
    for i, bride in enumerate(brides):
        if bar_kin:
            fetch_ancestors(pop, brides, i)
            fetch_ancestors(pop, grooms, i)
        grooms[i], point = NOBODY, wishes.points[i]
        # The order of the search is 0, +1, -1, +2, ... years, or its mirror image.
        side = 1 if point & np.uint64(1) else -1
        for attempt in range(2 * _WIDEST_SEARCH + 1):
            age = wishes.ages[i] + (attempt + 1) // 2 * (side if attempt % 2 else -side)
            if 0 <= age < AGE_SLOTS and rings.free[age] > 0:
                first, last = rings.starts[age], rings.starts[age + 1]
                place = count_up_to(rings.keys[first:last], point) if attempt else wishes.places[i]
                grooms[i] = _take_next(pop, bride * bar_kin, rings.men[first:last], place)
                if grooms[i] != NOBODY:
                    rings.free[age] -= 1
                    break


@kernel
def count_up_to(ascending: NDArray[Any], value: float | np.uint64) -> int:
    """How many entries are at most `value`: a binary search without unpredictable branches."""
    low, length = 0, len(ascending)
    while length > 1:
        half = length // 2
        low = choose(column(ascending)[low + half - 1] <= value, low + half, low)
        length -= half
    return wide(low + (ascending[low] <= value))


@kernel
def _take_next(pop: Population, bride: int, ring: Records, place: int) -> int:
    for _ in range(len(ring)):
        if place == len(ring):
            place = 0
        man = wide(ring[place])
        if man != NOBODY and (bride == NOBODY or not are_close_kin(pop, man, bride)):
            ring[place] = NOBODY
            return man
        place += 1
    return NOBODY
