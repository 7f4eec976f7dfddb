"""The paths of fertility, mortality, marriage, divorce and migration: past, and carried on."""

from itertools import pairwise
from typing import Final

import numpy as np

from inahsim.builder import census
from inahsim.calibration.present.known import Known
from inahsim.calibration.trends import carried_on
from inahsim.rates import curves
from inahsim.rates.rate_set import RateSet

Path = dict[int, float]

# A trend or a mean is that of so many years up to the last one known.
WINDOW: Final = 10
# Assumed: the yearly change in marriage and divorce halves in so many years.
HALF_LIFE: Final = 5
_FIRST_CENSUS: Final = 1990
# Each event's file in the rate set, and the rates of women that make it up.
_RATES: Final = {
    "marriages": ("marriage", ("first_marriage", "remarriage")),
    "divorces": ("divorce", ("divorce",)),
}


def life_expectancy(known: Known, sex: str, until: int) -> Path:
    e0 = known.e0(sex)
    gain = (e0[known.year] - e0[known.year - WINDOW]) / WINDOW
    return {
        known.year: e0[known.year],
        until: round(e0[known.year] + gain * (until - known.year), 2),
    }


def past_migration(known: Known) -> Path:
    """Each year's net migrants: the growth between two censuses, less the natural increase."""
    vital = known.table("official/vital_rates").set_index("year")
    increase = (vital["births_per_1000"] - vital["deaths_per_1000"]) / 1000
    net = {_FIRST_CENSUS: 0.0}
    for first, last in pairwise(known.censuses(_FIRST_CENSUS)):
        years = np.arange(first, last + 1)
        people = np.interp(years, (first, last), (census.PEOPLE[first], census.PEOPLE[last]))
        # Censuses are taken on 1 October.
        part = np.array([0.25, *[1] * (last - first - 1), 0.75])
        natural = float(increase[years].to_numpy() @ (people * part))
        yearly = (census.PEOPLE[last] - census.PEOPLE[first] - natural) / (last - first)
        net |= dict.fromkeys(years[1:].tolist(), round(yearly, -3) + 0.0)
    return net


def recent_mean(by_year: Path) -> float:
    return round(float(np.mean([by_year[year] for year in sorted(by_year)[-WINDOW:]])), -3)


def corners(by_year: Path) -> Path:
    """The same path without the years inside a flat stretch."""
    return {
        year: value
        for year, value in by_year.items()
        if not by_year.get(year - 1) == value == by_year.get(year + 1)
    }


def expected(known: Known, event: str, census_year: int, rates_year: int) -> float:
    """The events that the women of one census would have at the rates of another year."""
    table, names = _RATES[event]
    rate_set, people, total = RateSet("japan", census_year), known.at_risk(census_year), 0.0
    for name in names:
        rates = rate_set.series(
            table, name, lambda k, v: curves.event_rates(k, v, curves.MARRIAGE_AGES), sex="female"
        )
        total += people.at_risk(name, census_year, "female") @ rates.at(np.array([rates_year]))[0]
    return float(total)


def trend(known: Known, event: str, census_year: int, levels: Path | None = None) -> Path:
    """Factors on the last rates by age. The one of the census year meets the registered total,
    `levels` are those of any later years, and then the change of the last ten years levels off."""
    now = expected(known, event, census_year, census_year)
    # There are tables by age for every tenth year.
    path = {census_year // 10 * 10: 1.0, census_year: known.registered()[event][census_year] / now}
    path |= levels or {}
    last = max(path)
    earlier = expected(known, event, census_year, last - WINDOW) / now
    path |= carried_on({last - WINDOW: earlier, last: path[last]}, HALF_LIFE)
    return {year: round(float(factor), 3) for year, factor in path.items()}
