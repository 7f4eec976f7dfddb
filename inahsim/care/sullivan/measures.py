"""An area's life table, and the three kinds of years from it."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Final

import numpy as np

from inahsim.care.common import frames
from inahsim.care.common.frames import Floats
from inahsim.care.sullivan.areas import Area
from inahsim.care.sullivan.chiang import Abridged, Years

# What an open band without deaths is given when no other area can lend it a rate.
TOKEN_DEATHS: Final = 0.5


def abridged(area: Area, deaths: Floats, exposure: Floats, ratio: float = 1.0) -> Abridged:
    widths = np.diff(area.bands.starts).astype(float)
    rates = ratio * deaths / exposure / area.correction
    # A life table's rates have no sampling error.
    return Abridged(widths, area.fractions, rates, deaths if area.own_deaths else deaths * np.inf)


def measures_of(table: Abridged, share: Floats, variance: Floats) -> dict[str, Years]:
    return {
        "life_expectancy": table.years(np.ones_like(share), np.zeros_like(share)),
        "independent_years": table.years(1 - share, variance),
        "care_years": table.years(share, variance),
    }


def usable_deaths(areas: Sequence[Area]) -> list[Floats]:
    """Each area's deaths. Without any in the open band, its people would live for ever."""
    pooled: dict[object, Floats] = defaultdict(lambda: np.zeros(2))
    for area in areas:
        pooled[area.peers] += area.deaths[-1], area.exposure[-1]
    usable = []
    lent: list[str] = []
    token: list[str] = []
    for area in areas:
        deaths = area.deaths.copy()
        if deaths[-1] == 0:
            all_deaths, all_exposure = pooled[area.peers]
            deaths[-1] = area.exposure[-1] * all_deaths / all_exposure or TOKEN_DEATHS
            (lent if all_deaths else token).append(area.name)
        usable.append(deaths)
    warn_of(lent, "no deaths in the open band, so it takes the death rate of all areas together")
    warn_of(token, "no deaths in the open band, so it is given half a death; pool years or bands")
    warn_of(
        [area.name for area in areas if not area.deaths[:-1].all()],
        "a band has no deaths, which makes the interval too narrow; pool years or areas",
    )
    return usable


def warn_of(names: Sequence[str], problem: str) -> None:
    if names:
        frames.warn(f"{frames.listing(names)}: {problem}")
