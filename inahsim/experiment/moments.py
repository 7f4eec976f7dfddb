"""Means, standard deviations and intervals over seeds, taken one seed at a time."""

from collections.abc import Iterator
from typing import Final

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from inahsim.store.counts import Counts
from inahsim.store.records import CaseRecord
from inahsim.store.summaries import INDICATORS, Axes, CaseTables, Floats, Summary
from inahsim.tables import tabulate
from inahsim.tables.layout import Layout

CONFIDENCE: Final = 0.95


class Moments:
    """Welford's method, which gives equal values a standard deviation of exactly 0."""

    def __init__(self, axes: Axes) -> None:
        self._axes = axes
        shape = tuple(len(labels) for labels in axes.values())
        self._count = np.zeros(shape, dtype=np.int64)
        self._mean = np.zeros(shape)
        self._squares = np.zeros(shape)

    def add(self, values: Floats) -> None:
        defined = np.isfinite(values)
        values = np.where(defined, values, self._mean)
        self._count += defined
        step = values - self._mean
        self._mean += step / np.maximum(self._count, 1)
        self._squares += step * (values - self._mean)

    def summary(self) -> Summary:
        count = self._count
        sd = np.sqrt(self._squares / np.where(count > 1, count - 1, np.nan))
        return Summary(self._axes, np.where(count > 0, self._mean, np.nan), sd, count.copy())


def summarise(record: CaseRecord, replicates: Iterator[Counts]) -> CaseTables:
    """All tables of a case. Rounding depends on the order, so replicates come in seed order."""
    layout = Layout.from_json(record.layout)
    moments: dict[str, Moments] = {}
    indicators = []
    for counts in replicates:
        cubes = tabulate(counts, layout)
        for name, cube in cubes.items():
            if name not in moments:
                moments[name] = Moments(dict(cube.axes))
            moments[name].add(cube.values)
        indicators.append(cubes[INDICATORS].values)
    summaries = {name: table.summary() for name, table in moments.items()}
    return CaseTables(summaries, np.stack(indicators))


def half_width(sd: Floats, seeds: NDArray[np.int64] | Floats) -> Floats:
    """Half the width of Student's interval for a mean; NaN below two seeds."""
    enough = seeds > 1
    if not enough.any():
        return np.full(sd.shape, np.nan)
    from scipy.special import stdtrit  # slow to import, and not needed for one seed

    sizes, index = np.unique(np.where(enough, seeds, 2), return_inverse=True)
    factors = stdtrit(sizes - 1, (1 + CONFIDENCE) / 2) / np.sqrt(sizes)
    return np.where(enough, sd * factors[index].reshape(sd.shape), np.nan)


def key_columns(case: str, axes: Axes) -> pd.DataFrame:
    """The case and the labels of each cell, in the order of a flattened array."""
    keys = pd.MultiIndex.from_product([[case], *axes.values()], names=["case", *axes])
    return keys.to_frame(index=False)


def tidy(case: str, summary: Summary) -> pd.DataFrame:
    mean, sd, seeds = summary.mean.ravel(), summary.sd.ravel(), summary.seeds.ravel()
    half = half_width(sd, seeds)
    return key_columns(case, summary.axes).assign(
        mean=mean, sd=sd, low=mean - half, high=mean + half, seeds=seeds
    )
