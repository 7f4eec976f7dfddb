"""What every event is given: the year's rates, its luck, and where to count what happens."""

import functools
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from inahsim.codes import AGE_SLOTS, BIRTH_ORDERS, MOVES
from inahsim.engine.lottery import Lottery, Tickets
from inahsim.population.arrays import Population
from inahsim.population.draws import make_salt
from inahsim.rates.step import CareStates, StepRates

Tally = NDArray[np.int64]

EVENT_SHAPES = {
    "births": (AGE_SLOTS, BIRTH_ORDERS),
    "newborns": (2,),
    "deaths": (2, AGE_SLOTS),
    "marriages": (2, AGE_SLOTS, 2),
    "divorces": (AGE_SLOTS,),
    "arrivals": (2, AGE_SLOTS),
    "departures": (2, AGE_SLOTS),
    "moves": (len(MOVES),),
}


def _empty_log() -> dict[str, Tally]:
    return {name: np.zeros(shape, np.int64) for name, shape in EVENT_SHAPES.items()}


@functools.cache
def _as_array(levels: tuple[int, ...]) -> Tally:
    return np.array(levels, np.int64)


@dataclass(frozen=True)
class Step:
    rates: StepRates
    care_states: CareStates
    seed: int | str
    records_per_person: float = 1.0  # this population's records for each real person
    log: dict[str, Tally] = field(default_factory=_empty_log)
    lottery: Lottery = field(default_factory=Lottery, init=False, repr=False)

    def tickets(self, pop: Population, event: str) -> Tickets:
        """Everyone's draw for an event, for `select`."""
        return self.lottery.tickets(pop, event, self.salt)

    def salt(self, draw: str) -> int:
        return make_salt(self.seed, self.rates.year, draw)

    @property
    def levels(self) -> Tally:
        """The care level of each care state."""
        return _as_array(self.care_states.levels)

    def count_moves(self, move: str, people: int) -> None:
        self.log["moves"][MOVES.index(move)] += people
