"""Departures abroad, which the paper lacks.

Our choice: a married couple leaves together, and minors go with the parents who have them. Nobody
leaves who is certified as needing care, or whose spouse is. Care level bars leaving, not residence,
so the institution rule cannot change who goes.
"""

import numpy as np

from inahsim.codes import ABROAD, ADULT_AGE, AGE_LIMIT, CERTIFIED, MALE, MARRIED
from inahsim.compiled.kernels import kernel
from inahsim.events.family import rehouse_minors
from inahsim.events.rule import About, rule
from inahsim.events.step import Step, Tally
from inahsim.population.arrays import NOBODY, Population
from inahsim.population.key_order import in_key_order
from inahsim.population.kin import father, first_child, is_alive, mother, next_child, spouse
from inahsim.population.verbs import remove
from inahsim.rates.step import Floats


def emigration(pop: Population, step: Step, wanted: Floats) -> None:
    """`wanted` is the number of records by sex and age. Families make the outcome differ."""
    probability = np.zeros(pop.by_marital.shape)
    adults = slice(ADULT_AGE, AGE_LIMIT)
    probability[..., adults] = (wanted / np.maximum(pop.by_marital.sum(axis=0), 1))[:, adults]
    # Either spouse's draw takes both.
    probability[MARRIED] /= 2
    chosen = step.select(pop, "emigration", probability, pop.marital)
    step.each(_depart, pop, in_key_order(pop, chosen), step.levels, step.log["departures"])


@rule(
    About.STATUS | About.CARE | About.MARRIAGE | About.LEAVING,
    spouse=About.STATUS | About.CARE | About.LEAVING,
)
def _depart(pop: Population, person: int, levels: Tally, log: Tally) -> None:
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
def _leave(pop: Population, person: int, log: Tally) -> None:
    log[pop.sex[person], pop.age[person]] += 1
    remove(pop, person, ABROAD)
