"""The sizes of birth cohorts, from several years' counts in bands of age.

A large cohort swells one band after another. Known, it tells how many stand at the edge of a band
in each year, which one year's counts cannot.
"""

from typing import Final

import numpy as np

from inahsim.care.common.frames import Floats
from inahsim.care.common.stocks import Stock
from inahsim.codes import AGE_LIMIT

# The weights of the log sizes' differences, by order, beside misses in the log counts.
_SMOOTHNESS: Final = {1: 1e-3, 3: 0.1}
_STEPS: Final = 3


def cohort_sizes(stocks: dict[int, Stock], survivors: Floats) -> dict[int, Floats]:
    """By year, each age's cohort size: what multiplies `survivors` [age] to give the counts."""
    first, last = min(stocks), max(stocks)
    count = AGE_LIMIT + last - first
    rows, totals = [], []
    for year, stock in stocks.items():
        by_cohort = np.eye(AGE_LIMIT, count, last - year) * survivors[:, None]
        rows.append(stock.bands.sums(by_cohort))
        totals.append(stock.counts.sum(axis=1))
    design, counts = np.concatenate(rows), np.concatenate(totals)
    used = (counts > 0) & design.any(axis=1)
    design, counts = design[used], counts[used]
    # Each band has a level of its own, in case the survivors are wrong.
    starts = np.concatenate([stock.bands.starts for stock in stocks.values()])
    levels = (starts[used, None] == np.unique(starts)).astype(float)
    rough = np.vstack([w * np.diff(np.eye(count), n, axis=0) for n, w in _SMOOTHNESS.items()])
    rough = np.pad(rough, ((0, 0), (0, levels.shape[1])))
    log_sizes = np.full(count, np.log(counts.sum() / design.sum()))
    for _ in range(_STEPS):
        parts = design * np.exp(log_sizes)
        slopes = parts / parts.sum(axis=1, keepdims=True)
        aims = np.log(counts / parts.sum(axis=1)) + slopes @ log_sizes
        system = np.vstack([np.hstack([slopes, levels]), rough])
        log_sizes = np.linalg.lstsq(system, np.pad(aims, (0, len(rough))))[0][:count]
    return {year: np.exp(log_sizes[last - year :][:AGE_LIMIT]) for year in stocks}
