"""A table that changes over the years."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from inahsim.rates.step import Floats
from inahsim.settings.paths import at_year

Years = NDArray[np.int64]


@dataclass(frozen=True)
class Series:
    years: Years  # rising
    values: Floats  # [year, ...]

    @classmethod
    def of(cls, by_year: Mapping[int, Floats]) -> "Series":
        years = sorted(by_year)
        return cls(np.array(years), np.array([by_year[year] for year in years]))

    def at(self, years: Years) -> Floats:
        """[year, ...]: linear between the years with data, and flat outside them."""
        position = np.interp(years, self.years, np.arange(len(self.years)))
        before = position.astype(np.int64)
        after = np.minimum(before + 1, len(self.years) - 1)
        part = (position - before).reshape(-1, *[1] * (self.values.ndim - 1))
        return self.values[before] + part * (self.values[after] - self.values[before])


def along(path: float | Mapping[int, float], years: Years) -> Floats:
    """A setting's value in each of `years`."""
    return np.array([at_year(path, year) for year in years.tolist()])


def shared_rows(stack: Floats) -> list[Floats]:
    """The rows of `stack`, with one object for a run of equal rows, which keeps pickles small."""
    rows: list[Floats] = []
    for row in stack:
        rows.append(rows[-1] if rows and np.array_equal(rows[-1], row) else row.copy())
    return rows
