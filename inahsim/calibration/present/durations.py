"""Relative risks of divorce by the years since the wedding."""

from typing import Final

import numpy as np
from scipy.optimize import least_squares

from inahsim.builder.history import history_schedule, run_history
from inahsim.builder.recipe import load_recipe
from inahsim.calibration.present.known import Known
from inahsim.calibration.present.targets import divorces_by_duration
from inahsim.codes import AGE_SLOTS, FEMALE, MARRIED, UNKNOWN_DURATION
from inahsim.rates import points
from inahsim.rates.step import Floats
from inahsim.settings import Settings
from inahsim.tables.events import DURATIONS, by_completed_years

_POINTS: Final = (0, 1, 3, 7, 15, 30)
# The risks matter only relative to each other, and a band says little of any single year. So
# neighbouring points are held together: a factor of e between them weighs as a gap of one point.
_SMOOTHING: Final = 1.0
_PERSONS: Final = 220_000


def by_duration(known: Known, run: Settings) -> tuple[dict[int, float], int]:
    """The curve at which the history's wives would divorce by duration as registered; and the
    year of those divorces, which is the last one known. Expected divorces are used, not draws."""
    observed = divorces_by_duration(known).iloc[-1]
    year, recipe = int(str(observed.name)), load_recipe(run)
    schedule = history_schedule(recipe)
    pop = next(p for p in run_history(recipe, schedule, _PERSONS, "history") if p.year == year - 1)
    wives = (pop.marital == MARRIED) & (pop.sex == FEMALE) & (pop.age_at_marriage > 0)
    age = pop.age[wives] + 1
    at_risk = np.zeros((AGE_SLOTS, UNKNOWN_DURATION))
    np.add.at(at_risk, (age, age - pop.age_at_marriage[wives]), 1)
    # The newlyweds of the coming year are at risk too. They are taken to be as last year's.
    at_risk[:-1, 0] = at_risk[1:, 1]
    by_age = next(s for s in schedule.steps if s.year == year).divorce.probability
    divorces = by_age * at_risk.sum(axis=1)

    def gaps(logs: Floats) -> Floats:
        weights = at_risk * points.factors(dict(zip(_POINTS, np.exp(logs), strict=True)))[:-1]
        bands = by_completed_years(divorces / np.maximum(weights.sum(axis=1), 1e-9) @ weights)
        percent = dict(zip(DURATIONS, 100 * bands / bands.sum(), strict=True))
        ours = [sum(percent[part] for part in band.split("+")) for band in observed.index]
        return np.concatenate([ours - observed.to_numpy(), _SMOOTHING * np.diff(logs), logs[2:3]])

    risks = np.exp(least_squares(gaps, np.zeros(len(_POINTS))).x)
    return dict(zip(_POINTS, risks.round(2).tolist(), strict=True)), year
