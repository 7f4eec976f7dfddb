"""Exact ages, marital statuses and care states, where the file gives none."""

import numpy as np

from inahsim.builder.survey.past import Past
from inahsim.builder.survey.people import NOT_GIVEN, Changes, People, pick, ranks
from inahsim.codes import (
    ADULT_AGE,
    AGE_LIMIT,
    CARE_LEVELS,
    DIVORCED,
    MARRIED,
    NEVER_MARRIED,
    OLD_AGE,
)
from inahsim.population.arrays import INSTITUTION


def spread_top_ages(people: People, past: Past, changes: Changes) -> None:
    """An age such as 90+ becomes one from there up, by the cohorts' survival."""
    # With a living parent, the lowest age is the only one that is sure to fit.
    orphan = ~people.living[people.mother] & ~people.living[people.father]
    chosen = np.flatnonzero(people.top_coded & orphan)
    ages = np.arange(AGE_LIMIT)
    weights = past.survival[:, ages, ages + 1][:, None, :] * (ages >= ages[:, None])
    rows = people.sex[chosen] * AGE_LIMIT + people.age[chosen]
    drawn = pick(weights.reshape(-1, AGE_LIMIT), rows, people.chance("age")[chosen])
    people.age[chosen] = np.maximum(drawn, people.age[chosen])
    changes["ages within the open band"] += len(chosen)


def draw_marital(people: People, past: Past, changes: Changes) -> None:
    """For those with no spouse: by sex and age, and never "never married" for an adult parent."""
    chosen = np.flatnonzero(people.marital == NOT_GIVEN)
    weights = np.stack([past.marital, past.marital])
    weights[..., MARRIED] = 0
    weights[1, :, ADULT_AGE:, NEVER_MARRIED] = 0
    weights[1, :, ADULT_AGE:, DIVORCED] += 1e-9
    is_parent = people.count_children(people.living)[chosen] > 0
    rows = (is_parent * 2 + people.sex[chosen]) * AGE_LIMIT + people.age[chosen]
    people.marital[chosen] = pick(
        weights.reshape(-1, weights.shape[-1]), rows, people.chance("marital status")[chosen]
    )
    changes["marital statuses of adults"] += int((people.age[chosen] >= ADULT_AGE).sum())


def draw_care(people: People, past: Past, levels: tuple[int, ...], changes: Changes) -> None:
    """A state within the given level. With no level, any; and the worst go to institutions."""
    people.care[~people.living | (people.age < OLD_AGE)] = 0
    chosen = np.flatnonzero(people.care == NOT_GIVEN)
    level, cell = people.level[chosen], people.sex[chosen] * AGE_LIMIT + people.age[chosen]
    chance = people.chance("care")[chosen]
    place = ranks(
        cell, people.chance("need of care")[chosen] + (people.household[chosen] == INSTITUTION)
    )
    chance = np.where(level == NOT_GIVEN, (place + chance) / np.bincount(cell)[cell], chance)

    best_first = np.argsort(levels, kind="stable")
    of_level = np.arange(NOT_GIVEN, CARE_LEVELS)[:, None]
    allowed = (of_level == NOT_GIVEN) | (of_level == np.array(levels)[best_first])
    weights = allowed[:, None, None, :] * (past.care[..., best_first] + 1e-9)
    rows = (level - NOT_GIVEN) * 2 * AGE_LIMIT + cell
    people.care[chosen] = best_first[pick(weights.reshape(-1, len(levels)), rows, chance)]
    changes["care states"] += int((allowed.sum(axis=1)[level - NOT_GIVEN] > 1).sum())
