"""Signs that histories are not those of a whole population over the whole period."""

from typing import Final

import numpy as np
import pandas as pd

from inahsim.care.common import frames
from inahsim.care.common.frames import Floats, Mask
from inahsim.care.common.mortality import implausible
from inahsim.care.estimation.codes import EPOCH, year_of
from inahsim.care.estimation.histories import DEATH
from inahsim.care.estimation.spells import CENSORED, TICKS_A_DAY, TICKS_A_YEAR, Spells
from inahsim.care.estimation.window import Timeline
from inahsim.codes import SEXES

# These are assumed. Deaths beyond this multiple of the life table's, or its inverse, are suspect;
# and so are a year's events beyond it beside the usual year's.
_WIDEST_RATIO: Final = 1.5
_MOST_EVER_CERTIFIED: Final = 0.75
_FEWEST_PEOPLE: Final = 30
# The uncertified die at about 1 to 3 in 100 a year.
_LOWEST_DEATH_RATE: Final = 0.003


def calendar(spells: Spells, timeline: Timeline) -> pd.DataFrame:
    """Time at risk and events in each calendar year."""
    days = np.arange(timeline.first, timeline.last + 1)
    years, starts = np.unique(year_of(days), return_index=True)
    edges = np.append(days[starts], timeline.last + 1)
    start, end = spells.born + spells.start, spells.born + spells.end
    ticks = [(end.clip(max=edge) - start.clip(max=edge)).sum() for edge in edges * TICKS_A_DAY]
    deaths, expected = (
        np.add.reduceat(each.sum(axis=0), starts) for each in (timeline.deaths, timeline.expected)
    )
    moved = end[(spells.to != CENSORED) & (spells.to != DEATH)] // TICKS_A_DAY
    return pd.DataFrame(
        {
            "year": years,
            "first_day": (EPOCH + edges[:-1]).astype(str),
            "last_day": (EPOCH + edges[1:] - 1).astype(str),
            "person_years": np.diff(ticks) / TICKS_A_YEAR,
            "moves": np.histogram(moved, edges)[0],
            "deaths": deaths.astype(int),
            "expected_deaths": expected,
            "death_ratio": deaths / np.where(expected > 0, expected, np.nan),
        }
    )


def check(spells: Spells, timeline: Timeline, by_year: pd.DataFrame, life_table: str) -> None:
    people, certified = (len(np.unique(spells.person[s])) for s in (..., spells.state > 0))
    if people >= _FEWEST_PEOPLE and certified > _MOST_EVER_CERTIFIED * people:
        frames.warn(
            f"{certified / people:.0%} of the register's people are certified at some time, so it "
            "seems to list certified people only. Moves from none, and all years from none or "
            "all, are then wrong; list every insured person"
        )
    deaths, expected = timeline.deaths.sum(axis=1), timeline.expected.sum(axis=1)
    for sex in np.flatnonzero(implausible(deaths, expected, _WIDEST_RATIO)):
        cause = (
            "check that the register lists everyone, certified or not, and keeps the living"
            if deaths[sex] > expected[sex]
            else "check that it has every death, and that no death is entered as a mere exit"
        )
        frames.warn(
            f"{SEXES[sex]}: the register has {deaths[sex]:,.0f} deaths where {life_table} gives "
            f"{expected[sex]:,.0f}; {cause}"
        )
    free = spells.state == 0
    dead = np.sum(spells.to[free] == DEATH)
    lived = (spells.end - spells.start)[free].sum() / TICKS_A_YEAR
    if dead < _LOWEST_DEATH_RATE * lived and implausible(dead, _LOWEST_DEATH_RATE * lived, 1):
        frames.warn(
            f"only {dead:,} people die uncertified in {lived:,.0f} person-years; add the deaths "
            "of those who were never certified"
        )
    for events, remedy in (
        ("deaths", "check those years' deaths"),
        ("moves", "the records must cover the whole period, and hold the levels at its start"),
    ):
        if (odd := _odd_years(by_year[events].to_numpy(), by_year["expected_deaths"])).any():
            frames.warn(
                f"{frames.listing(by_year['year'][odd])}: the {events} are out of line with the "
                f"other years' (see --show calendar); {remedy}, or set --since and --until"
            )


def _odd_years(events: Floats, size: "pd.Series[float]") -> Mask:
    """Judged by the median year of those with events. Expected deaths allow for size and age."""
    sizes = size.to_numpy()
    counted = (events > 0) & (sizes > 0)
    if not counted.any():
        return counted
    usual = np.quantile(
        events[counted] / sizes[counted], 0.5, weights=sizes[counted], method="inverted_cdf"
    )
    return implausible(events, usual * sizes, _WIDEST_RATIO)
