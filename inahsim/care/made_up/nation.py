"""A made-up nation that lives by a known care table."""

from collections.abc import Callable
from typing import Final

import numpy as np
import pandas as pd

from inahsim.care.common import frames
from inahsim.care.common.bands import Bands
from inahsim.care.common.frames import Floats
from inahsim.care.common.states import CERTIFIED_STATES
from inahsim.care.common.table import CareTable
from inahsim.care.made_up.town import BANDS
from inahsim.codes import AGE_LIMIT, OLD_AGE, SEXES

_STOCK_YEARS: Final = range(2012, 2019)
_PROJECTED_YEARS: Final = range(2018, 2049, 5)
_TURNING_65: Final = 100_000
_YEARLY_FALL_IN_MORTALITY: Final = 0.01
_YOUNG_MORTALITY_GROWTH: Final = 0.09


def slow_wave(year: int) -> float:
    return float(1 + 0.25 * np.cos((year - 2014) / 9))


def made_up_nation(
    table: CareTable, open_age: int, cohort_size: Callable[[int], float] = slow_wave
) -> dict[str, pd.DataFrame]:
    """Its `stocks` and projected `population`, in bands up to `open_age`, and its `life_table`.

    `cohort_size` gives the relative number who turn 65 in a year.
    """
    ages = np.arange(AGE_LIMIT)
    top = Bands.regular(OLD_AGE, open_age, 5)
    stocks, projection, life = [], [], []
    for sex, by_band, entry in zip(SEXES, table.moves, table.entry, strict=True):
        moves = by_band[BANDS.holding(ages)]
        people = np.zeros((AGE_LIMIT, len(entry)))
        for year in range(_STOCK_YEARS[0] - AGE_LIMIT + OLD_AGE, _PROJECTED_YEARS[-1] + 1):
            fall = (1 - _YEARLY_FALL_IN_MORTALITY) ** max(year - _STOCK_YEARS[-1], 0)
            spared = people * moves[..., -1] * (1 - fall)
            people[1:] = (np.einsum("as,ast->at", people, moves[..., :-1]) + spared)[:-1]
            people[OLD_AGE] = entry * _TURNING_65 * cohort_size(year)
            if year in _STOCK_YEARS:
                counts = dict(zip(CERTIFIED_STATES, _whole(top.sums(people)).T, strict=True))
                stocks.append(frames.rows_of({"year": year, "sex": sex, "age": top.labels}, counts))
            if year in _PROJECTED_YEARS:
                total = {"population": _whole(top.sums(people.sum(axis=1)))}
                projection.append(
                    frames.rows_of({"year": year, "sex": sex, "age": top.labels}, total)
                )
            if year == _STOCK_YEARS[-1]:
                life.append(_life_table(sex, people, moves[..., -1]))
    return {
        "stocks": frames.stacked(stocks),
        "population": frames.stacked(projection),
        "life_table": frames.stacked(life),
    }


def _whole(counts: Floats) -> frames.Integers:
    return counts.round().astype(np.int64)


def _life_table(sex: str, people: Floats, dying: Floats) -> pd.DataFrame:
    ages = np.arange(AGE_LIMIT)
    old = (people * dying)[OLD_AGE:].sum(axis=1) / people[OLD_AGE:].sum(axis=1)
    young = old[0] * np.exp(_YOUNG_MORTALITY_GROWTH * (ages[:OLD_AGE] - OLD_AGE))
    # People of an age in completed years are half a year past their birthday.
    qx = np.interp(ages, ages + 0.5, np.concatenate([young, old]))
    return frames.rows_of({"sex": sex}, {"age": ages[:111], "qx": qx[:111].round(6)})
