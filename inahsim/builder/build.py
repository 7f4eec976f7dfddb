"""The three steps in turn."""

from dataclasses import dataclass

import pandas as pd

from inahsim.builder.correction import correct
from inahsim.builder.history import run_history
from inahsim.builder.recipe import Recipe
from inahsim.builder.report import contradictions, make_report, misses
from inahsim.builder.target_counts import Cells
from inahsim.errors import InputError
from inahsim.population.arrays import Population
from inahsim.rates.schedule import Schedule


@dataclass(frozen=True)
class Built:
    population: Population
    report: pd.DataFrame
    corrections: dict[str, int]
    warnings: list[str]


def build(recipe: Recipe, schedule: Schedule, persons: int, seed: str) -> Built:
    cells = Cells(recipe.targets, schedule.care_states.levels)
    shares = []
    for pop in run_history(recipe, schedule, persons, seed):
        if pop.year in (recipe.year - recipe.history_years, recipe.year):
            shares.append(cells.shares(pop))
    if pop.living == 0:
        raise InputError("the population died out in the recipe's history; check its rates")
    households = recipe.households and recipe.households / recipe.people * persons
    corrections = correct(pop, cells, persons, households, seed, removals=recipe.removals)
    shares.append(cells.shares(pop))
    warnings = [*contradictions(cells), *misses(cells, cells.count(pop), shares[-1], persons)]
    return Built(pop, make_report(recipe.targets, shares), corrections, warnings)
