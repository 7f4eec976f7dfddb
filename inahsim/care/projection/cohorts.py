"""Cohorts carried from one projected year to the next."""

from itertools import pairwise
from typing import Final

import numpy as np
from scipy.optimize import brentq

from inahsim.care.common.bands import Bands
from inahsim.care.common.frames import Floats, Integers
from inahsim.care.common.table import CareTable
from inahsim.codes import AGE_LIMIT
from inahsim.errors import InputError

_HIGHEST_FACTOR: Final = 100.0


def step(
    people: Floats,
    entry: Floats,
    target: Floats,
    span: int,
    care: CareTable,
    sex: int,
    bands: Bands,
) -> tuple[Floats, list[tuple[str, float, float]]]:
    """People [age, state] `span` years on, when `target` [age] are alive; and for each of
    `bands`, its cohort's factor on deaths and the people added."""
    first_age, moves = care.bands.starts[0], care.moves[sex]
    result, factors = np.zeros_like(people), []
    # Cohorts that come of age on the way keep the table's mortality, and take their size from
    # the projection.
    for lived in range(min(span, AGE_LIMIT - first_age)):
        shares = _advance(entry[None], np.array([first_age]), lived, 1, moves, care.bands)[0]
        result[first_age + lived] = target[first_age + lived] * shares / (shares.sum() or 1)
    for label, (low, high) in zip(bands.labels, pairwise(bands.edges), strict=True):
        ages = np.arange(max(low - span, first_age), high - span)
        if ages.size:
            wanted = target[ages + span].sum()
            cohort, factor = _meet(people[ages], ages, span, wanted, moves, care.bands)
            if wanted and not cohort.any():
                raise InputError(
                    f"{care.sexes[sex]} {label}: the projection has people, but the stocks leave "
                    "none; use a table with a younger open band"
                )
            result[ages + span] = cohort * wanted / (cohort.sum() or 1)
            added = wanted - cohort.sum() if factor in (0, _HIGHEST_FACTOR) else 0.0
            factors.append((label, factor, added))
    return result, factors


def _advance(
    people: Floats, ages: Integers, years: int, factor: float, moves: Floats, bands: Bands
) -> Floats:
    """Cohorts [age, state] some years on. Survivors keep the table's odds between states."""
    for year in range(years):
        matrices = moves[bands.holding(ages + year)]
        death = matrices[..., -1]
        surviving = np.maximum(1 - factor * death, 0) / np.where(death < 1, 1 - death, np.inf)
        people = np.einsum("as,ast->at", people * surviving, matrices[..., :-1])
    return people


def _meet(
    people: Floats, ages: Integers, years: int, wanted: float, moves: Floats, bands: Bands
) -> tuple[Floats, float]:
    def excess(factor: float) -> float:
        return float(_advance(people, ages, years, factor, moves, bands).sum() - wanted)

    if excess(0) <= 0:
        factor = 0.0
    elif excess(_HIGHEST_FACTOR) >= 0:
        factor = _HIGHEST_FACTOR
    else:
        factor = brentq(excess, 0, _HIGHEST_FACTOR)
    return _advance(people, ages, years, factor, moves, bands), factor
