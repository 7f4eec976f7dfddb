"""The people at risk of marriage and divorce."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.interpolate import PchipInterpolator

from inahsim.codes import AGE_LIMIT, MARITAL_STATUSES
from inahsim.errors import InputError
from inahsim.files import age_bounds
from inahsim.rates.step import Floats

AT_RISK = {
    "first_marriage": ["never_married"],
    "remarriage": ["widowed", "divorced"],
    "divorce": ["married"],
}
# The census's open age band is spread up to this age.
_OLDEST = 100


@dataclass(frozen=True)
class Census:
    """People by marital status: `year, sex, age` and a column for each status."""

    rows: pd.DataFrame
    # What lifts a year's people of known age to the whole population.
    unknown_age_factors: Mapping[int, float]

    def at_risk(self, name: str, year: int, sex: str) -> Floats:
        """By single age, with people of unknown status and age shared out in proportion."""
        rows = self.rows[(self.rows["year"] == year) & (self.rows["sex"] == sex)]
        if rows.empty:
            raise InputError(f"{self.rows.attrs['source']}: has no {sex} rows for {year}; add them")
        known = rows[list(MARITAL_STATUSES)].sum(axis=1)
        people = (rows[AT_RISK[name]].sum(axis=1) * rows["total"] / known).fillna(0).to_numpy()
        bounds = [age_bounds(label) for label in rows["age"]]
        last_first, last = bounds[-1]
        end = max(_OLDEST, last_first + 1) if last is None else last + 1
        edges = [*(first for first, _ in bounds), end]
        running = PchipInterpolator(edges, np.concatenate([[0], np.cumsum(people)]))
        single = np.diff(running(np.clip(np.arange(AGE_LIMIT + 1), edges[0], end)))
        return np.asarray(np.maximum(single, 0) * self.unknown_age_factors.get(year, 1.0))
