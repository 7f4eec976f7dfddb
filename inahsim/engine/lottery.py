"""The draws that scans look at: one hash of each key serves all of a year's common events.

A person's draw for an event is (lot + fraction) / 256. The lot is the event's own byte of the
year's hash. The fraction comes from a hash for that event alone, and is worked out only for the few
whose lot does not settle the matter.
"""

from collections.abc import Callable
from typing import Any, Final, NamedTuple, cast

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic
from numpy.typing import NDArray

from inahsim.codes import AGE_LIMIT, MALE
from inahsim.population.bridge import column
from inahsim.population.compiler import kernel
from inahsim.population.draws import draw, mix
from inahsim.population.hints import prefetch
from inahsim.population.lanes import LANES, address, at_most, equal
from inahsim.population.picking import Words, before
from inahsim.population.records import STRETCH, Population

Bytes = NDArray[np.uint8]

LOTS: Final = 256
_COMMON: Final = ("marriage", "birth", "death", "divorce", "move in", "leaving home")
_EVENTS: Final = len(_COMMON)


class Tickets(NamedTuple):
    lots: Bytes  # by record
    salt: int
    # These two tell a scan where to look. They may still count some who have died this year.
    living: Words  # [sex, record // LANES], a bit for each record
    ages: Bytes  # [record // STRETCH, the youngest or the oldest]


class Lottery:
    """One step's lots, drawn when first needed, and for newcomers as they appear."""

    def __init__(self) -> None:
        self._records: tuple[Population, int] | None = None
        self._drawn = 0

    def tickets(self, pop: Population, event: str, salt: Callable[[str], int]) -> Tickets:
        people = pop.n_people
        if self._records != (pop, pop.renumberings) or self._lots.shape[1] < people:
            self._records, self._drawn = (pop, pop.renumberings), 0
            stretches = len(pop.key) // STRETCH
            self._lots = np.empty((_EVENTS, stretches * STRETCH), np.uint8)
            self._living = np.empty((2, stretches * STRETCH // LANES), np.uint64)
            self._ages = np.empty((stretches, 2), np.uint8)
        if self._drawn != people:
            first = max(self._drawn, pop.first_living)
            _draw_lots(pop, first, salt("lots"), self._lots, self._living, self._ages)
            self._drawn = people
        if event in _COMMON:
            lots = self._lots[_COMMON.index(event)]
        else:
            lots = _draw_rare_lots(pop, salt(f"lots for {event}"))
        return Tickets(lots, salt(event), self._living, self._ages)


@kernel
def stretches(pop: Population, first: int) -> range:
    """The first record of each stretch, from the one that holds `first`."""
    return range(first // STRETCH * STRETCH, pop.n_people, STRETCH)


@kernel
def _draw_lots(
    pop: Population, first: int, salt: int, lots: Bytes, living: Words, ages: Bytes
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
            for line in range(0, LANES, 8):
                prefetch(pop.key, at + STRETCH + line)
            prefetch(pop.sex, at + STRETCH)
            for event in range(_EVENTS):
                prefetch(lots[0], event * lots.shape[1] + at + STRETCH)
            for i in range(LANES):
                hashes[i] = mix(pop.key[at + i], salt)
            alive = at_most(pop.age, at, AGE_LIMIT) & before(pop.n_people, at)
            men = equal(pop.sex, at, MALE)
            column(living)[0, at // LANES], column(living)[1, at // LANES] = (
                alive & men,
                alive & ~men,
            )
            _deal(hashes, 0, lots, at)


def _deal_bytes(_: Any, hashes: Any, first: Any, lots: Any, start: Any) -> Any:
    """Give each row of `lots`, from `start`, its own byte of the 64 hashes from `first`."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> None:
        octets, words = ir.VectorType(ir.IntType(8), LANES), ir.VectorType(ir.IntType(64), 8)

        def shuffle(one: Any, other: Any, places: list[int]) -> Any:
            mask = ir.VectorType(cgutils.int32_t, len(places))(places)
            return builder.shuffle_vector(one, other, mask)

        rows = []
        for n in range(8):
            at = builder.add(args[1], cgutils.intp_t(8 * n))
            eight = builder.load(address(context, builder, hashes, args[0], at, octets), align=1)
            # Each event's bytes of eight people come together in one word; the highest is first.
            by_event = shuffle(eight, eight, [8 * (i % 8) + 7 - i // 8 for i in range(LANES)])
            rows.append(builder.bitcast(by_event, words))
        # Then the table of 8 by 8 words is turned over, by swapping ever larger squares.
        for side in (1, 2, 4):
            low = [i if not i & side else 8 + i - side for i in range(8)]
            high = [i + side if not i & side else 8 + i for i in range(8)]
            for n in (n for n in range(8) if not n & side):
                pair = rows[n], rows[n + side]
                rows[n], rows[n + side] = shuffle(*pair, low), shuffle(*pair, high)
        length = builder.extract_value(context.make_array(lots)(context, builder, args[2]).shape, 1)
        for event in range(_EVENTS):
            at = builder.add(args[3], builder.mul(length, cgutils.intp_t(event)))
            builder.store(rows[event], address(context, builder, lots, args[2], at, words), align=1)

    return types.void(hashes, types.int64, lots, types.int64), generate


_deal = cast(Any, intrinsic(_deal_bytes))


@kernel
def _draw_rare_lots(pop: Population, salt: int) -> Bytes:
    lots = np.empty(len(pop.key), np.uint8)
    for person in range(pop.first_living, pop.n_people):
        column(lots)[person] = mix(pop.key[person], salt) >> np.uint64(56)
    return lots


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
