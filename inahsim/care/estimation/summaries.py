"""What the other methods take from histories: stocks by year, and rates of progression."""

import re
from collections.abc import Sequence
from typing import Final

import numpy as np
import pandas as pd

from inahsim.care.common import frames
from inahsim.care.common.bands import Bands
from inahsim.care.common.frames import Floats
from inahsim.care.common.mortality import HIGHEST_DEATH_PROBABILITY, LifeTable
from inahsim.care.common.states import CERTIFIED_STATES
from inahsim.care.estimation.codes import day_of, year_of
from inahsim.care.estimation.hazards import Exposure
from inahsim.care.estimation.histories import DEATH
from inahsim.care.estimation.smoothing import fit_curves
from inahsim.care.estimation.spells import TICKS_A_DAY, TICKS_A_YEAR, Spells
from inahsim.care.estimation.window import Timeline
from inahsim.codes import AGE_LIMIT, SEXES
from inahsim.errors import InputError

_BORDERLINE: Final = slice(CERTIFIED_STATES.index("support_1"), CERTIFIED_STATES.index("care_2"))
# Takahashi et al.'s table ends here.
_LAST_AGE: Final = 100


def stocks_by_year(spells: Spells, timeline: Timeline, bands: Bands, on: str) -> pd.DataFrame:
    """People in each state on the morning of the day `on` (as 03-31), in each year observed."""
    if not (found := re.fullmatch(r"(\d\d?)[-/月](\d\d?)日?", on)):
        raise InputError(f"'{on}' is no day of the year; write it as 03-31")
    first, last = year_of(np.array([timeline.first, timeline.last]))
    sexes = np.unique(spells.sex)
    parts = [pd.DataFrame(columns=["year", "sex", "age", "population", *CERTIFIED_STATES])]
    for year in range(first, last + 1):
        age = day_of(f"{year}-{found[1]}-{found[2]}") * TICKS_A_DAY + 1 - spells.born
        there = (spells.start <= age) & (age < spells.end)
        counts = np.zeros((len(SEXES), len(bands), DEATH), dtype=np.int64)
        band = bands.holding(age[there] // TICKS_A_YEAR)
        np.add.at(counts, (spells.sex[there], band, spells.state[there]), 1)
        parts += [
            frames.rows_of(
                {"year": year, "sex": SEXES[sex], "age": bands.labels},
                {"population": counts[sex].sum(axis=1)}
                | dict(zip(CERTIFIED_STATES, counts[sex].T, strict=True)),
            )
            for sex in sexes
            if there.any()
        ]
    return frames.stacked(parts[1:] or parts)


def progression_rates(exposures: Sequence[Exposure], first_age: int) -> pd.DataFrame:
    """By single age, the yearly chances that a person at 要支援 or 要介護 1 progresses or dies.

    Empty unless each sex has someone who progresses and someone who dies in those states.
    """
    ages = np.arange(first_age, AGE_LIMIT)
    # Two groups, the borderline and everyone; and two ways out, progression and death.
    moves, years = (
        np.zeros((len(exposures), len(ages), 2, 2)),
        np.zeros((len(exposures), len(ages), 2)),
    )
    for sex, exposure in enumerate(exposures):
        counts, lived = exposure.moves()[ages], exposure.person_years[ages]
        moves[sex, :, 0, 0] = counts[:, _BORDERLINE, _BORDERLINE.stop : DEATH].sum(axis=(1, 2))
        for group, states in enumerate((_BORDERLINE, slice(None))):
            moves[sex, :, group, 1] = counts[:, states, DEATH].sum(axis=1)
            years[sex, :, group] = lived[:, states].sum(axis=1)
    if not moves[:, :, 0].any(axis=1).all():
        return pd.DataFrame(columns=["sex", "age", "death_rate", "progression_rate"])
    sex_of, _, group_of, way_of = np.indices(moves.shape)
    kinds = [
        [(sex_of == sex) & (group_of == group) & (way_of == way) for sex in range(len(moves))]
        for group, way in ((0, 0), (0, 1), (1, 1))
    ]
    fit, _ = fit_curves(kinds, moves, years, np.tile(ages + 0.5, (len(moves), 1)))
    rows = frames.stacked(
        frames.rows_of({"sex": exposure.sex, "age": ages}, _rates(first_age, *each))
        for exposure, *each in zip(exposures, fit.rates, moves[:, :, 0], years[..., 0], strict=True)
    )
    return rows[rows["age"] <= max(_LAST_AGE, first_age)].reset_index(drop=True)


def _rates(first_age: int, rates: Floats, moves: Floats, years: Floats) -> dict[str, object]:
    leaving = rates[:, 0].sum(axis=1, keepdims=True)
    progression, death = (-np.expm1(-leaving) * rates[:, 0] / leaving).T
    general = np.minimum(-np.expm1(-rates[:, 1, 1]), HIGHEST_DEATH_PROBABILITY)
    life = LifeTable(first_age, np.append(np.zeros(first_age), general))
    expectancy = np.cumsum(life.person_years[::-1])[::-1] / life.survivors[:-1]
    return {
        "death_rate": death,
        "progression_rate": progression,
        "general_death_rate": general,
        "life_expectancy": expectancy[first_age:],
        "person_years": years,
        "progressions": moves[:, 0].astype(int),
        "deaths": moves[:, 1].astype(int),
    }
