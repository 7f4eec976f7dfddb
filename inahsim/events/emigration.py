"""Departures abroad, which the paper lacks.

Our choice: a married couple leaves together, and minors go with the parents who have them. Nobody
leaves who is certified as needing care, or whose spouse is. Care level bars leaving, not residence,
so the institution rule cannot change who goes. Beyond the departures of any residents, immigrants
may leave again, unless they have married a native. They are those whose parents are unknown.
"""

from typing import NamedTuple

import numpy as np

from inahsim.codes import ABROAD, ADULT_AGE, AGE_LIMIT, CERTIFIED, MALE, MARRIED
from inahsim.compiled.kernels import kernel
from inahsim.events.family import rehouse_minors
from inahsim.events.rule import About, rule
from inahsim.events.step import Step, Tally
from inahsim.population.arrays import NO_COUPLE, NOBODY, Population, Records
from inahsim.population.key_order import in_key_order
from inahsim.population.kin import father, first_child, is_alive, mother, next_child, spouse
from inahsim.population.regions import region_of
from inahsim.population.verbs import remove
from inahsim.rates.step import Floats


class _Log(NamedTuple):
    by_age: Tally
    by_region: Tally


def emigration(pop: Population, step: Step, wanted: Floats) -> None:
    """`wanted` is the number of records by sex and age. Families make the outcome differ."""
    if wanted.any():
        probability = wanted / np.maximum(pop.by_marital.sum(axis=0), 1)
        _send_abroad(pop, step, _select_adults(pop, step, "emigration", probability))


def return_abroad(pop: Population, step: Step, by_age: Floats) -> None:
    chosen = _select_adults(pop, step, "return abroad", by_age)
    _send_abroad(pop, step, step.keep(_are_immigrants, pop, chosen))


def _select_adults(pop: Population, step: Step, draw: str, by_age: Floats) -> Records:
    probability = np.zeros(pop.by_marital.shape)
    probability[..., ADULT_AGE:AGE_LIMIT] = by_age[..., ADULT_AGE:AGE_LIMIT]
    # Either spouse's draw takes both.
    probability[MARRIED] /= 2
    return step.select(pop, draw, probability, pop.marital)


def _send_abroad(pop: Population, step: Step, people: Records) -> None:
    by_region = step.log.get("regions/departures", np.zeros(1, np.int64))
    log = _Log(step.log["departures"], by_region)
    step.each(_depart, pop, in_key_order(pop, people), step.levels, log)


@rule()
def _are_immigrants(pop: Population, person: int) -> bool:
    """With the spouse, if any."""
    return bool(pop.parents[person] == NO_COUPLE and pop.parents[spouse(pop, person)] == NO_COUPLE)


@rule(
    About.STATUS | About.CARE | About.MARRIAGE | About.LEAVING,
    spouse=About.STATUS | About.CARE | About.LEAVING,
)
def _depart(pop: Population, person: int, levels: Tally, log: _Log) -> None:
    partner = spouse(pop, person)
    level = max(levels[pop.care[person]], levels[pop.care[partner]])
    if level >= CERTIFIED or not is_alive(pop, person):
        return
    homes = pop.household[person], pop.household[partner]
    for parent in (person, partner):
        child = first_child(pop, parent)
        while child != NOBODY:
            if pop.age[child] < ADULT_AGE and _goes_along(pop, child, parent):
                _leave(pop, child, log)
            child = next_child(pop, parent, child)
    _leave(pop, person, log)
    if partner != NOBODY:
        _leave(pop, partner, log)
    for home in homes:
        rehouse_minors(pop, home)


@kernel
def _goes_along(pop: Population, minor: int, parent: int) -> bool:
    """A minor stays only where the parents have parted, and this one does not have custody."""
    other = mother(pop, minor) if pop.sex[parent] == MALE else father(pop, minor)
    parted = is_alive(pop, other) and other != spouse(pop, parent)
    return bool(not parted or pop.household[minor] == pop.household[parent])


@kernel
def _leave(pop: Population, person: int, log: _Log) -> None:
    log.by_age[pop.sex[person], pop.age[person]] += 1
    log.by_region[region_of(pop, person)] += 1
    remove(pop, person, ABROAD)
