"""An ordinary life table by single age, as the methods need it."""

from dataclasses import dataclass
from typing import Final

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.special import pdtr, pdtrc

from inahsim.care.common import frames
from inahsim.care.common.bands import in_age_order
from inahsim.care.common.frames import Floats, Mask
from inahsim.codes import AGE_LIMIT, SEXES

# Keeps survivors above 0, so that ratios of them exist at every age.
HIGHEST_DEATH_PROBABILITY: Final = 0.999
# Most infants who die do so in their first weeks.
_INFANT_FRACTION_LIVED: Final = 0.2
_BOYS_PER_GIRL: Final = 1.05
# What is less likely than this is not put down to chance.
UNLIKELY: Final = 1e-4
_DOUBTFUL: Final = 0.01


@dataclass(frozen=True)
class LifeTable:
    first_age: int
    death: Floats  # [age]: the probability of dying before the next birthday; 0 below first_age

    @classmethod
    def of(cls, frame: pd.DataFrame, *, needed_from: int) -> "LifeTable":
        """From one sex's rows of `age` and `qx`. The last probability goes on to the age limit."""
        rows, bands = in_age_order(frames.one_year(frame))
        wide = np.diff(bands.edges) > 1
        wide[-1] &= not bands.open
        frames.refuse(rows, wide, "age", "{} is a band; give the life table by single age")
        if bands.starts[0] > needed_from:
            raise frames.fault(rows, f"it starts at {bands.starts[0]}; add ages from {needed_from}")
        ages = np.arange(AGE_LIMIT)
        given = frames.numbers(rows, "qx", most=1)[bands.holding(ages)]
        death = np.where(ages < bands.starts[0], 0, np.minimum(given, HIGHEST_DEATH_PROBABILITY))
        return cls(bands.starts[0], death)

    @classmethod
    def of_sex(cls, frame: pd.DataFrame, sex: str, *, needed_from: int) -> "LifeTable":
        """From `[sex,]age,qx`. For `all`, the two sexes' tables will do."""
        frame = frames.named(frame, "life table", ["age", "qx"])
        if sex != "all" or "sex" not in frame or set(frame["sex"]) != set(SEXES):
            return cls.of(frames.of_sex(frame, sex), needed_from=needed_from)
        men, women = (cls.of_sex(frame, one, needed_from=needed_from) for one in SEXES)
        alive = np.array([_BOYS_PER_GIRL * men.survivors[:-1], women.survivors[:-1]])
        death = np.average([men.death, women.death], axis=0, weights=alive)
        return cls(max(men.first_age, women.first_age), death)

    @property
    def rates(self) -> Floats:
        """Deaths per person-year."""
        return -np.log1p(-self.death)

    @property
    def survivors(self) -> Floats:
        """At each birthday, with one more entry than `death`."""
        return np.cumprod(np.concatenate([[1.0], 1 - self.death]))

    @property
    def deaths(self) -> Floats:
        return self.survivors[:-1] * self.death

    @property
    def person_years(self) -> Floats:
        lived = np.where(np.arange(AGE_LIMIT) == 0, _INFANT_FRACTION_LIVED, 0.5)
        years: Floats = self.survivors[1:] + lived * self.deaths
        return years

    @property
    def cohort_death(self) -> Floats:
        """The share of people of an age, in completed years, who are dead a year later."""
        years = self.person_years
        return np.append(1 - years[1:] / years[:-1], 1.0)


def implausible(events: ArrayLike, expected: ArrayLike, ratio: float) -> Mask:
    """Where counts are clearly beyond `ratio` times those expected, or its inverse."""
    seen, usual = np.asarray(events, dtype=float), np.asarray(expected, dtype=float)
    less = np.maximum(seen - 1, 0)
    few = (pdtr(seen, usual) < UNLIKELY) & (pdtr(seen, usual / ratio) < _DOUBTFUL)
    many = (pdtrc(less, usual) < UNLIKELY) & (pdtrc(less, usual * ratio) < _DOUBTFUL) & (seen > 0)
    return np.asarray(few | many)


def closest_year(frame: pd.DataFrame, year: int | None) -> int | None:
    """The frame's year nearest to `year`: the later of two, and the last for None."""
    if "year" not in frame or not len(years := np.sort(frame["year"].dropna().unique())[::-1]):
        return None
    return int(years[0 if year is None else np.abs(years - year).argmin()])


def nearest_year(frame: pd.DataFrame, year: int | None) -> pd.DataFrame:
    """The rows of that year."""
    chosen = closest_year(frame, year)
    return frame if chosen is None else frame[frame["year"] == chosen]
