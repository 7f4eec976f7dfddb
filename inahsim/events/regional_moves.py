"""Moves between regions, which the paper lacks.

Our choice: rates by origin, sex and age, and shares by destination, give the year's moves out of
and into each region. Those who have crossed a border to marry or to join kin count toward them.
The rest are made up by families with minors, and then by other households: the smaller the
likelier. Only where these are too few does somebody leave their parents in order to move.
People who live away from their parents' region move more often, and often go back there.
"""

from typing import Final

import numpy as np

from inahsim.codes import ADULT_AGE, AGE_LIMIT, MALE, MARRIED
from inahsim.compiled.kernels import kernel, wide
from inahsim.events.quotas import MOVERS, Quotas, quotas_left, wanted_flows
from inahsim.events.relocation import NO_REGION, Choice, in_turn, move, relocation_terms
from inahsim.events.rule import About, rule
from inahsim.events.step import Step
from inahsim.population.arrays import INSTITUTION, Population, Records
from inahsim.population.kin import father, is_alive, lives_with_parent, mother
from inahsim.rates.step import Floats, RegionalRates

# So many people are asked for each who is to move, and a few more in each region and group.
_ASKED_PER_MOVER: Final = 4.0
_SPARE: Final = 8.0
# Assumed: of every so many moves that people living alone would make, ...
_AS_ONE_ALONE: Final = 10_000
# ... those who live with their parents make this many.
_WITH_PARENTS: Final = 1


def regional_moves(pop: Population, step: Step) -> None:
    rates = step.rates.regions
    if rates is None:
        return
    at_risk = pop.by_region + pop.moved_out - pop.moved_in
    usual = wanted_flows(at_risk, rates.leaving, rates.destinations)
    asked = step.select(pop, "moving", _asking(rates, usual), pop.region)
    is_minor = pop.age[asked] < ADULT_AGE
    for name, people in (("families", asked[is_minor]), ("adults", asked[~is_minor])):
        quotas = quotas_left(pop, usual * rates.mobility, step.salt(f"moving {name}"))
        _move_as_many(pop, step, people, usual, quotas, rates)


def _asking(rates: RegionalRates, usual: Floats) -> Floats:
    """[region, sex, age]: the probability of being among those from whom movers are taken."""
    spare = _SPARE / np.maximum(usual.sum(axis=2).T, 1e-9)
    probability = rates.leaving * (_ASKED_PER_MOVER * max(rates.mobility, 1) + spare)[:, MOVERS]
    probability[..., AGE_LIMIT:] = 0
    return probability


def _move_as_many(
    pop: Population,
    step: Step,
    people: Records,
    flows: Floats,
    quotas: Quotas,
    rates: RegionalRates,
) -> None:
    readiness = step.find(_readiness, pop, people)
    people, readiness = people[readiness > 0], readiness[readiness > 0]
    homes = step.find(_parents_region, pop, people)
    weights = readiness * np.where(homes == NO_REGION, 1, rates.away_factor)
    order = in_turn(pop, step, people, weights, "moves first")
    choice = Choice(people[order], homes[order], rates.return_share)
    move(pop, step, choice, relocation_terms(step, flows, quotas, "destination"))


@rule(About.STATUS | About.HOME | About.PARENTS)
def _readiness(pop: Population, person: int) -> int:
    """To move with their household; or for an unmarried adult with parents, to move alone."""
    home = pop.household[person]
    if home == INSTITUTION:
        return _AS_ONE_ALONE if pop.age[person] >= ADULT_AGE else 0
    if pop.age[person] < ADULT_AGE:
        return _AS_ONE_ALONE // wide(pop.minors[home])
    if pop.size[home] > 1 and lives_with_parent(pop, person):
        return _WITH_PARENTS if pop.marital[person] != MARRIED else 0
    # A family goes by its minors. Each adult of another household may be asked.
    return 0 if pop.minors[home] > 0 else _AS_ONE_ALONE // wide(pop.size[home]) ** 2


@rule(About.REGION | About.PARENTS)
def _parents_region(pop: Population, person: int) -> int:
    """NO_REGION unless it is another. A family goes by the parents of a boy's father, or of a
    girl's mother."""
    adult = wide(person)
    if pop.age[person] < ADULT_AGE:
        adult = father(pop, person) if pop.sex[person] == MALE else mother(pop, person)
    parent = _living_parent(pop, adult)
    away = is_alive(pop, parent) and pop.region[parent] != pop.region[person]
    return wide(pop.region[parent]) if away else NO_REGION


@kernel
def _living_parent(pop: Population, person: int) -> int:
    return mother(pop, person) if is_alive(pop, mother(pop, person)) else father(pop, person)
