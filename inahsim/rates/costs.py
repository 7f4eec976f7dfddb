"""Cost per head by age, and the base year's totals."""

from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from inahsim.codes import AGE_LIMIT, AGE_SLOTS, OLD_AGE
from inahsim.errors import InputError
from inahsim.files import Field, age_bounds
from inahsim.folders import shipped
from inahsim.rates import curves
from inahsim.rates.bands import middle_ages
from inahsim.rates.own_tables import read_own, row_error, warn, within
from inahsim.rates.rate_set import RateSet
from inahsim.rates.step import Floats
from inahsim.rates.stored import Document, Part, Status, read_document
from inahsim.rates.units import AGES
from inahsim.settings import Settings
from inahsim.splines import pchip

_FIRST_AGES = {"medical": 0, "care": curves.CARE_INSURANCE_AGE}
# Care costs under 65 move with the number of insured people, whatever the profile.
_NEEDED_FROM = {"medical": 0, "care": OLD_AGE}
_TOTALS = ("medical_total", "medical_65", "care_total", "care_65")
# A starting population further than this from the nation's is some other area's.
_SAME_POPULATION = 0.03


@dataclass(frozen=True)
class CostProfiles:
    medical: Floats  # [age]: relative cost per head
    care: Floats
    # Trillion yen in the base year, in all and at 65 and over; None where not known.
    medical_total: float | None = None
    medical_65: float | None = None
    care_total: float | None = None
    care_65: float | None = None
    # The nation's totals and people in the base year, where they ship.
    national: dict[str, float] = field(default_factory=dict)
    national_people: float | None = None

    def of_population(self, people: float) -> "CostProfiles":
        """With the nation's totals where the user gave none, if `people` are the nation."""
        if not self.national_people or abs(people / self.national_people - 1) > _SAME_POPULATION:
            return self
        lacking: dict[str, Any] = {
            name: total for name, total in self.national.items() if getattr(self, name) is None
        }
        return replace(self, **lacking)


class _YearTotals(Part):
    year: int
    people: float
    status: Status
    trillion_yen: dict[str, float]


class _TotalsFile(Document):
    totals: tuple[_YearTotals, ...]


def cost_profiles(settings: Settings, rate_set: RateSet) -> CostProfiles:
    profiles = {}
    totals: dict[str, Any] = _national_totals(settings.base_year)
    if settings.rates.costs is not None:
        fields = [
            Field("age", "age"),
            *(Field(name, "number", required=False, blanks=True) for name in _FIRST_AGES),
            *(Field(name, "number", required=False, blanks=True) for name in _TOTALS),
        ]
        rows = read_own(settings, "costs", Path(settings.rates.costs), fields)
        profiles = {name: _own_profile(rows, name) for name in _FIRST_AGES if name in rows}
        if not profiles:
            raise InputError(f"{rows.attrs['source']}: has no column medical or care; add one")
        totals |= _own_totals(rows)
    for name, first_age in _FIRST_AGES.items():
        if name not in profiles:
            curve = partial(curves.event_rates, ages=range(first_age, AGE_LIMIT))
            series = rate_set.series("costs", name, curve, later_will_do=True)
            profiles[name] = series.at(np.array([settings.base_year]))[0]
    medical, care = (np.pad(profiles[name], (0, AGE_SLOTS - AGE_LIMIT)) for name in _FIRST_AGES)
    return CostProfiles(medical, care, **totals)


def _national_totals(year: int) -> dict[str, Any]:
    for known in read_document(shipped("rates") / "costs/totals.toml", _TotalsFile).totals:
        if known.year == year:
            return {"national": dict(known.trillion_yen), "national_people": known.people}
    return {}


def _own_profile(rows: pd.DataFrame, name: str) -> Floats:
    """Through the bands' middles; 0 below the first band and flat above the last."""
    rows, ages = middle_ages(rows.dropna(subset=name))
    costs = within(rows, name, 0, np.inf, "give the cost per head")
    if len(rows) > 1:
        curve = pchip(ages, costs, np.clip(AGES, ages[0], ages[-1]))
    else:
        curve = np.full(AGE_LIMIT, costs[0])
    first = age_bounds(rows["age"].iloc[0])[0]
    profile = np.where(first <= AGES, curve, 0.0)
    if not profile[OLD_AGE:].any():
        raise InputError(f"{rows.attrs['source']}, column {name}: has no cost at 65+; add it")
    if first > _NEEDED_FROM[name]:
        warn(
            f"{rows.attrs['source']}, column {name}: has no cost below age {first}, so it is taken "
            "as 0; add those ages, with 0 if that is meant"
        )
    return profile


def _own_totals(rows: pd.DataFrame) -> dict[str, float]:
    totals: dict[str, float] = {}
    for kind in _FIRST_AGES:
        names = (f"{kind}_total", f"{kind}_65")
        given = {n: rows.dropna(subset=n) for n in names if n in rows and rows[n].notna().any()}
        if len(given) == 1:
            raise InputError(f"{rows.attrs['source']}: give both {' and '.join(names)}, or neither")
        for name, filled in given.items():
            highest = totals.get(names[0], np.inf)
            values = within(filled, name, 0, highest, "give trillion yen, in all and at 65+")
            if (other := values != values[0]).any():
                problem = "differs from the first; give one total, on one row or all"
                raise row_error(rows, filled.index[other.argmax()], name, problem)
            totals[name] = float(values[0])
    return totals
