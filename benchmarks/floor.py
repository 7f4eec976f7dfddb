"""The floor: one compiled pass that hashes each key and compares it with its cell's threshold.

It comes in two forms. One only counts the hits, which lets the compiler use vector instructions.
The other lists them, as any simulation must.
"""

from collections.abc import Callable

import numba
import numpy as np
from numpy.typing import NDArray

from inahsim.population.draws import mix

Keys = NDArray[np.uint64]
PEOPLE, YEARS = 440_000, 50
_PROBABILITY = 0.01


@numba.njit
def counting(keys: Keys, cells: NDArray[np.uint8], thresholds: Keys, salt: int, _: Keys) -> int:
    hits = 0
    for i in range(len(keys)):
        hits += mix(keys[i], salt) < thresholds[cells[i]]
    return hits


@numba.njit
def listing(keys: Keys, cells: NDArray[np.uint8], thresholds: Keys, salt: int, found: Keys) -> int:
    hits = 0
    for i in range(len(keys)):
        if mix(keys[i], salt) < thresholds[cells[i]]:
            found[hits] = i
            hits += 1
    return hits


def prepare(one_pass: Callable[..., int]) -> Callable[[], int]:
    """A function that makes fifty passes, and returns the person-years."""
    random = np.random.default_rng(1)
    keys = random.integers(2**64, size=PEOPLE, dtype=np.uint64)
    cells = random.integers(256, size=PEOPLE, dtype=np.uint8)
    thresholds, found = np.full(256, _PROBABILITY * 2**64, np.uint64), np.empty_like(keys)

    def run() -> int:
        for year in range(YEARS):
            one_pass(keys, cells, thresholds, year, found)
        return PEOPLE * YEARS

    return run
