"""Sums by sex and age band, and ratios that are undefined where there is nobody."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, Final

import numpy as np
from numpy.typing import ArrayLike, NDArray

from inahsim.codes import CARE_LEVELS, OLD_AGE, SEXES
from inahsim.rates.step import Floats

Numbers = NDArray[Any]

ALL: Final = "all"
SEX_LABELS: Final = (ALL, *SEXES)
LEVELS: Final = tuple(f"level_{level}" for level in range(CARE_LEVELS))


@dataclass(frozen=True)
class AgeBands:
    """Bands by their first ages; the last is open. Their total, `all`, comes before them."""

    starts: Sequence[int]

    @property
    def labels(self) -> tuple[str, ...]:
        closed = (f"{first}-{following - 1}" for first, following in pairwise(self.starts))
        return (ALL, *closed, f"{self.starts[-1]}+")

    def split(self, counts: Numbers, axis: int) -> Numbers:
        """Sum single ages into the bands, without their total."""
        return np.add.reduceat(counts, self.starts, axis=axis)

    def sum(self, counts: Numbers, axis: int) -> Numbers:
        return with_total(self.split(counts, axis), axis)


AGES_TO_85: Final = AgeBands(range(0, 86, 5))
AGES_TO_100: Final = AgeBands(range(0, 101, 5))
AGES_FROM_15: Final = AgeBands(range(15, 86, 5))
OLD_AGES: Final = AgeBands(range(OLD_AGE, 96, 5))


def with_total(counts: Numbers, axis: int) -> Numbers:
    """Put the sum over an axis before its entries."""
    return np.concatenate([counts.sum(axis=axis, keepdims=True), counts], axis=axis)


def by_sex_and_age(counts: Numbers, bands: AgeBands) -> Numbers:
    """Group an array by [year, sex, age, ...] as `sex_and_age` labels it."""
    return with_total(bands.sum(counts, axis=2), axis=1)


def sex_and_age(bands: AgeBands) -> dict[str, tuple[str, ...]]:
    return {"sex": SEX_LABELS, "age": bands.labels}


def ratio(top: ArrayLike, bottom: ArrayLike) -> Floats:
    """The quotient, NaN where the divisor is 0."""
    divisor = np.where(np.asarray(bottom) == 0, np.nan, bottom)
    return np.asarray(np.asarray(top) / divisor, dtype=np.float64)


def percent(part: Numbers, whole: Numbers) -> Floats:
    return ratio(100 * part, whole)


def named(names: Sequence[str], values: Numbers) -> dict[str, Numbers]:
    """The entries of the last axis, by name."""
    return dict(zip(names, np.moveaxis(values, -1, 0), strict=True))


def shares(names: Sequence[str], counts: Numbers) -> dict[str, Numbers]:
    """The entries of the last axis as percentages of their sum, by name."""
    return named(names, percent(counts, counts.sum(axis=-1, keepdims=True)))
