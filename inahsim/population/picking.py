"""Turns a scan's flags into a list of records."""

from typing import Final

import numpy as np
from numpy.typing import NDArray

from inahsim.population.compiler import kernel, wide
from inahsim.population.records import Population, Records

# Records flagged at a time: enough to fill the vector units, few enough to stay in the first cache.
BATCH: Final = 4096


@kernel
def collect(flags: NDArray[np.uint8], first: int, found: Records, n: int) -> int:
    """Add to `found[:n]` the flagged among the BATCH records from `first`. Returns the new n.

    `found` needs room for one more than are found.
    """
    # Flags are rare, so look at eight at a time first. Neither loop has a branch to mispredict.
    eights, places = flags.view(np.uint64), np.empty(BATCH // 8 + 1, np.uint32)
    m, end = np.uint64(0), np.uint64(n)
    for eight in range(BATCH // 8):
        places[m] = eight * 8
        m += np.uint64(eights[eight] != 0)
    for place in places[:m]:
        for offset in range(8):
            found[end] = first + place + offset
            end += flags[np.uint32(place + offset)]
    return wide(end)


@kernel
def holding(column: NDArray[np.int8], value: int, start: int, stop: int) -> Records:
    """The records from `start` up to `stop` that have this value in a one-byte column."""
    found, n = np.empty(stop - start + 1, np.uint32), 0
    flags = np.empty(BATCH, np.uint8)
    for first in range(start, stop, BATCH):
        values = column[first : min(first + BATCH, stop)]
        for i in range(len(values)):
            flags[i] = values[i] == np.int8(value)
        flags[len(values) :] = 0
        n = collect(flags, first, found, n)
    return found[:n]


@kernel
def aged(pop: Population, age: int) -> Records:
    return holding(pop.age, age, pop.first_living, pop.n_people)
