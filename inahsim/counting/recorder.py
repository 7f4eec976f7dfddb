"""Collects one population's counts, year by year. docs/reference/results.md defines them."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from inahsim import codes
from inahsim.codes import AGE_LIMIT, AGE_SLOTS
from inahsim.counting import regions as regional
from inahsim.counting.children import Children
from inahsim.counting.kin import KIN_COUNTS, count_kin
from inahsim.counting.living import LARGE, Homes, count_flows, count_homes, open_flows
from inahsim.population.arrays import Population
from inahsim.population.households import classify_all

Tally = NDArray[np.int64]
Counts = dict[str, Tally]

# Observers keep notes on people as attributes, whose names begin with this.
NOTE_PREFIX = "~"

_TYPES = len(codes.HOUSEHOLD_TYPES)
_TABLE_SHAPES = {
    "living": (2, AGE_SLOTS, len(codes.ARRANGEMENTS), codes.CARE_LEVELS),
    "with_parent": (2, AGE_SLOTS),
    "members": (2, AGE_SLOTS, _TYPES + 1),
    "household_sizes": (_TYPES, LARGE),
    "heads": (2, AGE_SLOTS, _TYPES),
    "flows": (len(codes.FLOW_ORIGINS), len(codes.FLOW_DESTINATIONS)),
    "parents": (AGE_SLOTS, 4),
    "kin": (2, AGE_SLOTS, KIN_COUNTS),
}


class Observer(Protocol):
    """Counts more on request. All that it keeps between steps is in the counts or in its notes."""

    def start(self, pop: Population, counts: Counts) -> None: ...
    def before_step(self, pop: Population) -> None: ...
    def after_step(self, pop: Population, counts: Counts) -> None: ...


class Recorder:
    def __init__(
        self,
        years: range,
        table_years: Sequence[int],
        levels: Sequence[int],
        event_shapes: Mapping[str, tuple[int, ...]],
        categories: Mapping[str, int],
        regions: int = 0,
    ) -> None:
        """`categories` gives the number of categories of each of the user's attributes."""
        self._years, self._table_years = years, list(table_years)
        self._levels, self._categories = np.array(levels, np.int64), categories
        self.children = Children()
        yearly = {
            "people": (2, AGE_SLOTS, len(codes.MARITAL_STATUSES)),
            "care": (2, AGE_SLOTS, len(levels)),
            "households": (2,),
            "household_changes": (2,),
            **event_shapes,
            **regional.yearly_shapes(regions),
        }
        tables = _TABLE_SHAPES | {
            f"attribute/{a}": (2, AGE_SLOTS, n) for a, n in categories.items()
        }
        tables |= regional.table_shapes(regions, len(levels))
        self._regional = [*regional.yearly_shapes(regions)], [*regional.table_shapes(regions, 0)]
        self.counts: Counts = {
            name: np.zeros((length, *shape), np.int64)
            for length, shapes in ((len(years), yearly), (len(table_years), tables))
            for name, shape in shapes.items()
        }

    def year(self, year: int, names: Iterable[str]) -> Counts:
        """One year's part of some yearly counts, to be added to."""
        return {name: self.counts[name][year - self._years.start] for name in names}

    def before_step(self, pop: Population) -> None:
        row = pop.year + 1 - self._years.start
        self.counts["household_changes"][row] -= pop.households_formed, pop.households_dissolved
        if pop.year + 1 in self._table_years:
            classify_all(pop, only_the_old=True)
            open_flows(pop)

    def after_step(self, pop: Population) -> None:
        row = pop.year - self._years.start
        self.counts["household_changes"][row] += pop.households_formed, pop.households_dissolved
        self.count_stocks(pop)
        if pop.year in self._table_years:
            count_flows(pop, self.counts["flows"][self._table_years.index(pop.year)])

    def count_stocks(self, pop: Population) -> None:
        row = pop.year - self._years.start
        self.counts["people"][row] = pop.by_marital.transpose(1, 2, 0)
        self.counts["care"][row] = pop.by_care.transpose(1, 2, 0)
        self.counts["households"][row] = pop.households, pop.households_with_old
        if pop.regions:
            regional.count_year(pop, self._rows(self._regional[0], row))
        if pop.year not in self._table_years:
            return
        row = self._table_years.index(pop.year)
        now = {name: self.counts[name][row] for name in _TABLE_SHAPES}
        classify_all(pop)
        count_homes(pop, self._levels, Homes(now))
        self.children.count(pop)
        kin = np.zeros((2, AGE_SLOTS, max(pop.regions, 1), KIN_COUNTS), np.int64)
        count_kin(pop, self.children, self._levels, now["parents"], kin)
        now["kin"] += kin.sum(axis=2)
        if pop.regions:
            regional.count_table_year(pop, self._levels, kin, self._rows(self._regional[1], row))
        for name in self._categories:
            table = self.counts[f"attribute/{name}"][row]
            columns = [
                column[: pop.n_people] for column in (pop.sex, pop.age, pop.attributes[name])
            ]
            cells = np.ravel_multi_index(columns, table.shape)
            table += np.bincount(cells, minlength=table.size).reshape(table.shape)
            table[:, AGE_LIMIT:] = 0

    def _rows(self, names: Iterable[str], row: int) -> Counts:
        return {name.removeprefix(regional.PREFIX): self.counts[name][row] for name in names}
