"""What each band's matrix should do: take one year's people to the next year's."""

from dataclasses import dataclass
from functools import cached_property
from typing import Final

import numpy as np
import pandas as pd

from inahsim.care.calibration.cohort_sizes import cohort_sizes
from inahsim.care.common import frames
from inahsim.care.common.bands import Bands
from inahsim.care.common.cohorts import stationary
from inahsim.care.common.frames import Floats, Integers
from inahsim.care.common.mortality import LifeTable, nearest_year
from inahsim.care.common.splitting import split_like
from inahsim.care.common.stocks import Stock, read_stocks
from inahsim.care.common.table import CareTable
from inahsim.codes import AGE_LIMIT

_SHARING_PASSES: Final = 50
# Assumed: the relative error of a single age that was split from a band, and of a life table's
# deaths among such ages.
_SPLIT_ERROR: Final = 0.02
_DEATHS_ERROR: Final = 0.03
_WIDEST_RATIO: Final = 1.5


@dataclass(frozen=True)
class Target:
    """A band of the table, or all those within the stocks' open band."""

    label: str
    members: Integers  # the table's bands
    matrices: Floats  # [member, from, to]: what changes are measured from
    weights: Floats  # [member, from, 1]: their shares of each state's people
    before: Floats  # [year, from]
    after: Floats  # [year, to], with deaths only if a life table gave them
    doubt: Floats  # [to]: how far splitting may have put `after` out

    @cached_property
    def matrix(self) -> Floats:
        return np.asarray((self.weights * self.matrices).sum(axis=0))

    @property
    def expected(self) -> Floats:
        return np.asarray(self.before @ self.matrix[:, : self.after.shape[1]])

    @property
    def is_split(self) -> bool:
        return bool(self.doubt[: self.before.shape[1]].any())

    @property
    def is_met(self) -> bool:
        return bool((np.abs(np.mean(self.after - self.expected, axis=0)) < self.doubt).all())

    @property
    def strays_in_deaths(self) -> bool:
        """Whether the people who vanish in a year are nothing like the table's deaths."""
        gone = (self.before.sum(axis=1) - self.after.sum(axis=1)).mean()
        deaths = (self.before @ self.matrix[:, -1]).mean()
        return not deaths / _WIDEST_RATIO <= gone <= deaths * _WIDEST_RATIO

    def shared_out(self, changed: Floats) -> Floats:
        """The members' matrices, with their odds changed alike so that together they are this."""
        if len(self.members) == 1:
            return changed[None]
        result = np.where(self.matrix > 0, self.matrices, changed)
        for _ in range(_SHARING_PASSES):
            together = (self.weights * result).sum(axis=0)
            result = result * changed / np.where(together > 0, together, 1)
            result = np.where(result.any(axis=2, keepdims=True), result, changed)
            result /= result.sum(axis=2, keepdims=True)
        return np.where((changed == self.matrix).all(axis=1, keepdims=True), self.matrices, result)


