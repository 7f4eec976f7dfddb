"""How many people of each sex and age group are to move out of each region, and into it.

Our choice: the groups are all minors, and men and women in nine ages from 18. Fractions are rounded
at random. A destination draws movers in proportion to how it has grown since the base year.
Movers weigh their own region too, by its share of the nation, or the rest of Japan would go on
sending as many to a single shrinking prefecture.
"""

from typing import Final, NamedTuple

import numpy as np

from inahsim.codes import ADULT_AGE, AGE_LIMIT, AGE_SLOTS
from inahsim.compiled.kernels import kernel, wide
from inahsim.events.step import Tally
from inahsim.population.arrays import Population
from inahsim.population.draws import draw, make_salt, nth_key
from inahsim.rates.regions.areas import BAND_STARTS
from inahsim.rates.step import Floats, RegionalRates

_ADULT_AGES: Final = (ADULT_AGE, 20, 25, 30, 35, 40, 50, 65, 75)
_GROUPS: Final = 1 + 2 * len(_ADULT_AGES)
_RUNS: Final = ((0, 0), (1, _GROUPS - 1))  # the first and last groups of minors, and of adults
_AGE_GROUP: Final = np.searchsorted(_ADULT_AGES, np.arange(AGE_SLOTS), side="right")
# [sex, age]: the group. All minors are in the first; then come the men and the women of each age.
MOVERS: Final = np.stack([np.maximum(2 * _AGE_GROUP - 1, 0), 2 * _AGE_GROUP])
_BAND: Final = np.searchsorted(BAND_STARTS, np.arange(AGE_SLOTS), side="right") - 1


class Quotas(NamedTuple):
    group: Tally  # [sex, age]
    leaving: Tally  # [group, region]
    coming: Tally


class Routes(NamedTuple):
    """A year's moves at the usual mobility."""

    flows: Floats  # [group, origin, destination]
    leaving: Floats  # [group, region]: their sums
    coming: Floats


def usual_routes(pop: Population, rates: RegionalRates) -> Routes:
    grown = np.maximum(pop.by_region.sum(axis=(1, 2)), 1) / rates.people
    shares = rates.people / rates.people.sum()
    return Routes(*_routes(pop, rates.leaving, rates.destinations, grown, shares))


@kernel
def _routes(
    pop: Population, rates: Floats, destinations: Floats, grown: Floats, shares: Floats
) -> tuple[Floats, Floats, Floats]:
    """The rates apply to people where they lived before this step's moves."""
    flows = np.zeros((_GROUPS, pop.regions, pop.regions))
    leaving, coming = np.zeros((_GROUPS, pop.regions)), np.zeros((_GROUPS, pop.regions))
    for sex in range(2):
        for origin in range(pop.regions):
            movers = 0.0
            for age in range(AGE_LIMIT):
                left = pop.moved_out[origin, sex, age] - pop.moved_in[origin, sex, age]
                movers += max(pop.by_region[origin, sex, age] + left, 0) * rates[origin, sex, age]
                group, band = MOVERS[sex, age], _BAND[age]
                if age + 1 == AGE_LIMIT or (group, band) != (MOVERS[sex, age + 1], _BAND[age + 1]):
                    usual = destinations[sex, band, origin]
                    movers /= _mean_growth(usual, grown, origin, shares[origin])
                    for to in range(pop.regions):
                        flow = movers * usual[to] * grown[to]
                        flows[group, origin, to] += flow
                        leaving[group, origin] += flow
                        coming[group, to] += flow
                    movers = 0.0
    return flows, leaving, coming


@kernel
def _mean_growth(destinations: Floats, grown: Floats, origin: int, own_share: float) -> float:
    """Of the places among which the movers of a region choose."""
    elsewhere = 0.0
    for to in range(len(grown)):
        elsewhere += destinations[to] * grown[to]
    return float(own_share * grown[origin] + (1 - own_share) * elsewhere)


def quotas_left(pop: Population, routes: Routes, mobility: float, salt: int) -> Quotas:
    """The wanted moves, less this step's so far."""
    leaving = _less(routes.leaving * mobility, pop.moved_out)
    coming = _less(routes.coming * mobility, pop.moved_in)
    _make_up_for_excess(leaving, coming)
    salts = (make_salt(salt, pop.stamp, side) for side in ("out", "in"))
    return Quotas(MOVERS, *map(_whole, (leaving, coming), salts))


@kernel
def _less(wanted: Floats, moved: Tally) -> Floats:
    left = wanted.copy()
    for region in range(len(moved)):
        for sex in range(2):
            for age in range(AGE_LIMIT):
                left[MOVERS[sex, age], region] -= moved[region, sex, age]
    return left


@kernel
def _make_up_for_excess(leaving: Floats, coming: Floats) -> None:
    """Where more of a group have crossed a border for their families' sake than were to cross it at
    all, as many are to move the other way, so that its net flow is as given. As many fewer of the
    group before then move each way, so that the region's total is as given too."""
    for region in range(leaving.shape[1]):
        for first, last in _RUNS:
            excess = 0.0
            for group in range(last, first - 1, -1):
                change = max(-min(leaving[group, region], coming[group, region]), -excess)
                leaving[group, region] += change
                coming[group, region] += change
                excess += change


@kernel
def _whole(wanted: Floats, salt: int) -> Tally:
    """An adults' group's fraction is carried to the one before, so that a small region's many
    fractions do not add up to noise."""
    whole = np.zeros(wanted.shape, np.int64)
    for region in range(wanted.shape[1]):
        for first, last in _RUNS:
            carried = draw(nth_key(salt, region * _GROUPS + first), salt)
            for group in range(last, first - 1, -1):
                carried += wanted[group, region]
                whole[group, region] = wide(carried)
                carried -= whole[group, region]
    return whole
