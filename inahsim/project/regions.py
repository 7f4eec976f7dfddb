"""What a run's files say of its regions and its tie, and what is wrong with each."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from inahsim.codes import OLD_AGE
from inahsim.errors import InputError
from inahsim.files.words import listed
from inahsim.rates.regions.areas import BAND_STARTS, Regions
from inahsim.rates.regions.reading import base_moves, read_projection, read_regions
from inahsim.settings import Settings

# Each is tried without the others. The rest of Japan's moves may need the flows, so they go too.
_APART = (("marital",), ("factors",), ("flows",), ("moves", "flows"), ("projection",))
_NOT_GIVEN = {
    "areas": "households",
    "marital": "marital status",
    "factors": "rates",
}


def region_faults(settings: Settings) -> Iterator[str]:
    """The reading stops at the first faulty file, so try each beside the people and areas."""
    for tried in _APART:
        unset = {name: None for names in _APART[:-1] for name in names if name not in tried}
        update = {"regions": settings.regions.model_copy(update=unset)}
        alone = settings.model_copy(update=update)
        try:
            regions = read_regions(alone)
            if "projection" in tried:
                read_projection(alone, regions)
        except InputError as error:
            yield str(error)


def by_region(settings: Settings, case: str) -> pd.DataFrame:
    """The base year as the files give it, before `regions.mobility`. Empty without regions."""
    regions = read_regions(settings)
    if regions is None:
        return pd.DataFrame()
    census, moves = regions.census, base_moves(settings)
    people = census.people.sum(axis=(1, 2))
    old = census.people[..., BAND_STARTS.index(OLD_AGE) :].sum(axis=(1, 2))
    coming, going = moves.sum(axis=0).round(), moves.sum(axis=1).round()
    return pd.DataFrame(
        {
            "case": case,
            "region": regions.names,
            "people": people.round(),
            "pct_65_plus": 100 * old / people,
            "households": census.households.round(),
            "pct_one_person": 100 * census.types[:, 0],
            "in_migrants": coming,
            "out_migrants": going,
            "net_per_1000": 1000 * (coming - going) / people,
            "pct_of_immigrants": 100 * regions.immigrants,
            **regions.factors,
        }
    )


def in_words(settings: Settings) -> Iterator[str]:
    regions = read_regions(settings)
    if regions is not None:
        yield from _of_regions(settings, regions)
    if projection := read_projection(settings, regions):
        first, last = min(projection.people), max(projection.people)
        cells = projection.people[last]
        years = f"{len(projection.people)} years from {first} to {last}" if first < last else last
        yield (
            f"Tied {'by region' if len(cells) > 1 else 'as a whole'} in {years}, by sex and "
            f"{len(projection.starts)} age bands to {projection.starts[-1]}+: "
            f"{cells.sum():,.0f} people in {last}"
            + (", after which the run goes its own way." if last < settings.until else ".")
        )


def _of_regions(settings: Settings, regions: Regions) -> Iterator[str]:
    people = regions.census.people.sum(axis=(1, 2))
    least = int(np.argmin(people))
    yield (
        f"{len(people)} regions with {people.sum():,.0f} people: {listed(list(regions.names), 3)}. "
        f"The smallest, {regions.names[least]}, has {people[least]:,.0f}, or about "
        f"{settings.persons * people[least] / people.sum():,.0f} in the simulation."
    )
    if moves := base_moves(settings).sum():
        yield f"{moves:,.0f} moves a year between them, or {moves / people.sum():.2%} of people."
    else:
        yield "No moves between them are given; regions.moves or regions.flows would give them."
    own = settings.regions
    alike = [what for name, what in _NOT_GIVEN.items() if getattr(own, name) is None]
    if alike:
        yield f"No differences between them are given in {', '.join(alike)}."