@dataclass(frozen=True)
class Observations:
    """One sex's stocks and deaths, beside the table that is to meet them."""

    sex: str
    bands: Bands  # the table's, of which the last serves all older ages
    moves: Floats  # [band, from, to]
    entry: Floats
    stocks: dict[int, Stock]
    years: list[int]  # those that are followed by the next, or the only one
    dying: dict[int, Floats]  # by year and age; empty without a life table

    @classmethod
    def of(
        cls, care: CareTable, index: int, stocks: pd.DataFrame, life_table: pd.DataFrame | None
    ) -> "Observations":
        sex, bands = care.sexes[index], Bands(care.bands.starts, AGE_LIMIT, open=True)
        by_year = read_stocks(stocks, care, sex)
        steady = len(by_year) == 1 and life_table is not None
        years = list(by_year) if steady else _paired_years(stocks, list(by_year), sex)
        dying = {
            year: LifeTable.of_sex(
                nearest_year(life_table, year), sex, needed_from=bands.starts[0]
            ).cohort_death
            for year in years
            if life_table is not None
        }
        entry = care.entry[index] if care.has_entry else by_year[max(by_year)].youngest
        return cls(sex, bands, care.moves[index], entry, by_year, years, dying)

    @property
    def steady(self) -> bool:
        """Whether there is one year only, whose shares by state are taken to last."""
        return len(self.stocks) == 1

    def people(self, moves: Floats) -> dict[int, Floats]:
        """[age, state] in each year, shaped within the stocks' bands by `moves`."""
        shape = stationary(moves, self.bands, self.entry)
        sizes = cohort_sizes(self.stocks, shape.sum(axis=1))
        return {
            year: split_like(stock.counts, stock.bands, shape * sizes[year][:, None])
            for year, stock in self.stocks.items()
        }

    def targets(self, moves: Floats) -> list[Target]:
        """With the stocks shaped by `moves`."""
        people = self.people(moves)
        open_age = min(stock.bands.starts[-1] for stock in self.stocks.values())
        fitted = Bands(tuple(age for age in self.bands.starts if age <= open_age), AGE_LIMIT, True)
        before = np.array([fitted.sums(people[year]) for year in self.years])
        after = np.array([fitted.sums(self._a_year_on(people, year)) for year in self.years])
        by_band = self.bands.sums(np.sum(list(people.values()), axis=0)) + np.finfo(float).tiny
        for year, start, end in zip(self.years, before, after, strict=True):
            if self.dying and (np.diff(self.stocks[year].bands.starts) > 1).any():
                _balance(start[:-1], end[:-1], people[year][list(fitted.starts[:-1])])
        # A year's change in a band rests on the people at its first age and at the next band's.
        edges = np.zeros((AGE_LIMIT + 1, len(self.entry)))
        for year in self.years:
            own = self.stocks[year].bands
            split = (np.diff(own.edges) > 1)[own.holding(np.arange(AGE_LIMIT)), None]
            edges[:-1] += _SPLIT_ERROR * split * people[year] / len(self.years)
        doubts = edges[fitted.edges[:-1]] + edges[fitted.edges[1:]]
        if self.dying:
            doubts = np.column_stack([doubts, _DEATHS_ERROR * after[..., -1].mean(axis=0)])
        found = []
        for band, label in enumerate(fitted.labels):
            members = np.flatnonzero(fitted.holding(self.bands.starts) == band)
            weights = (by_band[members] / by_band[members].sum(axis=0))[..., None]
            arrays = self.moves[members], weights, before[:, band], after[:, band], doubts[band]
            found.append(Target(label, members, *arrays))
        return found

    def _a_year_on(self, people: dict[int, Floats], year: int) -> Floats:
        """[this year's age, next year's state]"""
        later = np.pad(people[year + (not self.steady)][1:], ((0, 1), (0, 0)))
        if not self.dying:
            return later
        alive = people[year].sum(axis=1)
        deaths = alive * self.dying[year]
        if self.steady:
            later *= ((alive - deaths) / np.maximum(later.sum(axis=1), np.finfo(float).eps))[
                :, None
            ]
        return np.column_stack([later, deaths])


def _balance(before: Floats, after: Floats, youngest: Floats) -> None:
    """Make each band's living and dead add up to its people of the year before.

    Bands blur the sizes of uneven cohorts far more than a life table errs. So the difference is
    put down to the number at a band's first age, whose states are those of `youngest`.
    """
    shares = youngest / np.maximum(youngest.sum(axis=1, keepdims=True), np.finfo(float).eps)
    missing = before.sum(axis=1) - after.sum(axis=1)
    after[:, :-1] = np.maximum(after[:, :-1] + missing[:, None] * shares, 0)


def _paired_years(stocks: pd.DataFrame, years: list[int], sex: str) -> list[int]:
    paired = [year for year in years if year + 1 in years]
    if not paired:
        raise frames.fault(
            stocks,
            f"{sex} has the years {frames.listing(years)}; give three years running, two and a "
            "penalty, or one and a life table (--life-table japan)",
        )
    if lone := [year for year in years if year not in paired and year - 1 not in paired]:
        frames.warn(f"{sex}: the stocks of {frames.listing(lone)} adjoin no other and are unused")
    return paired
