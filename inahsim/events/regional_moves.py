"""Moves between regions, which the paper lacks.

Our choice: rates by origin, sex and age, and shares by destination, give the year's moves out of
and into each region. Those who have crossed a border to marry or to join kin count toward them.
The rest are made up by families with minors, and then by other households: the smaller the
likelier. Only where these are too few does somebody leave their parents in order to move.
People who live away from their parents' region move more often, and often go back there.
"""

from typing import Final

import numpy as np

from inahsim.codes import ADULT_AGE, MALE, MARRIED, NEVER_MARRIED
from inahsim.compiled.kernels import kernel, wide
from inahsim.events.quotas import MOVERS, Quotas, Routes, quotas_left, usual_routes
from inahsim.events.relocation import NO_REGION, Terms, in_turn, is_still_wanted, move
from inahsim.events.rule import About, rule
from inahsim.events.step import Step
from inahsim.population.arrays import MOST_MEMBERS, Population, Records
from inahsim.population.kin import father, is_alive, lives_with_parent, mother
from inahsim.rates.step import Floats, RegionalRates

# So many are asked for each minor and adult who is to move, and a few more in each region's group.
_MINORS_ASKED: Final = 1.3
_ADULTS_ASKED: Final = 3.0
_SPARE: Final = 6.0
# In place of a number of people, for somebody who can move only by leaving their parents.
_WITH_PARENTS: Final = 0
_STAYS: Final = MOST_MEMBERS + 1


def regional_moves(pop: Population, step: Step) -> None:
    rates = step.rates.regions
    if rates is None:
        return
    routes = usual_routes(pop, rates.leaving, rates.destinations)
    asked = step.select(pop, "moving", _asking(rates, routes.leaving), pop.region)
    minors, adults = step.split(_is_minor, pop, asked)

    quotas = quotas_left(pop, routes, rates.mobility, step.salt("moving families"))
    # A household is asked once for each of its minors.
    _move(pop, step, minors, 1 / step.find(_minors_at_home, pop, minors), routes, quotas, rates)

    quotas = quotas_left(pop, routes, rates.mobility, step.salt("moving adults"))
    sizes = step.find(_party_size, pop, adults)
    free = np.flatnonzero((sizes != _WITH_PARENTS) & (sizes != _STAYS))
    # Likewise for each adult; and a household of n is assumed to move 1/n as often as one alone.
    _move(pop, step, adults[free], 1 / sizes[free] ** 2, routes, quotas, rates)
    leavers = step.keep(is_still_wanted, pop, adults.compress(sizes == _WITH_PARENTS), quotas)
    pop.reserve(households=len(leavers))
    _move(pop, step, leavers, 1.0, routes, quotas, rates)


def _asking(rates: RegionalRates, usual: Floats) -> Floats:
    """[region, sex, age]: the probability of being among those from whom movers are taken."""
    depth = np.full((len(usual), 1), _ADULTS_ASKED)
    depth[0] = _MINORS_ASKED
    depth = depth * max(rates.mobility, 1) + _SPARE / np.maximum(usual, 1e-9)
    return np.asarray(rates.leaving * depth.T.take(MOVERS, axis=1))


def _move(
    pop: Population,
    step: Step,
    people: Records,
    readiness: Floats | float,
    routes: Routes,
    quotas: Quotas,
    rates: RegionalRates,
) -> None:
    homes = step.find(_parents_region, pop, people)
    weights = readiness * np.where(homes == NO_REGION, 1.0, rates.away_factor)
    order = in_turn(pop, step, people, weights, "moves first")
    move(
        pop,
        step,
        people[order],
        homes[order],
        Terms(quotas, routes, rates.return_share, step.salt("destination")),
    )


@rule()
def _is_minor(pop: Population, person: int) -> bool:
    return bool(pop.age[person] < ADULT_AGE)


@rule(About.HOME)
def _minors_at_home(pop: Population, minor: int) -> int:
    return max(wide(pop.minors[pop.household[minor]]), 1)


@rule(About.PARENTS | About.HOME)
def _party_size(pop: Population, adult: int) -> int:
    """How many would move with this adult. A family with minors goes by those."""
    home = pop.household[adult]
    if pop.size[home] <= 1:
        return 1
    if lives_with_parent(pop, adult):
        never_married = pop.marital[adult] == NEVER_MARRIED
        return (
            _WITH_PARENTS
            if never_married or (pop.marital[adult] != MARRIED and pop.minors[home] == 0)
            else _STAYS
        )
    return _STAYS if pop.minors[home] > 0 else wide(pop.size[home])


@rule(About.REGION | About.PARENTS_REGION)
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
