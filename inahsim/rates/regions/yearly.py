"""The regions' rates, and the projection to be met, in each step."""

from typing import Final

import numpy as np
from numpy.typing import NDArray

from inahsim.rates.regions.areas import Moves, Projection, Regions
from inahsim.rates.step import Floats, RegionalRates, TieRates
from inahsim.settings import Settings
from inahsim.settings.paths import at_year

# Assumed, where a run gives no moves: the share of people who choose their region anew each year.
_USUAL_MOBILITY: Final = 0.02


def usual_moves(regions: Regions) -> Moves:
    """The run's moves. Without any, a stand-in that keeps each region's size: it says how far apart
    kin start, and who moves back when others have crossed a border to join theirs."""
    moves = regions.moves
    if moves.leaving.any():
        return moves
    people = regions.census.people.sum(axis=(1, 2))
    elsewhere = people * (1 - np.eye(len(people)))
    leaving = _USUAL_MOBILITY * (1 - people / people.sum())
    return Moves(
        moves.leaving + leaving[:, None, None],
        np.zeros(moves.destinations.shape) + elsewhere / elsewhere.sum(axis=1, keepdims=True),
    )


def regional_rates(
    settings: Settings, regions: Regions | None, years: NDArray[np.int64]
) -> list[RegionalRates | None]:
    if regions is None:
        return [None] * len(years)
    own, moves = settings.regions, usual_moves(regions)
    return [
        RegionalRates(
            factors=regions.factors,
            mortality=regions.mortality,
            immigrants=regions.immigrants,
            leaving=moves.leaving,
            destinations=moves.destinations,
            people=regions.census.people.sum(axis=(1, 2)),
            mobility=at_year(own.mobility, year) if moves is regions.moves else 0.0,
            marry_elsewhere=own.marry_elsewhere,
        )
        for year in years.tolist()
    ]


def tie_rates(projection: Projection | None, years: NDArray[np.int64]) -> list[TieRates | None]:
    if projection is None:
        return [None] * len(years)
    starts, nobody = np.array(projection.starts), 0 * next(iter(projection.people.values()))
    rates: list[TieRates | None] = []
    for year in years.tolist():
        due = min((each for each in projection.people if each >= year), default=year)
        rates.append(TieRates(starts, projection.people.get(due, nobody), due - year))
    return rates


def by_size(moves: Floats, people: Floats, base: Floats) -> Floats:
    """The moves [..., origin, destination] that a run makes with these people by region, given
    those for the base year's."""
    grown, own = people / base, base / base.sum()
    elsewhere = moves @ grown / moves.sum(axis=-1).clip(1e-300)
    return np.asarray(moves * grown / (own * grown + (1 - own) * elsewhere)[..., None])
