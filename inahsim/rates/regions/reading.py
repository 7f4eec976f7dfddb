"""From a case's settings to its regions, and to the projection that it is tied to."""

from collections.abc import Callable, Sequence
from typing import Final, TypeVar

import numpy as np

from inahsim.codes import AGE_LIMIT
from inahsim.rates.memory import digest, remembered
from inahsim.rates.own_tables import reader_options, warn
from inahsim.rates.regions.areas import Projection, Regions
from inahsim.rates.regions.by_age import in_bands
from inahsim.rates.regions.census import read_census
from inahsim.rates.regions.factors import read_factors
from inahsim.rates.regions.moves import read_moves
from inahsim.rates.regions.projection import WHOLE, read_tie, require_near
from inahsim.rates.regions.roster import Roster
from inahsim.rates.regions.rows import path_of
from inahsim.rates.step import Floats
from inahsim.settings import Settings
from inahsim.settings.inputs import TABLE_FILES

_Result = TypeVar("_Result")
_CENSUS: Final = ("people", "areas", "marital")
_REGIONS: Final = (*_CENSUS, "factors", "moves", "flows")


def read_regions(settings: Settings) -> Regions | None:
    """None for a run without regions. Cases share the result, so it must not be written to."""
    own = settings.regions
    is_varied = own.mobility not in (0, 1) or settings.uncertainty.get("regions.mobility")
    if is_varied and not (own.moves or own.flows):
        warn("regions.mobility has no moves to act on; give regions.moves or regions.flows")
    return None if own.people is None else _regions(settings)[1]


def read_projection(settings: Settings, regions: Regions | None) -> Projection | None:
    """Its years after the base year, up to the run's last. None for a run that is not tied."""
    path = path_of(settings, "projection")
    if path is None:
        return None

    def read() -> Projection:
        projection = read_tie(settings, None if regions is None else _regions(settings)[0])
        if regions is not None:
            people = regions.census.people.sum(axis=(1, 2))
            require_near(projection, settings.base_year, people, regions.names, path.name)
        return projection

    return _kept(settings, ("projection", *_CENSUS), read, settings.until, regions is None)


def check_projection(settings: Settings, people: float) -> None:
    """For a run without regions, only the start knows the `people` that a projection follows."""
    projection, path = read_projection(settings, None), path_of(settings, "projection")
    if projection and path:
        require_near(projection, settings.base_year, np.array([people]), (WHOLE,), path.name)


def base_moves(settings: Settings) -> Floats:
    """[origin, destination]: a year's moves among the base year's people, in a run with regions."""
    roster, regions = _regions(settings)
    leavers = in_bands(roster.whole.people * regions.moves.leaving[..., :AGE_LIMIT])
    return np.asarray(np.einsum("osb,sbod->od", leavers, regions.moves.destinations))


def region_sources(settings: Settings) -> dict[str, str]:
    """For each setting that names a regional file or a projection, a hash of its content."""
    paths = {table: path_of(settings, table) for table in (*_REGIONS, "projection")}
    return {TABLE_FILES[table]: digest(path) for table, path in paths.items() if path}


def _regions(settings: Settings) -> tuple[Roster, Regions]:
    def read() -> tuple[Roster, Regions]:
        roster, census, immigrants = _kept(settings, _CENSUS, lambda: read_census(settings))
        factors, mortality = read_factors(settings, roster)
        moves = read_moves(settings, roster)
        return roster, Regions(roster.names, census, moves, factors, mortality, immigrants)

    return _kept(settings, _REGIONS, read)


def _kept(
    settings: Settings, tables: Sequence[str], read: Callable[[], _Result], *more: object
) -> _Result:
    """The result of `read`, while these tables stay the same. The first must have a file."""
    first, *others = (path_of(settings, table) for table in tables)
    assert first is not None
    try:
        digests = [path and digest(path) for path in others]
    except OSError:
        return read()
    options = {table: reader_options(settings, table) for table in tables}
    return remembered(
        first, (digests, options, settings.base_year, settings.regions.only, more), read
    )
