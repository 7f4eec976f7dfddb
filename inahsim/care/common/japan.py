"""Japan's life tables, from the simulation's fitted curves: the yardstick for users' deaths."""

import functools

import numpy as np
import pandas as pd

from inahsim.care.common import frames
from inahsim.codes import AGE_LIMIT, SEXES
from inahsim.rates import curves
from inahsim.rates.rate_set import RateSet


@functools.cache
def japan_life_tables() -> pd.DataFrame:
    """`year,sex,age,qx` for each year that has a complete life table."""
    by_sex = RateSet("japan").by_sex("mortality", "mortality", curves.log_death_rates)
    tables = frames.stacked(
        frames.rows_of(
            {"year": int(year), "sex": sex},
            {"age": np.arange(AGE_LIMIT), "qx": -np.expm1(-np.exp(log_rates))},
        )
        for sex, series in zip(SEXES, by_sex, strict=True)
        for year, log_rates in zip(series.years, series.values, strict=True)
    )
    return frames.named(tables, "Japan's life table")
