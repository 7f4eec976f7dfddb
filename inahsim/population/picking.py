"""Turns a scan's bits into a list of records."""

from typing import Final

import numpy as np
from numpy.typing import NDArray

from inahsim.codes import AGE_LIMIT
from inahsim.compiled.kernels import kernel, wide
from inahsim.compiled.lanes import LANES, at_most, count_bits, equal, lowest_bit
from inahsim.compiled.structs import column
from inahsim.population.arrays import Population, Records

Words = NDArray[np.uint64]

# So many are taken from a word at a time, whether they exist or not, so that the end of the loop
# is easy to guess. A list needs that much more room.
SPARE: Final = 4


@kernel
def collect(bits: np.uint64, first: int, found: Records, n: int) -> int:
    """Add to `found[:n]` the records from `first` on whose bits are set. Returns the new n."""
    end: int = n + count_bits(bits)
    while True:
        for place in range(SPARE):
            column(found)[n + place] = first + wide(lowest_bit(bits))
            bits &= bits - np.uint64(1)
        n += SPARE
        if n >= end:
            return end


@kernel
def collect_few(bits: np.uint64, first: int, found: Records, n: int) -> int:
    """As `collect`, for words that seldom have more than one bit set."""
    while True:
        column(found)[n] = first + wide(lowest_bit(bits))
        n += wide(bits != 0)
        bits &= bits - np.uint64(1)
        if not bits:
            return n


@kernel
def before(stop: int, first: int) -> np.uint64:
    """The bits of those of the 64 records from `first` that lie before `stop`."""
    few = (np.uint64(1) << np.uint64(min(max(stop - first, 0), LANES - 1))) - np.uint64(1)
    return ~np.uint64(0) if stop - first >= LANES else few


@kernel
def word_starts(pop: Population) -> range:
    """The first record of each 64 among which somebody may be living."""
    return range(pop.first_living // LANES * LANES, pop.n_people, LANES)


@kernel
def new_list(most: int) -> Records:
    """Room for so many records and one more, since a filter stores each before it knows."""
    return column(np.empty(most + 1, np.uint32))


@kernel
def room_for_all(pop: Population) -> Records:
    return np.empty(pop.n_people - pop.first_living + LANES + SPARE, np.uint32)


@kernel
def aged(pop: Population, age: int) -> Records:
    """Those of an age above 0."""
    found, n = room_for_all(pop), 0
    for first in word_starts(pop):
        bits = equal(pop.age, first, age)
        if bits:
            n = collect(bits, first, found, n)
    return found[:n]


@kernel
def aged_from(pop: Population, age: int) -> Records:
    """The living of an age above 0, or older."""
    found, n = room_for_all(pop), 0
    for first in word_starts(pop):
        bits = at_most(pop.age, first, AGE_LIMIT) & ~at_most(pop.age, first, age - 1)
        if bits:
            n = collect(bits, first, found, n)
    return found[:n]


@kernel
def living(pop: Population, first: int) -> np.uint64:
    """Of the 64 records from `first`."""
    return at_most(pop.age, first, AGE_LIMIT) & before(pop.n_people, first)


@kernel
def next_cohort(pop: Population, first: int, among: np.uint64) -> tuple[int, int, np.uint64]:
    """The sex and age of the first `among` 64 records, and all those of them who share both."""
    person = first + wide(lowest_bit(among))
    sex, age = wide(pop.sex[person]), wide(pop.age[person])
    return sex, age, among & equal(pop.sex, first, sex) & equal(pop.age, first, age)
