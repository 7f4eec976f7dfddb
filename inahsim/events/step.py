"""What every event is given: the year's rates, its luck, where to count what happens, and the
ways to apply a rule to many people. The engine supplies those ways.

A rule takes the population, one person (or two), and then any `terms`: numbers, arrays, `Draws`, or
named tuples of those. People take their turns in the order of the list.
"""

import functools
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, TypeVarTuple

import numpy as np
from numpy.typing import NDArray

from inahsim.codes import AGE_SLOTS, BIRTH_ORDERS, MOVES, TIE_ADJUSTMENTS, TURNED_AWAY
from inahsim.population.arrays import Population, Records
from inahsim.population.draws import Draws, make_salt
from inahsim.rates.step import CareStates, Floats, StepRates

Terms = TypeVarTuple("Terms")
Tally = NDArray[np.int64]

EVENT_SHAPES = {
    "births": (AGE_SLOTS, BIRTH_ORDERS),
    "newborns": (2,),
    "deaths": (2, AGE_SLOTS),
    "marriages": (2, AGE_SLOTS, 2),
    "divorces": (AGE_SLOTS,),
    "divorce_durations": (AGE_SLOTS,),
    "turned_away": (2, AGE_SLOTS, len(TURNED_AWAY)),
    "arrivals": (2, AGE_SLOTS),
    "departures": (2, AGE_SLOTS),
    "moves": (len(MOVES),),
}
# A run with regions has these too, with the region first.
REGIONAL_SHAPES = {
    "regions/births": (AGE_SLOTS,),
    "regions/newborns": (2,),
    "regions/deaths": (2, AGE_SLOTS),
    **{f"regions/{name}": () for name in ("marriages", "divorces", "arrivals", "departures")},
}


def event_shapes(rates: StepRates) -> dict[str, tuple[int, ...]]:
    """All that a step with such rates counts."""
    shapes: dict[str, tuple[int, ...]] = dict(EVENT_SHAPES)
    regions = len(rates.regions.immigrants) if rates.regions else 0
    if regions:
        shapes |= {name: (regions, *shape) for name, shape in REGIONAL_SHAPES.items()}
    if rates.tie:
        shapes["tie_deaths"] = (max(regions, 1), 2, len(rates.tie.starts))  # in thousandths
        shapes["tie"] = (*shapes["tie_deaths"], len(TIE_ADJUSTMENTS))
    return shapes


def _empty_log() -> dict[str, Tally]:
    return {name: np.zeros(shape, np.int64) for name, shape in EVENT_SHAPES.items()}


@functools.cache
def _as_array(levels: tuple[int, ...]) -> Tally:
    return np.array(levels, np.int64)


@dataclass(frozen=True)
class Step(ABC):
    rates: StepRates
    care_states: CareStates
    seed: int | str
    records_per_person: float = 1.0  # this population's records for each real person
    log: dict[str, Tally] = field(default_factory=_empty_log)
    regions: tuple[str, ...] = ()  # their names

    def salt(self, draw: str) -> int:
        return make_salt(self.seed, self.rates.year, draw)

    @property
    def levels(self) -> Tally:
        """The care level of each care state."""
        return _as_array(self.care_states.levels)

    def count_moves(self, move: str, people: int) -> None:
        self.log["moves"][MOVES.index(move)] += people

    def count_by_region(
        self, event: str, pop: Population, people: Records, *columns: NDArray[Any]
    ) -> None:
        """Count people where they live now, and by any further columns."""
        if (counts := self.log.get(f"regions/{event}")) is not None:
            cells = np.ravel_multi_index(
                [c.take(people) for c in (pop.region, *columns)], counts.shape
            )
            np.add.at(counts.reshape(-1), cells, 1)

    @abstractmethod
    def select(
        self,
        pop: Population,
        draw: str,
        probability: Floats,
        states: NDArray[Any],
        *,
        married: bool = False,
    ) -> Records:
        """The living, or the married, whose draw is below `probability[state, sex, age]`.

        `states` is a one-byte column of people, such as `pop.marital`. They come in no set order.
        """

    @abstractmethod
    def draws(self, pop: Population, draw: str) -> Draws:
        """The draws that `select` uses under this name, for `happens` and `chance` in a rule."""

    @abstractmethod
    def everyone(self, pop: Population, where: NDArray[np.bool_], states: NDArray[Any]) -> Records:
        """The living for whom `where[state, sex, age]` holds."""

    @abstractmethod
    def find(
        self,
        rule: Callable[[Population, int, *Terms], int],
        pop: Population,
        people: Records,
        *terms: *Terms,
    ) -> Records:
        """The rule's answer for each: a person, a household or another whole number from 0."""

    @abstractmethod
    def split(
        self,
        rule: Callable[[Population, int, *Terms], bool],
        pop: Population,
        people: Records,
        *terms: *Terms,
    ) -> tuple[Records, Records]:
        """Those for whom the rule holds, and the others."""

    @abstractmethod
    def keep(
        self,
        rule: Callable[[Population, int, *Terms], bool],
        pop: Population,
        people: Records,
        *terms: *Terms,
    ) -> Records:
        """Those for whom the rule holds."""

    @abstractmethod
    def each(
        self,
        rule: Callable[[Population, int, *Terms], int | None],
        pop: Population,
        people: Records,
        *terms: *Terms,
    ) -> int:
        """Apply the rule to each. Returns the sum of what it returns, such as people moved."""

    @abstractmethod
    def each_pair(
        self,
        rule: Callable[[Population, int, int, *Terms], int | None],
        pop: Population,
        people: Records,
        others: Records,
        *terms: *Terms,
    ) -> int:
        """As `each`, for `people[i]` with `others[i]`."""

    @abstractmethod
    def match(
        self,
        allowed: Callable[[Population, int, int], bool],
        pop: Population,
        seekers: Records,
        on_offer: Records,
        ages: Records,
        widest: int,
        salt: int,
        regions: Records | None = None,
    ) -> Records:
        """For each seeker, somebody allowed and still free, at random among those of the wanted
        age, else of the nearest within `widest` years, else NOBODY. The lists are in key order.

        With `regions`, each seeker looks only in that one.
        """

    @abstractmethod
    def find_children(
        self,
        able: Callable[[Population, int], bool],
        preferred: Callable[[Population, int, int], bool],
        pop: Population,
        people: Records,
        partners: Records,
        *,
        any_will_do: bool = False,
    ) -> Records:
        """For each person with their spouse, or with NOBODY: the able child of either who is
        preferred to all the others, or NOBODY."""
