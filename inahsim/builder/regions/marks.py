"""What a placing must meet: *marks*, such as "woman aged 30-34", and each region's share of each.

A mark's total is the population's own, so the nation stays as it was built. The census only
shares it out. Assumed: the old who have married have as many children in one region as in another.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, Final, NamedTuple

import numpy as np
from numpy.typing import NDArray

from inahsim import codes
from inahsim.builder.regions.parties import Lists, Parties, lists_of
from inahsim.codes import ADULT_AGE, CERTIFIED, NEVER_MARRIED, OLD_AGE
from inahsim.population.arrays import HEAD, INSTITUTION, NO_COUPLE
from inahsim.rates.regions.areas import BAND_STARTS, CENSUS_TYPES, Regions
from inahsim.rates.step import Floats

Flags = NDArray[np.bool_]

_OLD: Final = BAND_STARTS.index(OLD_AGE)
# Marital status is met in these runs of bands: 15-29, 30-39, 40-49, 50-64 and 65 or over.
_MARITAL_BANDS: Final = (range(3, 6), range(6, 8), range(8, 10), range(10, _OLD), range(_OLD, 18))
_MANY_CHILDREN: Final = 3
_BALANCING_ROUNDS: Final = 50
# How much more a miss of a headline total counts than one of a detail.
_HEADLINE, _DETAIL, _LOOSE = 30.0, 1.0, 0.3


class _Mark(NamedTuple):
    who: Flags  # of `Parties.people`; a household is marked by its head
    wanted: Floats  # [region], in any unit
    weight: float


@dataclass(frozen=True)
class Marks:
    of_parties: Lists  # a mark comes once for each member who has it
    wanted: Floats  # [mark, region]: records. The first mark is everybody's.
    weights: Floats  # [mark]


def make_marks(parties: Parties, regions: Regions, levels: Sequence[int]) -> Marks:
    marks = [m for m in _marks(parties, regions, levels) if m.who.any() and m.wanted.sum() > 0]
    owners = np.concatenate([parties.of_people[mark.who] for mark in marks])
    numbers = np.repeat(np.arange(len(marks)), [mark.who.sum() for mark in marks])
    return Marks(
        lists_of(owners, numbers, len(parties.sizes)),
        np.array([mark.wanted * mark.who.sum() / mark.wanted.sum() for mark in marks]),
        np.array([mark.weight for mark in marks]),
    )


def _marks(parties: Parties, regions: Regions, levels: Sequence[int]) -> Iterator[_Mark]:
    pop, census, rows = parties.pop, regions.census, parties.people
    sex, age, status = pop.sex[rows], pop.age[rows], pop.marital[rows]
    band, old = np.searchsorted(BAND_STARTS, age, side="right") - 1, age >= OLD_AGE
    shape = (2, len(BAND_STARTS))
    people = _balanced(census.people, _counted(shape, sex, band))
    everyone, the_old = people.sum(axis=(1, 2)), people[..., _OLD:].sum(axis=(1, 2))
    yield _Mark(np.ones(len(rows), np.bool_), everyone, 4 * _HEADLINE)
    yield _Mark(old, the_old, _HEADLINE)
    for cell in np.ndindex(shape):
        yield _Mark((sex == cell[0]) & (band == cell[1]), people[:, *cell], _DETAIL)
    yield from _household_marks(parties, regions, everyone)

    by_status = _counted((*shape, len(codes.MARITAL_STATUSES)), sex, band, status)
    marital = people[..., None] * _marital_shares(census.marital, by_status)
    for each, bands, state in np.ndindex(2, len(_MARITAL_BANDS), by_status.shape[-1]):
        among = _MARITAL_BANDS[bands]
        if not np.isnan(census.marital[:, each, among, state]).all():
            who = (sex == each) & (band >= among.start) & (band < among.stop) & (status == state)
            yield _Mark(who, marital[:, each, among, state].sum(axis=-1), _DETAIL)

    alone = old & (pop.arrangement[rows] == codes.ALONE)
    yield _Mark(alone, the_old * _filled(census.old_alone, the_old), 3 * _DETAIL)
    outside = pop.household[rows] == INSTITUTION
    yield _Mark(outside, everyone * _filled(census.institution, everyone), _DETAIL)
    in_care = np.array(levels)[pop.care[rows]] >= CERTIFIED
    prevalence = _counted(shape, sex[in_care], band[in_care]) / np.maximum(by_status.sum(-1), 1)
    yield _Mark(in_care, (people * prevalence).sum(axis=(1, 2)) * regions.factors["care"], _DETAIL)
    from_abroad = (pop.parents[rows] == NO_COUPLE) & (age >= ADULT_AGE)
    # In a population from a survey, these are not the immigrants alone.
    if from_abroad.mean() < 0.1:
        yield _Mark(from_abroad, regions.immigrants, _LOOSE)

    children = np.bincount(np.append(pop.father[rows], pop.mother[rows]), minlength=pop.n_people)
    once_married = the_old - marital[:, :, _OLD:, NEVER_MARRIED].sum(axis=(1, 2))
    for number in range(_MANY_CHILDREN + 1):
        has = np.minimum(children[rows], _MANY_CHILDREN) == number
        yield _Mark(old & (status != NEVER_MARRIED) & has, once_married, _DETAIL)


def _household_marks(parties: Parties, regions: Regions, people: Floats) -> Iterator[_Mark]:
    pop, census, rows = parties.pop, regions.census, parties.people
    heads = pop.ties[rows] & HEAD > 0
    kind = np.minimum(pop.kind[pop.household[rows]], len(CENSUS_TYPES) - 1)
    real = census.people.sum(axis=(1, 2))
    households = people * _filled(census.households / real, people)
    yield _Mark(heads, households, 2 * _HEADLINE)
    if not np.isnan(census.types).all():
        if not households.any():
            households = people
        shares = np.column_stack([_filled(each, households) for each in census.types.T])
        wanted = _balanced(households[:, None] * shares, _counted(shares.shape[1:], kind[heads]))
        for each in range(len(CENSUS_TYPES)):
            yield _Mark(heads & (kind == each), wanted[:, each], _HEADLINE / 2)


def _counted(shape: tuple[int, ...], *columns: NDArray[Any]) -> Floats:
    cells = np.ravel_multi_index(columns, shape)
    return np.bincount(cells, minlength=int(np.prod(shape))).reshape(shape).astype(np.float64)


def _filled(ratios: Floats, weights: Floats) -> Floats:
    """A region without a figure takes the others' mean. All 0 if none has one."""
    given = ~np.isnan(ratios)
    return np.where(
        given, ratios, np.average(ratios[given], weights=weights[given]) if given.any() else 0
    )


def _balanced(census: Floats, nation: Floats) -> Floats:
    """`census`, by region first, bent to the nation's cells. Regions keep their shares of all."""
    axes = tuple(range(1, census.ndim))
    totals = census.sum(axis=axes, keepdims=True) * nation.sum() / census.sum()
    cells = census + 1e-9 * census.mean()
    for _ in range(_BALANCING_ROUNDS):
        cells = cells * nation / np.maximum(cells.sum(axis=0), 1e-300)
        cells = cells * totals / np.maximum(cells.sum(axis=axes, keepdims=True), 1e-300)
    return np.asarray(cells)


def _marital_shares(given: Floats, nation: Floats) -> Floats:
    """The statuses that are not given share what is left as they do in the nation."""
    unknown = np.isnan(given) * nation
    left = np.maximum(1 - np.nansum(given, axis=-1, keepdims=True), 0)
    shares = np.nan_to_num(given) + left * unknown / np.maximum(
        unknown.sum(-1, keepdims=True), 1e-9
    )
    return np.asarray(shares / np.maximum(shares.sum(axis=-1, keepdims=True), 1e-9))
