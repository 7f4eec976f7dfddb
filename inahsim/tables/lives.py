"""Life courses by birth cohort and sex, by the life table of each cohort's own years.

A cohort is followed over the ages at which the run sees all its birth years. Each age has its own
risks, from those who were there, so immigrants enter late and emigrants leave early without bias.
"""

from collections.abc import Callable, Sequence
from typing import Final

import numpy as np

from inahsim.codes import AGE_LIMIT, ARRANGEMENTS, CERTIFIED, OLD_AGE, WIDOWED
from inahsim.rates.step import Floats
from inahsim.tables.cube import Cube, make_cube
from inahsim.tables.declared.cells import SIMULATED
from inahsim.tables.groups import SEX_LABELS, Numbers, named, percent, ratio, with_total
from inahsim.tables.tally import Tally

YOUTH: Final = 15
YOUNG_CHILD: Final = 6  # the age at which a child is no longer young, and starts school
_OLDEST_START: Final = 90

# The counts, each by year, sex and age, and then by these.
FIRSTS: Final = ("married", "widowed", "in_care", "in_institution")
# For each of the firsts: those without it, and of last year's such, those who have died, those
# who are still there, and those of them who now have it.
FATES: Final = ("never", "died", "stayed", "first")
STOCKS: Final = ("alone", "in_institution", "parents_known", "parent_in_care", "double_care")
AT_DEATH: Final = (*ARRANGEMENTS, "spouse", "known", "children", "siblings", "no_child", "no_kin")


class _Cohort:
    """Its arrays are by sex, with the total first, and by age from `first` to `last`."""

    def __init__(self, tally: Tally, born: range, first: int, last: int) -> None:
        self.tally, self.first, self.last = tally, first, last
        self._ages = np.arange(first, last + 1)
        self._rows = np.array(born)[:, None] + self._ages - tally.layout.years[0]
        self.label = f"{born[0]}-{born[-1]}" if len(born) > 1 else str(born[0])
        self.people = self.of(tally.people)
        at_risk = self.people[:, :-1]
        # Where the last few have left, the cohort ends.
        dying = np.nan_to_num(ratio(self.of(tally.counts["deaths"])[:, 1:], at_risk), nan=1)
        self.alive = _products(1 - dying)
        self._per_death = np.nan_to_num(ratio(self.alive[:, :-1], at_risk))

    def of(self, counts: Numbers) -> Numbers:
        """The cohort's part of some counts by year, sex and age."""
        return with_total(np.moveaxis(counts[self._rows, :, self._ages].sum(axis=0), 1, 0), 0)

    def years(self, people: Numbers, among: Numbers | None = None) -> Floats:
        """Spent in a state, if changes fall in the middle of the year on average."""
        share = np.nan_to_num(ratio(people, self.people if among is None else among))
        return np.asarray(np.trapezoid(self.alive * share, axis=1))

    def ever(self, state: str) -> Numbers:
        """The Aalen-Johansen estimate in percent, with death as the competing risk."""
        counts = self.of(self.tally.counts["lives/firsts"][..., FIRSTS.index(state), :])
        never, died, stayed, first = np.moveaxis(counts, -1, 0)
        surviving = 1 - np.nan_to_num(ratio(died[:, 1:], never[:, :-1]))
        entering = np.nan_to_num(ratio(first[:, 1:], stayed[:, 1:]))
        without = ratio(never[:, :1], self.people[:, :1]) * _products(surviving * (1 - entering))
        later = (without[:, :-1] * surviving * entering).sum(axis=1)
        return np.asarray(100 * (1 - without[:, 0] + later), np.float64)

    def among_deaths(self, sums: Numbers) -> Floats:
        """A sum over the deaths at each age, for each person who set out."""
        return np.asarray((sums[:, 1:] * self._per_death).sum(axis=1))


def _products(factors: Floats) -> Floats:
    padded = np.pad(factors, ((0, 0), (1, 0)), constant_values=1)
    return np.asarray(np.cumprod(padded, axis=1), np.float64)


