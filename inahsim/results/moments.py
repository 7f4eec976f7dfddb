"""Means, standard deviations and intervals over seeds, taken one seed at a time."""

import itertools
from collections.abc import Iterator, Mapping
from typing import Final

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from inahsim.store.metadata import CaseRecord
from inahsim.store.replicate import Replicate
from inahsim.store.summaries import INDICATORS, Axes, CaseTables, Floats, Summary
from inahsim.tables import Cube, tabulate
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


def joined(cubes: Mapping[str, Cube]) -> Floats:
    """The values of a replicate's tables, end to end."""
    return np.concatenate([cube.values.ravel() for cube in cubes.values()])


def summarise(record: CaseRecord, replicates: Iterator[Replicate]) -> CaseTables:
    """All tables of a case. Rounding depends on the order, so replicates come in seed order."""
    layout = Layout.from_json(record.layout)
    first = next(replicates)
    cubes = tabulate(first.counts(), layout)
    moments = {name: Moments(cube.axes) for name, cube in cubes.items()}
    ends = np.cumsum([cube.values.size for cube in cubes.values()])
    indicators = []
    for replicate in itertools.chain([first], replicates):
        values = replicate.values
        if values is None:
            values = joined(tabulate(replicate.counts(), layout))
        for name, part in zip(cubes, np.split(values, ends[:-1]), strict=True):
            table = part.reshape(cubes[name].values.shape)
            moments[name].add(table)
            if name == INDICATORS:
                # A view would keep all the replicate's values in memory.
                indicators.append(table.copy())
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


def key_columns(case: str, axes: Axes) -> dict[str, pd.Index]:
    """The case and the labels of each cell, in the order of a flattened array."""
    axes = {"case": (case,), **axes}
    cells = np.indices([len(labels) for labels in axes.values()])
    return {
        axis: pd.Index(labels).take(index.ravel())
        for (axis, labels), index in zip(axes.items(), cells, strict=True)
    }


def tidy(case: str, summary: Summary) -> pd.DataFrame:
    mean, sd, seeds = summary.mean.ravel(), summary.sd.ravel(), summary.seeds.ravel()
    half = half_width(sd, seeds)
    figures = {"mean": mean, "sd": sd, "low": mean - half, "high": mean + half, "seeds": seeds}
    return pd.DataFrame({**key_columns(case, summary.axes), **figures})
