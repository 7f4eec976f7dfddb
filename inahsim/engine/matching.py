"""Pairs people in linear time, so that a small change in rates changes few pairs.

Those on offer stand by their keys on a ring for each age. A seeker draws a point on the ring of the
wanted age, and takes the next who is free. With more on the rings than will be taken, a seeker more
or fewer seldom displaces another. With regions, each has its own rings, numbered on from the last.
"""

import functools
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from inahsim.codes import AGE_LIMIT, AGE_SLOTS
from inahsim.compiled.binding import bind
from inahsim.compiled.hints import prefetch
from inahsim.compiled.kernels import kernel, wide
from inahsim.engine.fetching import about, plan, unbound
from inahsim.population.arrays import NOBODY, Population, Records
from inahsim.population.draws import count_up_to, mix
from inahsim.population.lookahead import ahead

# The parts of the template.
_allowed = _fetch = _fetch_other = unbound


class _Rings(NamedTuple):
    people: Records  # by age and key
    keys: NDArray[np.uint64]
    starts: NDArray[np.int64]  # by age


class _Wishes(NamedTuple):
    """Each seeker's age and point, and the place on that age's ring that they lead to."""

    ages: Records
    points: NDArray[np.uint64]
    places: NDArray[np.int64]


def match(
    allowed: Callable[[Population, int, int], bool],
    pop: Population,
    seekers: Records,
    on_offer: Records,
    ages: Records,
    widest: int,
    salt: int,
    regions: Records | None = None,
) -> Records:
    if regions is not None:
        # No adult is of an age near enough to either end for a search to stray over the border.
        assert widest <= AGE_SLOTS - AGE_LIMIT
        ages = regions * np.uint32(AGE_SLOTS) + np.minimum(ages, AGE_LIMIT)
    rings = _Rings(*_line_up(pop, on_offer, regions is not None))
    wishes = _Wishes(ages, *_point(pop, seekers, ages, rings, salt))
    return _pairing(allowed)(pop, seekers, wishes, rings, widest)


@functools.cache
def _pairing(allowed: Any) -> Callable[..., Records]:
    seeker, other, spouse = about(allowed)
    fetch, fetch_other = plan(seeker, spouse).fetch, plan(other).fetch
    return bind(_pair, _allowed=allowed, _fetch=fetch, _fetch_other=fetch_other)


@kernel
def _ring(pop: Population, person: int, by_region: bool) -> int:
    return wide(pop.age[person]) + (wide(pop.region[person]) * AGE_SLOTS if by_region else 0)


@kernel
def _line_up(
    pop: Population, people: Records, by_region: bool
) -> tuple[Records, NDArray[np.uint64], NDArray[np.int64]]:
    starts = np.zeros((pop.regions if by_region else 1) * AGE_SLOTS + 1, np.int64)
    for i, person in enumerate(people):
        prefetch(pop.age, ahead(people, i, 6))
        starts[_ring(pop, person, by_region) + 1] += 1
    for age in range(len(starts) - 1):
        starts[age + 1] += starts[age]
    ends = starts.copy()
    rings, keys = np.empty(len(people), np.uint32), np.empty(len(people), np.uint64)
    for i, person in enumerate(people):
        prefetch(pop.key, ahead(people, i, 6))
        age = _ring(pop, person, by_region)
        rings[ends[age]], keys[ends[age]] = person, pop.key[person]
        ends[age] += 1
    return rings, keys, starts


@kernel
def _point(
    pop: Population, seekers: Records, ages: Records, rings: _Rings, salt: int
) -> tuple[NDArray[np.uint64], NDArray[np.int64]]:
    points, places = np.empty(len(seekers), np.uint64), np.zeros(len(seekers), np.int64)
    for i, seeker in enumerate(seekers):
        points[i], age = mix(pop.key[seeker], salt), wide(ages[i])
        if age + 1 < len(rings.starts) and rings.starts[age] < rings.starts[age + 1]:
            ring = rings.keys[rings.starts[age] : rings.starts[age + 1]]
            places[i] = count_up_to(ring, points[i])
    return points, places


@kernel
def _pair(
    pop: Population, seekers: Records, wishes: _Wishes, rings: _Rings, widest: int
) -> Records:
    found, free = np.empty(len(seekers), np.uint32), np.empty(len(rings.starts) - 1, np.int64)
    # A rehearsal that allows every pair tells whose records to fetch. It is nearly always right.
    for in_earnest in range(2):
        left = rings.people.copy()  # NOBODY for one who is taken
        for age in range(len(free)):
            free[age] = rings.starts[age + 1] - rings.starts[age]
        for i, seeker in enumerate(seekers):
            if in_earnest:
                _fetch(pop, seekers, i)
                _fetch_other(pop, found, i)
            found[i], point = NOBODY, wishes.points[i]
            # The order of the search is 0, +1, -1, +2, ... years, or its mirror image.
            side = 1 if point & np.uint64(1) else -1
            for attempt in range(2 * widest + 1):
                age = wide(wishes.ages[i]) + (attempt + 1) // 2 * (side if attempt % 2 else -side)
                if not 0 <= age < len(free) or free[age] == 0:
                    continue
                first, last = rings.starts[age], rings.starts[age + 1]
                place = count_up_to(rings.keys[first:last], point) if attempt else wishes.places[i]
                for at in range(first + place, last + place):
                    on_ring = at if at < last else at - (last - first)
                    other = left[on_ring]
                    if other != NOBODY and (not in_earnest or _allowed(pop, seeker, other)):
                        found[i], left[on_ring] = other, NOBODY
                        free[age] -= 1
                        break
                if found[i] != NOBODY:
                    break
    return found
