"""The draws that scans look at: one hash of each key serves all of a year's common events.

A person's draw for an event is (lot + fraction) / 256. The lot is the event's own byte of the
year's hash. The fraction comes from a hash for that event alone, and is worked out only for the few
whose lot does not settle the matter. Any other event's lot is a hash of its own, which a scan works
out only for those at risk.
"""

from collections.abc import Callable
from typing import Final, NamedTuple

import numpy as np
from numpy.typing import NDArray

from inahsim.codes import AGE_LIMIT, FEMALE, MALE
from inahsim.compiled.dealing import ROWS, deal
from inahsim.compiled.hints import prefetch
from inahsim.compiled.kernels import kernel
from inahsim.compiled.lanes import LANES, at_most, equal
from inahsim.compiled.structs import column
from inahsim.population.arrays import STRETCH, Population
from inahsim.population.draws import Draws, mix
from inahsim.population.picking import Words, living, word_starts

Bytes = NDArray[np.uint8]

_COMMON: Final = ("marriage", "birth", "death", "divorce", "move in", "leaving home")
ANY_EVENT: Final = _COMMON[0]  # for a scan whose outcome does not depend on the lots
_NO_LOTS: Final[Bytes] = np.empty(0, np.uint8)


class Tickets(NamedTuple):
    draws: Draws
    # These two tell a scan where to look.
    living: Words  # [sex, record // LANES], a bit for each record
    ages: Bytes  # [record // STRETCH, the youngest or the oldest]


class Lottery:
    """Each year's lots, drawn when first needed, and for newcomers as they appear.

    It serves one seed. Keeping it from step to step saves asking for new memory.
    """

    def __init__(self) -> None:
        self._records: tuple[Population, int, int] | None = None
        self._room = self._drawn = self._removed = 0
        self._draws: dict[str, Draws] = {}
        self.latest = _NO_LOTS  # the lots that were last asked for

    def tickets(self, pop: Population, event: str, salt: Callable[[str], int]) -> Tickets:
        people, removed, records = pop.n_people, pop.removed, (pop, pop.renumberings, pop.year)
        if self._records != records or self._room < people:
            self._records, self._drawn, self._removed, self._draws = records, 0, removed, {}
            self._make_room(len(pop.key) // STRETCH)
        if self._drawn != people:
            first = max(self._drawn, pop.first_living)
            _draw_lots(pop, first, salt("lots"), self._lots, self._living, self._ages)
            self._drawn = people
        if self._removed != removed:
            _drop_removed(pop, self._living)
            self._removed = removed
        if event not in self._draws:
            self._draws[event] = (
                Draws(self._lots[_COMMON.index(event)], salt(event))
                if event in _COMMON
                else Draws(_NO_LOTS, salt(event), salt(f"lots for {event}"))
            )
        self.latest = self._draws[event].lots
        return Tickets(self._draws[event], self._living, self._ages)

    def _make_room(self, stretches: int) -> None:
        if self._room != stretches * STRETCH:
            self._room = stretches * STRETCH
            self._lots = np.empty((ROWS, self._room), np.uint8)
            self._living = np.empty((2, self._room // LANES), np.uint64)
            self._ages = np.empty((stretches, 2), np.uint8)


@kernel
def stretches(pop: Population, first: int) -> range:
    """The first record of each stretch, from the one that holds `first`."""
    return range(first // STRETCH * STRETCH, pop.n_people, STRETCH)


@kernel
def _draw_lots(
    pop: Population, first: int, salt: int, lots: Bytes, by_sex: Words, ages: Bytes
) -> None:
    hashes = np.empty(LANES, np.uint64)
    for start in stretches(pop, first):
        youngest, oldest = np.uint8(AGE_LIMIT), np.uint8(0)
        for i in range(STRETCH):
            age = np.uint8(pop.age[start + i])
            youngest = min(youngest, age)
            oldest = max(oldest, age if age <= AGE_LIMIT else np.uint8(0))
        ages[start // STRETCH, 0], ages[start // STRETCH, 1] = youngest, oldest
        for at in range(start, start + STRETCH, LANES):
            fetch_keys(pop, at)
            prefetch(pop.sex, at + STRETCH)
            for event in range(ROWS):
                prefetch(lots[0], event * lots.shape[1] + at + STRETCH)
            for i in range(LANES):
                hashes[i] = mix(pop.key[at + i], salt)
            alive, men = living(pop, at), equal(pop.sex, at, MALE)
            column(by_sex)[MALE, at // LANES] = alive & men
            column(by_sex)[FEMALE, at // LANES] = alive & ~men
            deal(hashes, lots, at)


@kernel
def fetch_keys(pop: Population, first: int) -> None:
    for line in range(0, LANES, 8):
        prefetch(pop.key, first + STRETCH + line)


@kernel
def _drop_removed(pop: Population, by_sex: Words) -> None:
    for first in word_starts(pop):
        alive = at_most(pop.age, first, AGE_LIMIT)
        column(by_sex)[MALE, first // LANES] &= alive
        column(by_sex)[FEMALE, first // LANES] &= alive
