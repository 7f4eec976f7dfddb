"""The file's weighted shares beside those of the population made from it."""

from typing import Final

import numpy as np
import pandas as pd

from inahsim.builder.survey.people import Floats, Ints, People
from inahsim.codes import AGE_LIMIT, SEXES
from inahsim.engine.start import REPORT_COLUMNS
from inahsim.files.ages import age_label
from inahsim.population.arrays import FIRST_HOUSEHOLD, Population

_BANDS: Final = 21
_LARGEST: Final = 7


def make_report(people: People, pop: Population) -> pd.DataFrame:
    """Records go through no history, so only the last step has a result."""
    ages = [age_label(5 * n, 5 * n + 4 if n < _BANDS - 1 else None) for n in range(_BANDS)]
    sizes = [*(f"size_{n}" for n in range(1, _LARGEST)), f"size_{_LARGEST}_plus"]
    labels = [("age", f"{sex} {age}") for sex in SEXES for age in ages]
    labels += [("household_size", size) for size in sizes]
    stored = pop.contents()
    age, sex, home = (stored[name].astype(np.int64) for name in ("age", "sex", "household"))
    frame = pd.DataFrame(labels, columns=["group", "item"]).assign(
        target=_shares(people.age, people.sex, people.household, people.weight),
        step_3=_shares(age, sex, home, np.ones(len(age))),
    )
    return frame.reindex(columns=list(REPORT_COLUMNS))


def _shares(age: Ints, sex: Ints, household: Ints, weight: Floats) -> Floats:
    cell = sex * _BANDS + np.minimum(age // 5, _BANDS - 1)
    by_age = np.bincount(cell, weight * (age < AGE_LIMIT), len(SEXES) * _BANDS)
    size = np.bincount(household)[household]
    by_size = np.bincount(
        size.clip(max=_LARGEST) - 1, weight / size * (household >= FIRST_HOUSEHOLD), _LARGEST
    )
    return np.concatenate([100 * each / (each.sum() or np.nan) for each in (by_age, by_size)])