def _family(cohort: _Cohort) -> dict[str, Floats]:
    stocks = named(STOCKS, cohort.of(cohort.tally.counts["lives/stocks"]))
    return {
        "pct_ever_married": cohort.ever("married"),
        "pct_ever_widowed": cohort.ever("widowed"),
        "years": cohort.years(cohort.people),
        "years_parent_in_care": cohort.years(stocks["parent_in_care"], stocks["parents_known"]),
        "years_double_care": cohort.years(stocks["double_care"], stocks["parents_known"]),
    }


def _old_age(cohort: _Cohort) -> dict[str, Floats]:
    counts, states = cohort.tally.counts, cohort.tally.layout.care_states
    stocks, care = named(STOCKS, cohort.of(counts["lives/stocks"])), cohort.of(counts["care"])
    return {
        "pct_ever_in_care": cohort.ever("in_care"),
        "pct_ever_in_institution": cohort.ever("in_institution"),
        "years": cohort.years(cohort.people),
        "years_alone": cohort.years(stocks["alone"]),
        "years_widowed": cohort.years(cohort.of(counts["people"][..., WIDOWED])),
        "years_in_care": cohort.years(care @ (np.array(states.levels) >= CERTIFIED)),
        "years_in_institution": cohort.years(stocks["in_institution"]),
        **{f"years_state_{n}": cohort.years(each) for n, each in named(states.names, care).items()},
    }


def _end(cohort: _Cohort) -> dict[str, Floats]:
    counts = cohort.tally.counts
    at_death = named(AT_DEATH, cohort.of(counts["lives/deaths"]))
    sums = {name: cohort.among_deaths(each) for name, each in at_death.items()}
    deaths, ages = cohort.of(counts["deaths"]), np.arange(cohort.first, cohort.last + 1)
    dead = cohort.among_deaths(deaths)
    return {
        "age_at_death": ratio(cohort.among_deaths(deaths * ages), dead),
        **{name: percent(sums[name], dead) for name in ARRANGEMENTS},
        "pct_with_spouse": percent(sums["spouse"], dead),
        "children": ratio(sums["children"], sums["known"]),
        "siblings": ratio(sums["siblings"], sums["known"]),
        "pct_no_child": percent(sums["no_child"], sums["known"]),
        "pct_no_close_kin": percent(sums["no_kin"], sums["known"]),
    }


# Each table's items, and the age from which it follows a life.
LIFE_TABLES: Final[dict[str, tuple[Callable[[_Cohort], dict[str, Floats]], int]]] = {
    "life_family": (_family, YOUTH),
    "life_old_age": (_old_age, OLD_AGE),
    "life_end": (_end, OLD_AGE),
}


def life_cube(tally: Tally, name: str) -> Cube:
    """It stands under the run's last year, since it sums up all the years to that one."""
    measure, start = LIFE_TABLES[name]
    cohorts = _cohorts(tally, start)
    rows = []
    for cohort in cohorts:
        seen = cohort.people[:, 0]
        figures = measure(cohort) | {"pct_censored": 100 * cohort.alive[:, -1]}
        row = {item: np.where(seen > 0, values, np.nan) for item, values in figures.items()}
        ages = {"from_age": cohort.first, "to_age": cohort.last}
        rows.append(row | {k: np.full(len(seen), v) for k, v in ages.items()} | {SIMULATED: seen})
    items = {item: np.array([[row[item] for row in rows]]) for item in rows[0]}
    dimensions = {"cohort": [cohort.label for cohort in cohorts], "sex": SEX_LABELS}
    return make_cube(tally.layout.years[-1:], dimensions, items)


def _cohorts(tally: Tally, start: int) -> Sequence[_Cohort]:
    base, until = tally.layout.years[0], tally.layout.years[-1]
    width, cohorts = tally.layout.extras.cohort_years, []
    for eldest in range(-((_OLDEST_START - base) // width) * width, until, width):
        born = range(eldest, eldest + width)
        first, last = max(start, base - born[0]), min(AGE_LIMIT, until - born[-1])
        if first < last:
            cohorts.append(_Cohort(tally, born, first, last))
    return cohorts
