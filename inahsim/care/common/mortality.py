"""An ordinary life table by single age, as the methods need it."""

from dataclasses import dataclass
from typing import Final

import numpy as np
import pandas as pd

from inahsim.care.common import frames
from inahsim.care.common.frames import Floats
from inahsim.codes import AGE_LIMIT

# Keeps survivors above 0, so that ratios of them exist at every age.
HIGHEST_DEATH_PROBABILITY: Final = 0.999
# Most infants who die do so in their first weeks.
_INFANT_FRACTION_LIVED: Final = 0.2


@dataclass(frozen=True)
class LifeTable:
    first_age: int
    death: Floats  # [age]: the probability of dying before the next birthday; 0 below first_age

    @classmethod
    def of(cls, frame: pd.DataFrame, *, needed_from: int) -> "LifeTable":
        """From one sex's rows of `age` and `qx`. The last probability goes on to the age limit."""
        rows, bands = frames.in_age_order(frames.one_year(frame))
        wide = np.diff(bands.edges) > 1
        wide[-1] &= not bands.open
        frames.refuse(rows, wide, "age", "{} is a band; give the life table by single age")
        if bands.starts[0] > needed_from:
            raise frames.fault(rows, f"it starts at {bands.starts[0]}; add ages from {needed_from}")
        ages = np.arange(AGE_LIMIT)
        given = frames.numbers(rows, "qx", most=1)[bands.holding(ages)]
        death = np.where(ages < bands.starts[0], 0, np.minimum(given, HIGHEST_DEATH_PROBABILITY))
        return cls(bands.starts[0], death)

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
