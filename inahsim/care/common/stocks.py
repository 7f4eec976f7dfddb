"""People by year, sex, age and state."""

import numpy as np
import pandas as pd

from inahsim.care.common import frames
from inahsim.care.common.frames import Floats
from inahsim.care.common.splitting import single_ages
from inahsim.care.common.states import column_of
from inahsim.care.common.table import CareTable


def read_stocks(stocks: pd.DataFrame, table: CareTable, sex: str) -> dict[int, Floats]:
    """One sex's people [age, state] in each year.

    `stocks` has `year,sex,age` and a column for each state, named as the state or, for the four
    levels, `level_0` and so on. `population` may stand in for the first state.
    """
    stocks = frames.named(stocks, "stocks", ["year", "age"]).rename(columns=str)
    columns = [name if name in stocks else column_of(name) for name in table.states]
    from_total = columns[0] not in stocks and "population" in stocks
    stocks = frames.named(stocks, "stocks", columns[from_total:])
    first_age = table.bands.starts[0]
    by_year = {}
    for _, group in frames.groups(frames.of_sex(stocks, sex), ["year"]):
        rows, bands = frames.in_age_order(group)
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
        people = np.column_stack([single_ages(count, bands) for count in counts])
        people[:first_age] = 0
        by_year[int(frames.numbers(rows, "year")[0])] = people
    return dict(sorted(by_year.items()))
