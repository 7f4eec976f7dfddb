"""Bands of age, and a frame's rows in their order."""

import functools
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from inahsim.care.common import frames
from inahsim.care.common.frames import Floats, Integers
from inahsim.codes import AGE_LIMIT
from inahsim.errors import InputError
from inahsim.files import age_bounds

_bounds = functools.lru_cache(maxsize=1024)(age_bounds)


@dataclass(frozen=True)
class Bands:
    """Adjoining bands of age. The last has no end if `open`."""

    starts: tuple[int, ...]
    end: int  # the first age past the last band
    open: bool

    @classmethod
    def regular(cls, first: int, last: int, width: int) -> "Bands":
        """Bands of one width from `first`, then `last` and over."""
        if width < 1 or not 0 <= first <= last < AGE_LIMIT:
            raise InputError(
                f"bands of {width} years from {first} to {last} make no sense; give a width of 1 "
                f"or more, and ages in order below {AGE_LIMIT}"
            )
        return cls((*range(first, last, width), last), AGE_LIMIT, True)

    def __len__(self) -> int:
        return len(self.starts)

    @property
    def edges(self) -> Integers:
        return np.array([*self.starts, self.end])

    @property
    def labels(self) -> list[str]:
        ends = self.edges[1:] - 1
        labels = [f"{a}-{b}" if b > a else str(a) for a, b in zip(self.starts, ends, strict=True)]
        return [*labels[:-1], f"{self.starts[-1]}+"] if self.open else labels

    def holding(self, ages: ArrayLike) -> Integers:
        """The band of each age. Ages outside the bands go to the nearest."""
        return np.maximum(np.searchsorted(self.starts, np.asarray(ages), side="right") - 1, 0)

    def sums(self, by_age: Floats) -> Floats:
        """Totals by band of an array whose first axis is age from 0."""
        return np.add.reduceat(by_age[: self.end], list(self.starts), axis=0)


def ages_of(frame: pd.DataFrame) -> tuple[Integers, Integers, NDArray[np.bool_]]:
    """Each row's first age, the first age past it, and whether its band is open."""
    codes, labels = pd.factorize(frame["age"].astype(str).str.removesuffix(".0"))
    frames.refuse(frame, codes < 0, "age", "the cell is empty; fill it in")
    bounds = np.zeros((len(labels), 3), dtype=np.int64)
    for code, label in enumerate(labels):
        if label == "all":
            frames.refuse(
                frame, codes == code, "age", "a total over ages has no use here; remove it"
            )
        try:
            low, high = _bounds(label)
        except ValueError:
            frames.refuse(frame, codes == code, "age", "'{}' is no age; write 65, 65-69 or 85+")
        bounds[code] = low, AGE_LIMIT if high is None else high + 1, high is None
    first, past, is_open = bounds[codes].T
    too_old = (first >= AGE_LIMIT) | (past > AGE_LIMIT)
    frames.refuse(frame, too_old, "age", f"{{}} goes past {AGE_LIMIT - 1}; end with an open band")
    return first, past, is_open.astype(bool)


def summed_into(frame: pd.DataFrame, column: str, bands: Bands) -> Floats:
    """A column's totals in `bands`, of which the last is open."""
    rows, own = in_age_order(frame)
    if not (own.open and set(own.starts) >= set(bands.starts)):
        raise frames.fault(rows, f"its ages must add up to the bands {', '.join(bands.labels)}")
    cuts = [own.starts.index(age) for age in bands.starts]
    return np.add.reduceat(frames.numbers(rows, column), cuts)


def in_age_order(frame: pd.DataFrame) -> tuple[pd.DataFrame, Bands]:
    """One row for each band, sorted, with no gap and no overlap."""
    first, past, is_open = ages_of(frame)
    order = np.argsort(first, kind="stable")
    frame, first, past = frame.iloc[order], first[order], past[order]
    for row in (np.flatnonzero(first[1:] != past[:-1]) + 1).tolist():
        before = f"{frame['age'].iloc[row - 1]} (row {frame.index[row - 1]})"
        problem = (
            f"there is a gap between {before} and {{}}; add the ages between"
            if first[row] > past[row - 1]
            else f"{{}} overlaps {before}; keep one row for each age, or select with --where"
        )
        frames.refuse(frame, np.arange(len(frame)) == row, "age", problem)
    return frame, Bands(tuple(first.tolist()), int(past[-1]), bool(is_open[order[-1]]))
