"""Life courses by birth cohort and sex, by the life table of each cohort's own years.

A cohort is followed over the ages at which the run sees all its birth years. Each age has its own
risks, from those who were there, so immigrants enter late and emigrants leave early without bias.
"""

from collections.abc import Callable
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


class _Cohorts:
    """Its arrays are by cohort, by sex with the total first, and by age from each one's first."""

    def __init__(self, tally: Tally, start: int) -> None:
        base, until = tally.layout.years[0], tally.layout.years[-1]
        width = tally.layout.extras.cohort_years
        eldest = np.arange(-((_OLDEST_START - base) // width) * width, until, width)
        born = eldest[:, None] + np.arange(width)
        first, last = np.maximum(start, base - eldest), np.minimum(AGE_LIMIT, until - born[:, -1])
        born, self.first, self.last = (each[first < last] for each in (born, first, last))
        self.labels = [f"{b[0]}-{b[-1]}" if width > 1 else str(b[0]) for b in born]
        ages = self.first[:, None, None] + np.arange((self.last - self.first).max() + 1)
        self._seen = ages <= self.last[:, None, None]
        self.ages = np.minimum(ages, self.last[:, None, None])
        self._rows = born[..., None] + self.ages - base

        self.tally, self.people = tally, self.of(tally.people)
        self.deaths, at_risk = self.of(tally.counts["deaths"]), self.people[..., :-1]
        # Where the last few have left, the cohort ends.
        dying = np.nan_to_num(ratio(self.deaths[..., 1:], at_risk), nan=1)
        self.alive = _products(1 - dying * self._seen[..., 1:])
        self._per_death = np.nan_to_num(ratio(self.alive[..., :-1], at_risk))

    def of(self, counts: Numbers) -> Numbers:
        """The cohorts' parts of some counts by year, sex and age; 0 past their last ages."""
        sums = np.moveaxis(counts[self._rows, :, self.ages].sum(axis=1), 2, 1)
        return with_total(sums * self._seen.reshape(self._seen.shape + (1,) * (sums.ndim - 3)), 1)

    def years(self, people: Numbers, among: Numbers | None = None) -> Floats:
        """Spent in a state, if changes fall in the middle of the year on average."""
        there = self.alive * np.nan_to_num(ratio(people, self.people if among is None else among))
        between = (there[..., :-1] + there[..., 1:]) / 2
        return np.asarray((between * self._seen[..., 1:]).sum(axis=-1))

    def ever(self, state: str) -> Numbers:
        """The Aalen-Johansen estimate in percent, with death as the competing risk."""
        counts = self.of(self.tally.counts["lives/firsts"][..., FIRSTS.index(state), :])
        never, died, stayed, first = np.moveaxis(counts, -1, 0)
        surviving = 1 - np.nan_to_num(ratio(died[..., 1:], never[..., :-1]))
        entering = np.nan_to_num(ratio(first[..., 1:], stayed[..., 1:]))
        without = ratio(never, self.people)[..., :1] * _products(surviving * (1 - entering))
        later = (without[..., :-1] * surviving * entering).sum(axis=-1)
        return np.asarray(100 * (1 - without[..., 0] + later))

    def among_deaths(self, sums: Numbers) -> Floats:
        """A sum over the deaths at each age, for each person who set out."""
        return np.asarray((sums[..., 1:] * self._per_death).sum(axis=-1))


def _products(factors: Floats) -> Floats:
    padded = np.concatenate([np.ones_like(factors[..., :1]), factors], axis=-1)
    return np.asarray(np.cumprod(padded, axis=-1), np.float64)


def _family(cohorts: _Cohorts) -> dict[str, Floats]:
    stocks = named(STOCKS, cohorts.of(cohorts.tally.counts["lives/stocks"]))
    return {
        "pct_ever_married": cohorts.ever("married"),
        "pct_ever_widowed": cohorts.ever("widowed"),
        "years": cohorts.years(cohorts.people),
        "years_parent_in_care": cohorts.years(stocks["parent_in_care"], stocks["parents_known"]),
        "years_double_care": cohorts.years(stocks["double_care"], stocks["parents_known"]),
    }


def _old_age(cohorts: _Cohorts) -> dict[str, Floats]:
    counts, states = cohorts.tally.counts, cohorts.tally.layout.care_states
    stocks, care = named(STOCKS, cohorts.of(counts["lives/stocks"])), cohorts.of(counts["care"])
    return {
        "pct_ever_in_care": cohorts.ever("in_care"),
        "pct_ever_in_institution": cohorts.ever("in_institution"),
        "years": cohorts.years(cohorts.people),
        "years_alone": cohorts.years(stocks["alone"]),
        "years_widowed": cohorts.years(cohorts.of(counts["people"][..., WIDOWED])),
        "years_in_care": cohorts.years(care @ (np.array(states.levels) >= CERTIFIED)),
        "years_in_institution": cohorts.years(stocks["in_institution"]),
        **{
            f"years_state_{n}": cohorts.years(each) for n, each in named(states.names, care).items()
        },
    }


def _end(cohorts: _Cohorts) -> dict[str, Floats]:
    at_death = named(AT_DEATH, cohorts.of(cohorts.tally.counts["lives/deaths"]))
    sums = {name: cohorts.among_deaths(each) for name, each in at_death.items()}
    dead = cohorts.among_deaths(cohorts.deaths)
    return {
        "age_at_death": ratio(cohorts.among_deaths(cohorts.deaths * cohorts.ages), dead),
        **{name: percent(sums[name], dead) for name in ARRANGEMENTS},
        "pct_with_spouse": percent(sums["spouse"], dead),
        "children": ratio(sums["children"], sums["known"]),
        "siblings": ratio(sums["siblings"], sums["known"]),
        "pct_no_child": percent(sums["no_child"], sums["known"]),
        "pct_no_close_kin": percent(sums["no_kin"], sums["known"]),
    }


# Each table's items, and the age from which it follows a life.
LIFE_TABLES: Final[dict[str, tuple[Callable[[_Cohorts], dict[str, Floats]], int]]] = {
    "life_family": (_family, YOUTH),
    "life_old_age": (_old_age, OLD_AGE),
    "life_end": (_end, OLD_AGE),
}


def life_cube(tally: Tally, name: str) -> Cube:
    """It stands under the run's last year, since it sums up all the years to that one."""
    measure, start = LIFE_TABLES[name]
    cohorts = _Cohorts(tally, start)
    seen = cohorts.people[..., 0]
    figures = measure(cohorts) | {"pct_censored": 100 * cohorts.alive[..., -1]}
    items = {
        **{item: np.where(seen > 0, values, np.nan) for item, values in figures.items()},
        "from_age": np.broadcast_to(cohorts.first[:, None], seen.shape),
        "to_age": np.broadcast_to(cohorts.last[:, None], seen.shape),
        SIMULATED: seen,
    }
    dimensions = {"cohort": cohorts.labels, "sex": SEX_LABELS}
    return make_cube(tally.layout.years[-1:], dimensions, {k: v[None] for k, v in items.items()})
