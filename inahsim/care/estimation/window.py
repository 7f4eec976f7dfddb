"""The period in which a register records deaths.

Dates of entry often go back years before an extract's first death, and one mistyped year can lie
far past its last. Time outside would count as lived without dying.
"""

from dataclasses import dataclass
from typing import Final

import numpy as np
import pandas as pd
from scipy.special import bdtr

from inahsim.care.common import frames
from inahsim.care.common.frames import Floats, Integers
from inahsim.care.common.mortality import UNLIKELY, LifeTable, closest_year, nearest_year
from inahsim.care.estimation.codes import EPOCH, NEVER, year_of
from inahsim.care.estimation.histories import Stays
from inahsim.codes import AGE_LIMIT, SEXES

YEAR: Final = 365.25
# Outside the period, mistyped dates are allowed this share of the usual deaths.
_STRAYS: Final = 0.05


@dataclass(frozen=True)
class Timeline:
    """Deaths [sex, day] from the day `first` on, and those that a life table would give."""

    first: int
    deaths: Floats
    expected: Floats

    @classmethod
    def of(
        cls,
        stays: Stays,
        death: Integers,
        period: tuple[int, int],
        first_age: int,
        life_table: pd.DataFrame,
    ) -> "Timeline | None":
        """None if nobody is there in the period."""
        start = np.maximum(stays.entry, stays.birth + np.ceil(first_age * YEAR).astype(int))
        start = np.maximum(start, period[0])
        end = np.minimum(np.minimum(stays.exit, death), period[1]) + 1
        if not (there := start < end).any():
            return None
        sex, birth, start, end, death = (
            each[there] for each in (stays.sex, stays.birth, start, end, death)
        )
        first = int(start.min())
        days = int(end.max()) - first + 1
        years, year_index = np.unique(year_of(first + np.arange(days)), return_inverse=True)
        rates = _death_rates(life_table, years, np.unique(sex), first_age)

        def by_day(sexes: Integers, day: Integers, weights: Floats | None = None) -> Floats:
            counts = np.bincount(sexes * days + day - first, weights, len(SEXES) * days)
            return counts.reshape(len(SEXES), days).astype(float)

        died = death == end - 1
        deaths, changes = by_day(sex[died], death[died]), np.zeros((len(SEXES), days))
        age = ((start - birth) / YEAR).astype(np.int64)
        # Each pass takes everyone who is still there through one year of age.
        while (going := (start < end) & (age < AGE_LIMIT)).any():
            sex, birth, start, end, age = (each[going] for each in (sex, birth, start, end, age))
            birthday = np.minimum(birth + np.ceil((age + 1) * YEAR).astype(np.int64), end)
            daily = rates[year_index[start - first], sex, age] / YEAR
            changes += by_day(sex, start, daily) - by_day(sex, birthday, daily)
            start, age = birthday, age + 1
        return cls(first, deaths[:, :-1], np.maximum(changes.cumsum(axis=1)[:, :-1], 0))

    @property
    def last(self) -> int:
        return self.first + len(self.deaths[0]) - 1

    def within(self, first: int, last: int) -> "Timeline":
        days = slice(first - self.first, last - self.first + 1)
        return Timeline(first, self.deaths[:, days], self.expected[:, days])

    def recorded(self) -> tuple[int, int]:
        """The first and last day, without any stretch at either end that lacks its deaths."""
        deaths, expected = self.deaths.sum(axis=0), self.expected.sum(axis=0)
        dates = np.repeat(np.arange(len(deaths)), deaths.astype(int))
        core = dates[len(dates) // 4 : len(dates) - len(dates) // 4]
        if len(core) < 2 or not (usual := expected[core[0] : core[-1] + 1].sum()):
            return self.first, self.last
        expected = expected * len(core) / usual
        # Deaths that are dated by month leave gaps which mean nothing.
        gap = int(np.diff(core).max())
        early = _barren(deaths, expected, core[0], gap)
        late = _barren(deaths[::-1], expected[::-1], len(deaths) - 1 - core[-1], gap)
        return self.first + early, self.last - late


def _barren(deaths: Floats, expected: Floats, most: int, usual_gap: int) -> int:
    """How many days at the start, up to `most`, have far too few deaths."""
    evidence = (1 - _STRAYS) * expected[:most] + np.log(_STRAYS) * deaths[:most]
    days = int(np.append(0, evidence.cumsum()).argmax())
    share = min(expected[:days].sum() / expected.sum(), 1)
    if days <= usual_gap or bdtr(deaths[:days].sum(), int(deaths.sum()), share) > UNLIKELY:
        return 0
    # Recording began about one death's wait before the first death.
    return days - int(np.searchsorted(expected[:days][::-1].cumsum(), 1))


def _death_rates(table: pd.DataFrame, years: Integers, sexes: Integers, first_age: int) -> Floats:
    """[year, sex, age], each from the nearest year's life table."""
    rates = np.zeros((len(years), len(SEXES), AGE_LIMIT))
    which = [closest_year(table, year) for year in years]
    for chosen in set(which):
        rows = nearest_year(table, chosen)
        by_sex = [LifeTable.of_sex(rows, SEXES[sex], needed_from=first_age).rates for sex in sexes]
        rates[np.ix_(np.array(which) == chosen, sexes)] = by_sex
    return rates


def observed(
    whole: Timeline,
    since_given: bool,
    until_given: bool,
    dates: list[tuple[pd.DataFrame, Integers]],
) -> Timeline:
    """The period to use. `dates` are the inputs with each row's latest day, to name strays by."""
    first, last = whole.recorded()
    if first > whole.first:
        problem = (
            f"people are there from {EPOCH + whole.first}, but hardly any die before "
            f"{EPOCH + first}, as when an extract leaves out those who had already died"
        )
        frames.warn(problem + _outcome(since_given, "starts", "--since"))
    if last < whole.last:
        problem = f"hardly anyone dies from {EPOCH + last} to {EPOCH + whole.last}"
        for frame, days in dates:
            late = np.flatnonzero((days > last) & (days < NEVER))
            if late.size:
                rows = frames.listing(frame.index[late[np.argsort(-days[late], kind="stable")]])
                problem += f"; {frame.attrs['source']} has later dates in row {rows}"
        frames.warn(problem + _outcome(until_given, "ends", "--until"))
    return whole.within(whole.first if since_given else first, whole.last if until_given else last)


def _outcome(given: bool, verb: str, option: str) -> str:
    if given:
        return f". Those years make life too long: correct {option}, or leave it out"
    return f". So observation {verb} where the deaths do; give the extract's date with {option}"
