"""The people whom a tied run lacks.

Our choice: adults are added as immigrants are, with no known kin, and are married and in care as
often as residents. Minors are added as further children of the region's married women.
"""

import dataclasses

import numpy as np

from inahsim.codes import ADULT_AGE, AGE_LIMIT, AGE_SLOTS
from inahsim.events.durations import wives_at_risk
from inahsim.events.immigration import add_children, immigration
from inahsim.events.step import Step, Tally
from inahsim.population.arrays import FIRST_HOUSEHOLD, Population
from inahsim.population.draws import draw
from inahsim.population.key_order import in_key_order


def add_missing(pop: Population, step: Step, missing: Tally, starts: Tally) -> None:
    """`missing` is by [region or the nation, sex, band]. They do not count as arrivals."""
    residents, is_national = pop.by_marital.sum(axis=0), len(missing) == 1
    wives = in_key_order(pop, wives_at_risk(pop, step, np.ones(AGE_SLOTS)))
    wives = wives[pop.household[wives] >= FIRST_HOUSEHOLD]
    regions = pop.region[wives]
    for area in np.flatnonzero(missing.any(axis=(1, 2))).tolist():
        log = {"arrivals": np.zeros((2, AGE_SLOTS), np.int64)}
        own = dataclasses.replace(step, seed=f"{step.seed} tied in {area}", log=log)
        chance = draw(np.uint64(pop.stamp), own.salt("ages"))
        adults = _by_single_age(missing[area], starts, residents, chance)
        minors = adults * (np.arange(AGE_SLOTS) < ADULT_AGE)
        shares = None
        if pop.regions:
            shares = (
                pop.by_region.sum(axis=(1, 2)) + 1.0 if is_national else np.eye(len(missing))[area]
            )
        if (adults - minors).any():
            immigration(pop, own, (adults - minors).astype(np.float64), 1.0, shares)
        if minors.any():
            add_children(pop, own, minors, wives if is_national else wives[regions == area], area)


def _by_single_age(missing: Tally, starts: Tally, residents: Tally, chance: float) -> Tally:
    """[sex, age]: each band's number, spread as the nation's people are."""
    numbers = np.zeros((2, AGE_SLOTS), np.int64)
    ends = [*starts[1:], AGE_LIMIT - 1]
    for sex, band in zip(*np.nonzero(missing), strict=True):
        ages = slice(starts[band], ends[band])
        weights = residents[sex, ages].astype(np.float64)
        weights[0] += not weights.any()
        sums = weights.cumsum()
        whole = (missing[sex, band] * (sums / sums[-1]) + chance).astype(np.int64)
        numbers[sex, ages] = np.diff(whole, prepend=0)
    return numbers
