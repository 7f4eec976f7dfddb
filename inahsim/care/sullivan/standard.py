"""What an area takes from the national life table."""

from dataclasses import dataclass
from typing import Any, Final

import numpy as np
import pandas as pd

from inahsim.care.common import frames
from inahsim.care.common.bands import Bands, summed_into
from inahsim.care.common.frames import Floats
from inahsim.care.common.mortality import LifeTable
from inahsim.care.common.population import summed_over_sexes

# A nation's own deaths are never further than this multiple from its life table's. Assumed.
_WIDEST_RATIO: Final = 1.4


@dataclass(frozen=True)
class Standard:
    rates: Floats  # the life table's deaths per person-year, by band
    fractions: Floats  # of each closed band, lived by those who die in it
    correction: Floats  # the nation's observed death rate over its life table's


def matching(frame: pd.DataFrame, keys: dict[str, Any]) -> tuple[pd.DataFrame, str]:
    """The rows of an area's year, and the sex to take from them."""
    if "year" in keys and "year" in frame and frame["year"].nunique() > 1:
        frame = frame[frame["year"] == keys["year"]]
        if frame.empty:
            raise frames.fault(frame, f"there are no rows for {keys['year']}; add them")
    if "sex" not in keys and "sex" in frame and frame["sex"].nunique() == 1:
        return frame, frame["sex"].iloc[0]
    return frame, keys.get("sex", "all")


def standard_of(life_table: pd.DataFrame, keys: dict[str, Any], bands: Bands) -> Standard:
    rows, sex = matching(frames.named(life_table, "life table", ["age", "qx"]), keys)
    table = LifeTable.of_sex(rows, sex, needed_from=bands.starts[0])
    deaths, years = bands.sums(table.deaths), bands.sums(table.person_years)
    if not deaths.all():
        raise frames.fault(rows, f"nobody dies at {bands.labels[deaths.argmin()]}; mend qx")
    survivors = table.survivors[list(bands.starts[1:])]
    fractions = (years[:-1] / np.diff(bands.starts) - survivors) / deaths[:-1]
    return Standard(deaths / years, fractions, np.ones(len(bands)))


def corrected(
    standard: Standard,
    nation: pd.DataFrame,
    keys: dict[str, Any],
    bands: Bands,
    death_years: float | None,
    area_years: float,
) -> Standard:
    """With the corrections that turn the nation's deaths, of `death_years`, into its life table.

    Where those years are not known, they are one or the areas', as the life table shows.
    """
    nation = frames.named(nation, "nation", ["age", "population", "deaths"])
    rows, sex = matching(nation, keys)
    totals = {}
    for column in ("deaths", "population"):
        own = frames.of_sex(summed_over_sexes(rows, column) if sex == "all" else rows, sex)
        totals[column] = summed_into(frames.one_year(own), column, bands)
        if not totals[column].all():
            empty = bands.labels[totals[column].argmin()]
            raise frames.fault(nation, f"column {column} is 0 at {empty}; give the nation's")
    expected = totals["population"] * standard.rates
    ratio = totals["deaths"].sum() / expected.sum()
    years = death_years or min((1.0, area_years), key=lambda each: abs(np.log(ratio / each)))
    if not 1 / _WIDEST_RATIO < ratio / years < _WIDEST_RATIO:
        message = (
            f"its deaths are {ratio:.2f} times those of one year in the life table, but were taken "
            f"for {years:g}; check the life table's year, or give --nation-death-years"
        )
        if death_years is None:
            raise frames.fault(nation, message)
        frames.warn(f"{nation.attrs['source']}: {message}")
    return Standard(standard.rates, standard.fractions, totals["deaths"] / years / expected)
