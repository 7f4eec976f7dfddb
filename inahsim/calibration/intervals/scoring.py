"""The back-tests' forecasts beside the later censuses, and a straight line as their rival."""

from collections.abc import Mapping, Sequence
from typing import Final

import numpy as np
import pandas as pd
from scipy.special import ndtri

from inahsim.builder import census
from inahsim.calibration.present.known import Known
from inahsim.codes import OLD_AGE
from inahsim.experiment import forecast
from inahsim.files import age_bounds

ORIGINS: Final = (2005, 2010, 2015)
CENSUSES: Final = range(1995, 2021, 5)
# Totals are scored in percent of the census's count, and shares in points.
TOTALS: Final = ("population_m", "households_m")
_SHARES: Final = ("pct_65", "pct_65_alone")
_TYPES: Final = ("one_person", "couple_only", "couple_and_children", "single_parent")
_OUTSIDE: Final = 0.2  # of an 80% interval
_HALF_WIDTH: Final = float(ndtri(1 - _OUTSIDE / 2))
_FIGURE: Final = ["origin", "year", "item"]


def observed(known: Known) -> pd.DataFrame:
    """The scored items across, and censuses down."""
    rows = {}
    for year in CENSUSES:
        people = census.people(known.official, year)
        old = people.loc[OLD_AGE:].to_numpy().sum()
        alone = sum(
            percent * people[sex].loc[slice(*age_bounds(age))].sum()
            for _, sex, age, _, percent, _, _ in census.everyone_alone(known.official, year)
            if age_bounds(age)[0] >= OLD_AGE
        )
        rows[year] = {
            "population_m": census.PEOPLE[year] / 1e6,
            "households_m": census.households(known.official, year) / 1e6,
            "pct_65": 100 * old / people.to_numpy().sum(),
            "pct_65_alone": alone / old,
            **{row[3]: row[4] for row in census.household_types(known.official, year)},
        }
    return pd.DataFrame(rows).T[[*TOTALS, *_SHARES, *_TYPES]]


def errors(
    actual: pd.DataFrame,
    draws: int,
    overrides: Mapping[str, object],
    origins: Sequence[int] = ORIGINS,
) -> pd.DataFrame:
    """Each draw of each back-test less the census: origin, year and item down, draws across."""
    frames = []
    for origin in origins:
        found = forecast(
            f"backtest-{origin}", draws=draws, until=CENSUSES[-1], set=overrides, workers=1
        )
        rows = pd.concat(found.draws(name) for name in ("summary", "households"))
        rows = rows[rows["year"].isin(actual.index) & rows["item"].isin(actual.columns)]
        frames.append(rows[rows["year"] > origin].assign(origin=origin))
    return _less(pd.concat(frames).pivot(index=_FIGURE, columns="draw", values="value"), actual)


def _less(values: pd.DataFrame, actual: pd.DataFrame) -> pd.DataFrame:
    counted = np.array([actual.loc[year, item] for _, year, item in values.index], np.float64)
    unit = np.where(values.index.get_level_values("item").isin(TOTALS), counted / 100, 1)
    return values.sub(counted, axis=0).div(unit, axis=0)


def of_draws(by_draw: pd.DataFrame) -> pd.DataFrame:
    quantiles = by_draw.quantile([_OUTSIDE / 2, 0.5, 1 - _OUTSIDE / 2], axis=1).T
    return scored(quantiles.set_axis(["low", "error", "high"], axis=1))


def scored(intervals: pd.DataFrame) -> pd.DataFrame:
    """With Winkler's interval score: the width, and ten times any miss. Less is better."""
    low, high = intervals["low"], intervals["high"]
    miss = low.clip(lower=0) - high.clip(upper=0)
    return intervals.assign(
        held=miss == 0, width=high - low, score=high - low + 2 / _OUTSIDE * miss
    )


def straight_line(actual: pd.DataFrame, origins: Sequence[int] = ORIGINS) -> pd.DataFrame:
    """Through the last ten years, with the errors that its bends up to the origin imply.

    A bend is a change in the five-year step. Too few censuses precede the origins to count the
    line's own errors, so those follow from taking bends to be independent and normal.
    """
    rows = {}
    for origin in origins:
        past = actual.loc[:origin]
        step = (past.iloc[-1] - past.iloc[-3]) / 2
        bend = (past.diff().diff() ** 2).mean() ** 0.5
        for steps, year in enumerate(actual.index[actual.index > origin], 1):
            # The mean of the last two steps is half a bend behind the last.
            bends = np.sqrt(sum(each**2 for each in range(1, steps + 1)) + steps**2 / 4)
            for item in actual.columns:
                middle, half = past[item].iloc[-1] + steps * step[item], _HALF_WIDTH * bend[item]
                rows[origin, year, item] = middle + half * bends * np.array([-1, 0, 1])
    lines = pd.DataFrame(rows, ["low", "error", "high"]).T.rename_axis(_FIGURE)
    return scored(_less(lines, actual).sort_index())


def with_hindsight(line: pd.DataFrame) -> pd.DataFrame:
    """The line with the very errors that it went on to make, by item and in step with the years."""
    figures = line.index.to_frame()
    ahead = figures["year"] - figures["origin"]
    yearly = ((line["error"] / ahead) ** 2).groupby("item").transform("mean") ** 0.5
    half = _HALF_WIDTH * yearly * ahead
    return scored(line.assign(low=line["error"] - half, high=line["error"] + half))
