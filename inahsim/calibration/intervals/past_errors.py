"""Spreads estimated from how far plain rules would have missed a series in the past.

A series is by year, and may have gaps.
"""

import math
from collections.abc import Iterator, Sequence
from typing import Final

import numpy as np
import pandas as pd
from scipy.optimize import nnls

from inahsim.uncertainty.calibrated import levelling
from inahsim.uncertainty.processes import HALF_LIFE

# All assumed. Errors count if made from one of the last 35 years, up to 15 years ahead.
WINDOW: Final = 35
_FURTHEST: Final = 15
# A trend is the change over ten years, and those of households halve in as many.
_TREND_YEARS: Final = 10
_MOST_PERSISTENCE: Final = 0.9
_ROUNDS: Final = 50


def errors(series: "pd.Series[float]", half_life: float) -> dict[int, list[float]]:
    """By years ahead, the errors of the rule that `_foretold` states."""
    found: dict[int, list[float]] = {}
    for ahead, foretold, happened in _foretold(series, half_life):
        found.setdefault(ahead, []).append(happened - foretold)
    return dict(sorted(found.items()))


def _foretold(series: "pd.Series[float]", half_life: float) -> Iterator[tuple[int, float, float]]:
    """Years ahead, the change foretold and the real one, from each origin to each later year.

    The last ten years' trend goes on, halving every `half_life` years: with 0 there is no trend.
    """
    known = series.dropna()
    values: dict[int, float] = dict(zip(known.index.tolist(), known.tolist(), strict=True))
    for origin in (year for year in values if year >= max(values) - WINDOW):
        if half_life and origin - _TREND_YEARS not in values:
            continue
        slope = (values[origin] - values.get(origin - _TREND_YEARS, 0)) / _TREND_YEARS
        for ahead in (year - origin for year in values if origin < year <= origin + _FURTHEST):
            years = levelling(np.array(ahead), half_life) if 0 < half_life < math.inf else ahead
            change = slope * float(years) if half_life else 0.0
            yield ahead, change, values[origin + ahead] - values[origin]


def walk_and_drift(
    by_horizon: dict[int, list[float]], half_life: float = HALF_LIFE
) -> dict[str, float]:
    """The process under which the errors are likeliest, taking them to be normal and independent.

    Each round of least squares weighs a horizon by the variance that the last round gave it.
    """
    squares = np.array([np.mean(np.square(each)) for each in by_horizon.values()])
    counts = np.array([len(each) for each in by_horizon.values()])
    growth = np.array([(ahead, _drift_variance(ahead, half_life)) for ahead in by_horizon])
    variances = np.ones(2)
    for _ in range(_ROUNDS):
        weights = np.sqrt(counts) / (growth @ variances)
        variances = nnls(growth * weights[:, None], squares * weights)[0]
    return {
        "walk": math.sqrt(variances[0]),
        "drift": math.sqrt(variances[1]),
        "half_life": half_life,
    }


def _drift_variance(years: int, half_life: float) -> float:
    """Of the sum of so many slopes, each with a variance of 1."""
    apart = np.abs(np.subtract.outer(np.arange(years), np.arange(years)))
    return float((0.5 ** (apart / half_life)).sum())


def agreement(one: dict[int, list[float]], other: dict[int, list[float]]) -> float:
    """The correlation about zero of two series' errors, each horizon in its own scale."""
    pairs = [np.array([one[ahead], other[ahead]]) for ahead in one]
    first, second = np.hstack([pair / np.sqrt(np.mean(pair**2)) for pair in pairs])
    return float(max(first @ second / np.sqrt((first @ first) * (second @ second)), 0))


def swings(series: "pd.Series[float]") -> dict[str, float]:
    """A yearly series that returns to a mean, which its own swings leave uncertain."""
    about = np.asarray(series - series.mean(), np.float64)
    before, after = about[:-1], about[1:]
    persistence = float(np.clip(before @ after / (before @ before), 0, _MOST_PERSISTENCE))
    swing = float(np.std(after - persistence * before, ddof=2))
    level = swing / (1 - persistence) / np.sqrt(len(about))
    return {"level": level, "swing": swing, "persistence": persistence}


def pace(indicators: Sequence["pd.Series[float]"]) -> float:
    """The errors of trends that level off, as a share of the changes that they foretold."""
    _, foretold, happened = np.array(
        [each for series in indicators for each in _foretold(series, _TREND_YEARS)]
    ).T
    return float(np.linalg.norm(happened - foretold) / np.linalg.norm(foretold))
