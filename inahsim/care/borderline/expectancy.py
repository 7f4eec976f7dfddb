"""Borderline years: how long a person at 要支援 or 要介護 1 stays short of 要介護 2
(Takahashi et al.)."""

from dataclasses import dataclass
from typing import Any, Final

import numpy as np
import pandas as pd

from inahsim.care.common import frames
from inahsim.care.common.bands import in_age_order
from inahsim.care.common.frames import Floats, Integers
from inahsim.errors import InputError
from inahsim.files import age_bounds

_RADIX: Final = 1_000_000
_BAND_WIDTH: Final = 5


@dataclass(frozen=True)
class _Rates:
    keys: dict[str, Any]
    ages: Integers
    death: Floats
    progression: Floats
    life_expectancy: Floats

    def improved(self, fraction: float, band: str | None) -> Floats:
        """Progression, lowered by `fraction` within the band."""
        if not -np.inf < fraction <= 1:
            raise InputError(f"the improvement is {fraction:g}; give a fraction, as 0.1 for 10%")
        chosen = np.ones(len(self.ages), dtype=bool)
        if band not in (None, "all"):
            try:
                low, high = age_bounds(str(band))
            except ValueError:
                raise InputError(f"'{band}' is no band of ages; write 70-74 or 85+") from None
            chosen = (self.ages >= low) & (self.ages <= (np.inf if high is None else high))
            if not chosen.any():
                raise InputError(
                    f"the table has none of the ages {band}; "
                    f"choose from {self.ages[0]} to {self.ages[-1]}"
                )
        return np.minimum(self.progression * (1 - fraction * chosen), 1 - self.death)

    def years(self, progression: Floats) -> Floats:
        # The table ends at its last age: nobody stays past it.
        return _expected_years(1 - self.death - progression, at_last_age=0.5)


def borderline_expectancy(
    rates: pd.DataFrame, *, improve: float = 0.0, ages: str | None = None
) -> pd.DataFrame:
    """Borderline years at each age, with the life table's columns.

    `rates` has `[area,][year,][sex,]age,death_rate,progression_rate` by single age, and optionally
    the general `life_expectancy`; without it, life expectancy comes from the death rates.
    `improve` lowers progression by that fraction, at all ages or in the band `ages`, and adds the
    columns `baseline_years` and `gain`.
    """
    if ages is not None and improve == 0:
        raise InputError(f"the ages {ages} say where progression falls; say by how much as well")
    parts = []
    for group in _read(rates):
        progression = group.improved(improve, ages)
        years = group.years(progression)
        leaving = group.death + progression
        survivors = _RADIX * np.cumprod(np.append(1, 1 - leaving[:-1]))
        person_years = (survivors + np.append(survivors[1:], 0)) / 2
        columns = {"age": group.ages, "borderline_years": years}
        if improve:
            baseline = group.years(group.progression)
            columns |= {"baseline_years": baseline, "gain": years - baseline}
        columns |= {
            "death_rate": group.death,
            "progression_rate": progression,
            "exit_rate": leaving,
            "survivors": survivors,
            "exits": survivors * leaving,
            "person_years": person_years,
            "person_years_above": np.cumsum(person_years[::-1])[::-1],
            "life_expectancy": group.life_expectancy,
            "pct_of_life_expectancy": 100 * years / group.life_expectancy,
        }
        parts.append(frames.rows_of(group.keys, columns))
    return frames.stacked(parts)


def borderline_gains(
    rates: pd.DataFrame, *, improve: float = 0.1, ages: str | None = None
) -> pd.DataFrame:
    """What lowering progression by `improve` gains, at the first age and summed over all ages.

    One row is for a fall at every age and one for each five-year band, or only for `ages`.
    """
    rows = []
    for group in _read(rates):
        first, last = int(group.ages[0]), int(group.ages[-1])
        # A last age that would stand alone joins the band before it.
        starts = range(first, max(last, first + 1), _BAND_WIDTH)
        ends = [*(start - 1 for start in starts[1:]), last]
        bands = [f"{first}-{last}", *(f"{a}-{b}" for a, b in zip(starts, ends, strict=True))]
        baseline = group.years(group.progression)
        for band in [ages] if ages else dict.fromkeys(bands):
            years = group.years(group.improved(improve, band))
            gain = years - baseline
            rows.append(
                group.keys
                | {
                    "ages_improved": band,
                    "age": first,
                    "borderline_years": years[0],
                    "gain": gain[0],
                    "gain_pct": 100 * gain[0] / baseline[0],
                    "gain_summed_over_ages": gain.sum(),
                }
            )
    return pd.DataFrame(rows)


def _expected_years(staying: Floats, at_last_age: float) -> Floats:
    years = np.full(len(staying), at_last_age)
    for age in reversed(range(len(staying) - 1)):
        years[age] = (1 + staying[age]) / 2 + staying[age] * years[age + 1]
    return years


def _read(rates: pd.DataFrame) -> list[_Rates]:
    rates = frames.named(rates, "rates", ["age", "death_rate", "progression_rate"])
    return frames.each_area(rates, ("area", "year", "sex"), _read_one)


def _read_one(keys: dict[str, Any], group: pd.DataFrame) -> _Rates:
    rows, bands = in_age_order(group)
    wide = np.diff(bands.edges) > 1
    wide[-1] &= not bands.open
    frames.refuse(rows, wide, "age", "{} is a band; give rates by single age")
    death = frames.numbers(rows, "death_rate", most=1)
    progression = frames.numbers(rows, "progression_rate", most=1)
    frames.refuse(
        rows,
        death + progression > 1 + 1e-9,
        "progression_rate",
        "{} and the death rate sum to more than 1; give yearly probabilities",
    )
    if "life_expectancy" in rows:
        expectancy = frames.numbers(rows, "life_expectancy")
        frames.refuse(rows, expectancy == 0, "life_expectancy", "it is 0; give it in years")
    else:
        # The last age's death rate goes on, unless there is none to go by.
        expectancy = _expected_years(1 - death, 1 / (death[-1] or 1) - 0.5)
    return _Rates(keys, np.array(bands.starts), death, progression, expectancy)
