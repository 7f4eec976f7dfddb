"""Moves between regions, which the paper lacks.

Our choice: rates by origin, sex and age, and shares by destination, give the year's moves out of
and into each region. Those who have crossed a border to marry or to join kin count toward them.
The rest are made up by families with minors, and then by other households: the smaller the
likelier. Only where these are too few does somebody leave their parents in order to move.
"""

from typing import Final

import numpy as np

from inahsim.codes import ADULT_AGE, MARRIED, NEVER_MARRIED
from inahsim.compiled.kernels import wide
from inahsim.events.quotas import MOVERS, quotas_left, usual_routes
from inahsim.events.relocation import is_still_wanted, move
from inahsim.events.rule import About, rule
from inahsim.events.step import Step, Tally
from inahsim.population.arrays import MOST_MEMBERS, Population
from inahsim.population.kin import lives_with_parent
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
    routes = usual_routes(pop, rates)
    quotas = quotas_left(pop, routes, rates.mobility, step.salt("moving families"))
    asked = step.select(pop, "moving", _asking(rates, routes.leaving, quotas.leaving), pop.region)
    minors, adults = step.split(_is_minor, pop, asked)

    # A household is asked once for each of its minors.
    move(pop, step, minors, 1 / step.find(_minors_at_home, pop, minors), routes, quotas)

    quotas = quotas_left(pop, routes, rates.mobility, step.salt("moving adults"))
    sizes = step.find(_party_size, pop, adults)
    free = np.flatnonzero((sizes != _WITH_PARENTS) & (sizes != _STAYS))
    # Likewise for each adult; and a household of n is assumed to move 1/n as often as one alone.
    move(pop, step, adults[free], 1 / sizes[free] ** 2, routes, quotas)
    leavers = step.keep(is_still_wanted, pop, adults.compress(sizes == _WITH_PARENTS), quotas)
    pop.reserve(households=len(leavers))
    move(pop, step, leavers, 1.0, routes, quotas)


def _asking(rates: RegionalRates, usual: Floats, wanted: Tally) -> Floats:
    """[region, sex, age]: the probability of being among those from whom movers are taken."""
    depth = np.full((len(usual), 1), _ADULTS_ASKED)
    depth[0] = _MINORS_ASKED
    depth = (depth * np.maximum(usual, wanted) + _SPARE) / np.maximum(usual, 1e-9)
    return np.asarray(rates.leaving * depth.T.take(MOVERS, axis=1))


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
        status = pop.marital[adult]
        may_have_minors = status != NEVER_MARRIED and pop.minors[home] > 0
        return _STAYS if status == MARRIED or may_have_minors else _WITH_PARENTS
    return _STAYS if pop.minors[home] > 0 else wide(pop.size[home])
