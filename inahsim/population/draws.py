"""Keyed random numbers: a draw is a hash of a person's key and a salt.

The salt stands for the seed, the year and the event. No generator has a state, so a result does
not depend on the order of records, a run resumes exactly, and cases share their luck.
"""

import hashlib
from typing import Any, Final, NamedTuple

import numpy as np
from numpy.typing import NDArray

from inahsim.compiled.hints import choose
from inahsim.compiled.kernels import kernel, wide
from inahsim.compiled.structs import column
from inahsim.population.arrays import Population

_GOLDEN: Final = np.uint64(0x9E3779B97F4A7C15)
LOTS: Final = 256


class Draws(NamedTuple):
    """Everyone's draw for one event: (lot + fraction) / LOTS, the fraction being a keyed draw."""

    lots: NDArray[np.uint8]  # by record; or empty, and then each is hashed when needed
    salt: int
    lot_salt: int = 0


def make_salt(*parts: int | str) -> int:
    """A salt that is unrelated to that of any other list of parts."""
    digest = hashlib.blake2b("\0".join(map(str, parts)).encode(), digest_size=8).digest()
    return int.from_bytes(digest, "little", signed=True)


@kernel
def mix(key: np.uint64, salt: int) -> np.uint64:
    """The SplitMix64 finaliser of a salted key."""
    z = np.uint64(key) ^ np.uint64(salt)
    z = (z ^ (z >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    z = (z ^ (z >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return z ^ (z >> np.uint64(31))


@kernel
def draw(key: np.uint64, salt: int) -> float:
    """A uniform number in [0, 1)."""
    return float(np.int64(mix(key, salt) >> np.uint64(11))) * 2.0**-53


@kernel
def nth_key(salt: int, n: int) -> np.uint64:
    """The key of the n-th of a series of people who have no mother in the population."""
    return mix(np.uint64(n) * _GOLDEN, salt)


@kernel
def draw_all(keys: NDArray[np.uint64], salt: int) -> NDArray[np.float64]:
    draws = np.empty(len(keys))
    for i in range(len(keys)):
        draws[i] = draw(keys[i], salt)
    return draws


@kernel
def round_at_random(expected: float, chance: float) -> int:
    """A whole number whose mean is `expected`, given a uniform `chance`."""
    return wide(expected + chance)


@kernel
def hashed_lot(key: np.uint64, lot_salt: int) -> int:
    return wide(mix(key, lot_salt) >> np.uint64(56))


@kernel
def _lot(pop: Population, person: int, draws: Draws) -> int:
    if len(draws.lots):
        return wide(column(draws.lots)[person])
    return hashed_lot(pop.key[person], draws.lot_salt)


@kernel
def chance(pop: Population, person: int, draws: Draws) -> float:
    """A person's draw, uniform in [0, 1]."""
    return float(_lot(pop, person, draws) + draw(pop.key[person], draws.salt)) / LOTS


@kernel
def happens(pop: Population, person: int, draws: Draws, probability: float) -> bool:
    """Whether a person's draw is below the probability. The lot alone nearly always tells."""
    room = probability * LOTS - _lot(pop, person, draws)
    if (room > 0) & (room < 1):
        return bool(draw(pop.key[person], draws.salt) < room)
    return bool(room > 0)


@kernel
def count_up_to(ascending: NDArray[Any], value: float | np.uint64) -> int:
    """How many entries are at most `value`: a binary search without unpredictable branches."""
    low, length = 0, len(ascending)
    while length > 1:
        half = length // 2
        low = choose(column(ascending)[low + half - 1] <= value, low + half, low)
        length -= half
    return wide(low + (ascending[low] <= value))
