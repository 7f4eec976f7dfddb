"""People by year, sex, age and state."""

from dataclasses import dataclass
from typing import Final

import numpy as np
import pandas as pd

from inahsim.care.common import frames
from inahsim.care.common.bands import Bands, in_age_order
from inahsim.care.common.cohorts import both_sexes, stationary
from inahsim.care.common.frames import Floats
from inahsim.care.common.splitting import single_ages
from inahsim.care.common.states import CERTIFIED_STATES, FOUR_LEVELS, LEVELS, column_of
from inahsim.care.common.table import CareTable
from inahsim.codes import AGE_LIMIT

_GRADES: Final = CERTIFIED_STATES[3:]


@dataclass(frozen=True)
class Stock:
    """One sex's people in one year, from a care table's first age."""

    bands: Bands
    counts: Floats  # [band, state]

    @property
    def youngest(self) -> Floats:
        """The shares at the first age, as the counts alone suggest them."""
        first = np.array([single_ages(n, self.bands)[self.bands.starts[0]] for n in self.counts.T])
        return np.asarray(first / first.sum() if first.any() else np.eye(len(first))[0])


def for_stocks(care: CareTable, stocks: pd.DataFrame) -> CareTable:
    """The table, with its sexes pooled if the stocks are of the sex `all`."""
    if len(care.sexes) < 2 or "sex" not in stocks or set(stocks["sex"]) != {"all"}:
        return care
    frames.warn("the stocks are not by sex, so the table's sexes were pooled by their survivors")
    return both_sexes(care)


def read_stocks(stocks: pd.DataFrame, table: CareTable, sex: str) -> dict[int, Stock]:
    """One sex's people in each year.

    `stocks` has `year,sex,age` and a column for each state, named as the state or, for the four
    levels, `level_0` and so on. `population` may stand in for the first state. For the four
    levels, the certified grades will do.
    """
    stocks = frames.named(stocks, "stocks", ["age"]).rename(columns=str)
    if "year" not in stocks:
        raise frames.fault(stocks, "no column year; add one or, for the official report, --year")
    columns = [name if name in stocks else column_of(name) for name in table.states]
    graded = table.states == FOUR_LEVELS and columns[1] not in stocks and _GRADES[0] in stocks
    if graded:
        frames.warn(
            f"{stocks.attrs['source']}: 要介護 1-3 count as level 2 and 4-5 as level 3. Grades do "
            "not tell levels 0 and 1 apart, so the rest were shared between those as in the table"
        )
        columns = list(CERTIFIED_STATES)
    from_total = columns[0] not in stocks and "population" in stocks
    stocks = frames.named(stocks, "stocks", columns[from_total:])
    first_age = table.bands.starts[0]
    by_year = {}
    for _, group in frames.groups(frames.of_sex(stocks, sex), ["year"]):
        rows, bands = in_age_order(group)
        frames.refuse(
            rows, [bands.starts[0] > first_age], "age", f"ages start at {{}}; add {first_age} on"
        )
        frames.refuse(rows.iloc[-1:], [not bands.open], "age", "end with an open band, as in 95+")
        counts = [frames.numbers(rows, column) for column in columns[from_total:]]
        if from_total:
            rest = frames.numbers(rows, "population") - np.sum(counts, axis=0)
            message = "more people are in care than the {} people; give all in one unit"
            frames.refuse(rows, rest < 0, "population", message)
            counts.insert(0, rest)
        own = Bands((first_age, *(age for age in bands.starts if age > first_age)), AGE_LIMIT, True)
        stock = Stock(own, np.column_stack([own.sums(single_ages(n, bands)) for n in counts]))
        year = int(frames.numbers(rows, "year")[0])
        by_year[year] = _as_levels(stock, table, table.sexes.index(sex)) if graded else stock
    return dict(sorted(by_year.items()))


def _as_levels(stock: Stock, table: CareTable, sex: int) -> Stock:
    levels = stock.counts @ np.eye(len(FOUR_LEVELS))[[LEVELS[name] for name in CERTIFIED_STATES]]
    light = stock.bands.sums(stationary(table.moves[sex], table.bands, table.entry[sex]))[:, :2]
    light += np.finfo(float).tiny
    levels[:, :2] = levels[:, :2].sum(axis=1, keepdims=True) * (light / light.sum(axis=1)[:, None])
    return Stock(stock.bands, levels)
