"""Steers the history, so that each cohort arrives in the base year near its targets.

Births are sized to the census cohorts, and first marriages to their never-married shares.

Where step 3 may remove people, cohorts are made a little too large and nobody migrates. Otherwise
they are sized exactly, allowing for migrants, and each year's births make up for the luck of those
just before.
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
_FORMERLY_MARRIED: Final = ("widowed", "divorced")


class Steering:
    def __init__(self, recipe: Recipe, schedule: Schedule, persons: int, founders: int) -> None:
        self._year, self._first_year = recipe.year, schedule.base.year
        self._exact = not recipe.removals
        migrants = _net_migrants(schedule) * (persons / recipe.people if self._exact else 0)
        self._births = _planned_births(recipe, schedule, persons, founders, migrants)
        migrants[:, :, 0] = self._births.T * _surviving(schedule)[:, :, 0]
        self._cohorts = _accumulated(migrants, _surviving(schedule))
        self._unmarried = _planned_unmarried(recipe, schedule)

    def rates(self, pop: Population, rates: StepRates) -> StepRates:
        """The rates for the step that the population is about to take."""
        # Everyone is a year older by the time that the rates apply.
        people = np.roll(pop.by_marital, 1, axis=2)
        birth, marriage = self._birth(people, rates), self._marriage(people, rates)
        migration = rates.migration if self._exact else None
        return dataclasses.replace(rates, birth=birth, marriage=marriage, migration=migration)

    def _birth(self, people: Tally, rates: StepRates) -> BirthRates:
        planned, per_woman = self._births[:, rates.year - self._first_year], rates.birth.per_woman
        if self._exact:
            planned = np.maximum(planned + self._shortfall(people, rates.year), 0)
        expected = float((per_woman * people[:, FEMALE]).sum())
        if expected == 0 or planned.sum() == 0:
            return dataclasses.replace(rates.birth, per_woman=per_woman * 0)
        factor = min(planned.sum() / expected, _HIGHEST_TFR / per_woman.sum())
        boys = float(np.clip(planned[MALE] / planned.sum(), *_BOYS_RANGE))
        return dataclasses.replace(rates.birth, per_woman=per_woman * factor, boys=boys)

    def _shortfall(self, people: Tally, year: int) -> Floats:
        """By sex, of the earlier cohorts that share this one's age group in the base year."""
        earlier = _SIZED_TOGETHER - 1 - (self._year - year) % _SIZED_TOGETHER
        earlier = earlier if self._year - year + earlier <= _OLDEST_SIZED else 0
        planned = self._cohorts[year - 1 - self._first_year, :, :earlier]
        return np.asarray(planned.sum(axis=1) - people[:, :, 1 : earlier + 1].sum(axis=(0, 2)))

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


def _accumulated(added: Floats, surviving: Floats) -> Floats:
    """[year, sex, age]: how many are there of those who were added in each year and at each age."""
    people = added.copy()
    for year in range(1, len(people)):
        people[year, :, 1:] += people[year - 1, :, :-1] * surviving[year, :, 1:]
    return people


def _surviving(schedule: Schedule) -> Floats:
    return np.array([1 - step.death.probability for step in (schedule.base, *schedule.steps)])


def _net_migrants(schedule: Schedule) -> Floats:
    """[year from the first, sex, age], in real people."""
    net = np.zeros((1 + len(schedule.steps), 2, AGE_SLOTS))
    for year, step in enumerate(schedule.steps, start=1):
        if step.migration:
            net[year] = step.migration.arrivals - step.migration.departures
    return net


def _planned_births(
    recipe: Recipe, schedule: Schedule, persons: int, founders: int, migrants: Floats
) -> Floats:
    """[sex, year from the first]. Before the census cohorts, births grow at a steady rate."""
    steps = (schedule.base, *schedule.steps)
    surviving = _surviving(schedule)
    survival = _along_cohorts(surviving)[-1]
    oldest = min(_OLDEST_SIZED, len(steps) - 2)
    wanted = persons * recipe.ages[:, : oldest + 1]
    if recipe.removals:
        wanted = wanted * (1 + _SURPLUS) + _SURPLUS_DEVIATIONS * np.sqrt(wanted / _SIZED_TOGETHER)
    wanted = np.maximum(wanted - _accumulated(migrants, surviving)[-1, :, : oldest + 1], 0)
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
    outliving = _along_cohorts(_outliving(recipe, schedule, natural))
    powers = np.full((2, len(steps) + AGE_SLOTS), np.nan)  # by age in the base year
    for sex, name in enumerate(codes.SEXES):
        middles, found = [], []
        for target in sorted(recipe.targets, key=lambda each: each.ages.start):
            if (target.group, target.sex, target.item) == ("marital", name, "never_married"):
                weights = recipe.ages[sex, target.ages] + 1e-12
                middles.append(np.average(target.ages, weights=weights))
                ends = natural[-1, sex, target.ages], outliving[-1, sex, target.ages]
                found.append(_power(*ends, weights, target.percent / 100))
        if found:
            powers[sex, :AGE_LIMIT] = np.interp(np.arange(AGE_LIMIT), middles, found)
    years_to_go = np.arange(len(steps))[::-1]
    by_step = powers[:, years_to_go[:, None] + np.arange(AGE_SLOTS)].transpose(1, 0, 2)
    return np.asarray(np.where(np.isnan(by_step), np.nan, natural**by_step * outliving))


def _outliving(recipe: Recipe, schedule: Schedule, unmarried: Floats) -> Floats:
    """[year from the first, sex, age]: the survival of the never married over everyone's."""
    ratios = schedule.base.death.by_marital
    if ratios is None:
        return np.ones_like(unmarried)
    # The shares of the widowed and divorced are taken to have been as in the base year.
    mean = 1 + unmarried * (ratios[NEVER_MARRIED] - 1)
    for target in recipe.targets:
        if target.group == "marital" and target.sex != "all" and target.item in _FORMERLY_MARRIED:
            cells = target.sexes[0], target.ages
            excess = ratios[codes.MARITAL_STATUSES.index(target.item)][cells] - 1
            mean[:, *cells] += target.percent / 100 * excess
    return np.asarray(np.maximum(_surviving(schedule), 1e-9) ** (ratios[NEVER_MARRIED] / mean - 1))


def _power(natural: Floats, outliving: Floats, weights: Floats, share: float) -> float:
    powers = np.geomspace(*_MARRIAGE_RANGE, 200)
    shares = np.average(natural ** powers[:, None] * outliving, axis=1, weights=weights)
    return float(np.interp(-share, -shares, powers))
