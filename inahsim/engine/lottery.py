"""The draws that scans look at: one hash of each key serves all of a year's common events.

A person's draw for an event is (lot + fraction) / 256. The lot is the event's own byte of the
year's hash. The fraction comes from a hash for that event alone, and is worked out only for the few
whose lot does not settle the matter.
"""

from collections.abc import Callable
from typing import Final, NamedTuple

import numpy as np
from numpy.typing import NDArray

from inahsim.population.compiler import kernel
from inahsim.population.draws import draw, mix
from inahsim.population.picking import BATCH
from inahsim.population.records import Population

Bytes = NDArray[np.uint8]

LOTS: Final = 256
_COMMON: Final = ("marriage", "birth", "death", "divorce", "move in", "leaving home")


class Tickets(NamedTuple):
    lots: Bytes  # by record
    salt: int


class Lottery:
    """One step's lots, drawn when first needed, and for newcomers as they appear."""

    def __init__(self) -> None:
        self._records: tuple[Population, int] | None = None
        self._lots, self._drawn = np.empty((0, 0), np.uint8), 0

    def tickets(self, pop: Population, event: str, salt: Callable[[str], int]) -> Tickets:
        if event not in _COMMON:
            lots = np.empty((1, pop.n_people), np.uint8)
            _draw_lots(pop, pop.first_living, salt(f"lots for {event}"), lots)
            return Tickets(lots[0], salt(event))
        if self._records != (pop, pop.renumberings) or self._lots.shape[1] < pop.n_people:
            self._records, self._drawn = (pop, pop.renumberings), pop.first_living
            self._lots = np.empty((len(_COMMON), pop.room("n_people")), np.uint8)
        if self._drawn < pop.n_people:
            _draw_lots(pop, self._drawn, salt("lots"), self._lots)
            self._drawn = pop.n_people
        return Tickets(self._lots[_COMMON.index(event)], salt(event))


@kernel
def _draw_lots(pop: Population, first: int, salt: int, lots: Bytes) -> None:
    hashes = np.empty(BATCH, np.uint64)
    for start in range(first, pop.n_people, BATCH):
        keys = pop.key[start : min(start + BATCH, pop.n_people)]
        for i in range(len(keys)):
            hashes[i] = mix(keys[i], salt)
        for event in range(len(lots)):
            own, shift = lots[event, start:], np.uint64(56 - 8 * event)
            for i in range(len(keys)):
                own[i] = hashes[i] >> shift


@kernel
def chance(pop: Population, person: int, lot: int, salt: int) -> float:
    """A person's draw, uniform in [0, 1]."""
    return (lot + draw(pop.key[person], salt)) / LOTS


@kernel
def wins(pop: Population, person: int, lot: int, salt: int, probability: float) -> bool:
    """Whether a person's draw is below the probability."""
    room = probability * LOTS - lot
    if (room > 0) & (room < 1):
        return draw(pop.key[person], salt) < room
    return room > 0
