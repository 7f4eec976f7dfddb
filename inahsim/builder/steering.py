"""Steers the history, so that each cohort arrives in the base year near its targets.

Births are sized to the census cohorts, and first marriages to their never-married shares.
"""

import dataclasses
from typing import Final

import numpy as np

from inahsim import codes
from inahsim.builder.recipe import Recipe
from inahsim.codes import AGE_LIMIT, AGE_SLOTS, FEMALE, MALE, NEVER_MARRIED
from inahsim.events.step import Tally
from inahsim.population.arrays import Population
from inahsim.rates.schedule import Schedule
from inahsim.rates.step import BirthRates, Floats, MarriageRates, StepRates

# Step 3 can remove people but not add them, so cohorts are made too large: by this share, and by
# this many standard deviations of a five-year group.
_SURPLUS: Final = 0.005
_SURPLUS_DEVIATIONS: Final = 2.5
# Above this age too few are left for the census to say how many were born.
_OLDEST_SIZED: Final = 97
_SIZED_TOGETHER: Final = 5
# A founder aged 20-39 stands for this many births a year in a fast-growing population.
_BIRTHS_PER_FOUNDER: Final = 0.11
_HIGHEST_TFR: Final = 9.0
_BOYS_RANGE: Final = (0.35, 0.65)
# The range of the factor on a cohort's first-marriage rates.
_MARRIAGE_RANGE: Final = (0.2, 3.0)
_HIGHEST_MARRIAGE: Final = 0.6


class Steering:
    def __init__(self, recipe: Recipe, schedule: Schedule, persons: int, founders: int) -> None:
        self._year, self._first_year = recipe.year, schedule.base.year
        self._births = _planned_births(recipe, schedule, persons, founders)
        self._unmarried = _planned_unmarried(recipe, schedule)

    def rates(self, pop: Population, rates: StepRates) -> StepRates:
        """The rates for the step that the population is about to take."""
        # Everyone is a year older by the time that the rates apply.
        people = np.roll(pop.by_marital, 1, axis=2)
        birth, marriage = self._birth(people, rates), self._marriage(people, rates)
        return dataclasses.replace(rates, birth=birth, marriage=marriage, migration=None)

    def _birth(self, people: Tally, rates: StepRates) -> BirthRates:
        planned, per_woman = self._births[:, rates.year - self._first_year], rates.birth.per_woman
        expected = float((per_woman * people[:, FEMALE]).sum())
        if expected == 0 or planned.sum() == 0:
            return dataclasses.replace(rates.birth, per_woman=per_woman * 0)
        factor = min(planned.sum() / expected, _HIGHEST_TFR / per_woman.sum())
        boys = float(np.clip(planned[MALE] / planned.sum(), *_BOYS_RANGE))
        return dataclasses.replace(rates.birth, per_woman=per_woman * factor, boys=boys)

    def _marriage(self, people: Tally, rates: StepRates) -> MarriageRates:
        planned = self._unmarried[rates.year - self._first_year]
        unmarried = people[NEVER_MARRIED] / np.maximum(people.sum(axis=0), 1)
        needed = 1 - planned / np.maximum(unmarried, 1e-9)
        low, high = (bound * rates.marriage.first for bound in _MARRIAGE_RANGE)
        steered = np.minimum(np.clip(needed, low, high), _HIGHEST_MARRIAGE)
        first = np.where(np.isnan(planned), rates.marriage.first, steered)
        return dataclasses.replace(rates.marriage, first=first)


def _along_cohorts(by_step: Floats) -> Floats:
    """Running products of [year, sex, age] along each cohort's life."""
    product = by_step.copy()
    for year in range(1, len(product)):
        product[year, :, 1:] *= product[year - 1, :, :-1]
    return product


def _planned_births(recipe: Recipe, schedule: Schedule, persons: int, founders: int) -> Floats:
    """[sex, year from the first]. Before the census cohorts, births grow at a steady rate."""
    steps = (schedule.base, *schedule.steps)
    survival = _along_cohorts(np.array([1 - step.death.probability for step in steps]))[-1]
    oldest = min(_OLDEST_SIZED, len(steps) - 2)
    wanted = persons * recipe.ages[:, : oldest + 1]
    wanted = wanted * (1 + _SURPLUS) + _SURPLUS_DEVIATIONS * np.sqrt(wanted / _SIZED_TOGETHER)
    sized = (wanted / np.maximum(survival[:, : oldest + 1], 1e-3))[:, ::-1]

    # A cohort with nobody left in the base year must still have been born, to bear the later ones.
    present = np.flatnonzero(sized.sum(axis=0))
    sized = sized[:, present[0] :] if len(present) else sized
    boys = schedule.base.birth.boys
    last = max(sized[:, : 2 * _SIZED_TOGETHER].sum(axis=0).mean(), 1)
    growing = np.geomspace(founders * _BIRTHS_PER_FOUNDER, last, len(steps) - sized.shape[1])
    return np.hstack([np.outer([boys, 1 - boys], growing), sized])


def _planned_unmarried(recipe: Recipe, schedule: Schedule) -> Floats:
    """[year from the first, sex, age]: the never-married share, or NaN for a cohort left alone.

    Each cohort follows the timing of the real rates, raised to the power that meets its target.
    """
    steps = (schedule.base, *schedule.steps)
    natural = _along_cohorts(np.array([1 - step.marriage.first for step in steps]))
    powers = np.full((2, len(steps) + AGE_SLOTS), np.nan)  # by age in the base year
    for sex, name in enumerate(codes.SEXES):
        middles, found = [], []
        for target in sorted(recipe.targets, key=lambda each: each.ages.start):
            if (target.group, target.sex, target.item) == ("marital", name, "never_married"):
                weights = recipe.ages[sex, target.ages] + 1e-12
                middles.append(np.average(target.ages, weights=weights))
                found.append(_power(natural[-1, sex, target.ages], weights, target.percent / 100))
        if found:
            powers[sex, :AGE_LIMIT] = np.interp(np.arange(AGE_LIMIT), middles, found)
    years_to_go = np.arange(len(steps))[::-1]
    by_step = powers[:, years_to_go[:, None] + np.arange(AGE_SLOTS)].transpose(1, 0, 2)
    return np.asarray(np.where(np.isnan(by_step), np.nan, natural**by_step))


def _power(natural: Floats, weights: Floats, share: float) -> float:
    powers = np.geomspace(*_MARRIAGE_RANGE, 200)
    shares = np.average(natural ** powers[:, None], axis=1, weights=weights)
    return float(np.interp(-share, -shares, powers))
