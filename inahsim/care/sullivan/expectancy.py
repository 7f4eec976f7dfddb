"""Years of independent life from one year's deaths and care counts (Hashimoto et al.)."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Final

import numpy as np
import pandas as pd

from inahsim.care.common import frames
from inahsim.care.common.frames import Floats
from inahsim.care.sullivan.areas import Area, read_areas
from inahsim.care.sullivan.chiang import Abridged, Years
from inahsim.care.sullivan.measures import abridged, measures_of, usable_deaths, warn_of
from inahsim.errors import InputError

# An area is called too small when its first interval of independent years is wider than this,
# or when it has so few deaths that the interval itself is in doubt.
_WIDEST_INTERVAL: Final = 2.0
_FEWEST_DEATHS: Final = 50
_RADIX: Final = 100_000


def sullivan_expectancy(
    data: pd.DataFrame,
    *,
    mortality_ratio: float = 1.0,
    prevalence_ratio: float = 1.0,
    life_table: pd.DataFrame | None = None,
    nation: pd.DataFrame | None = None,
    death_years: float | None = None,
    details: bool = False,
    nation_death_years: float | None = None,
) -> pd.DataFrame:
    """Life expectancy, independent years and years in care, with 95% intervals.

    `data` has `[area,][year,][sex,]age,population,deaths`, then `in_care`, `care_2` to `care_5` or
    `prevalence[,surveyed]`, and optionally `ax`. The ratios scale death rates and prevalence.
    `life_table` (`[sex,]age,qx`) gives the fractions lived, and the death rates if there are no
    `deaths`; with `nation` (`[sex,]age,population,deaths`) it corrects them. Deaths are summed over
    `death_years` (default: as the file's header says, or 1) and the nation's over
    `nation_death_years` (default: that or 1, as the life table shows). `details` adds the life
    table's columns and the parts of the variance.
    """
    areas = read_areas(data, life_table, nation, death_years, nation_death_years)
    columns: dict[str, list[object]] = defaultdict(list)
    wide = []
    for area, deaths in zip(areas, usable_deaths(areas), strict=True):
        table, share, measures = _what_if(area, deaths, mortality_ratio, prevalence_ratio)
        found: dict[str, Floats] = {name: years.mean for name, years in measures.items()}
        for name, years in measures.items():
            found[f"{name}_low"] = np.maximum(years.mean - years.margin, 0)
            found[f"{name}_high"] = years.mean + years.margin
        if details:
            found |= _details(table, share, measures["independent_years"])
        for name, value in area.keys.items():
            columns[name] += [value] * len(area.bands)
        columns["age"] += area.bands.labels
        for name, values in found.items():
            columns[name] += values.tolist()
        width = 2 * measures["independent_years"].margin[0]
        if width > _WIDEST_INTERVAL or (area.own_deaths and area.deaths.sum() < _FEWEST_DEATHS):
            wide.append(area.name)
    warn_of(
        wide,
        f"too small for a firm figure (an interval over {_WIDEST_INTERVAL:g} years wide, or under "
        f"{_FEWEST_DEATHS} deaths); pool years or areas",
    )
    return pd.DataFrame(columns)


def sullivan_scenarios(
    data: pd.DataFrame,
    *,
    ratios: Sequence[float] = (0.9, 0.8),
    life_table: pd.DataFrame | None = None,
    nation: pd.DataFrame | None = None,
    death_years: float | None = None,
    nation_death_years: float | None = None,
) -> pd.DataFrame:
    """The years at the first age as they are, and with each of `ratios` on death rates, on
    prevalence and on both; each beside its ratio to the years as they are.

    The other arguments are as for `sullivan_expectancy`.
    """
    pairs = [(1.0, 1.0), *(pair for r in ratios for pair in ((r, 1.0), (1.0, r), (r, r)))]
    areas = read_areas(data, life_table, nation, death_years, nation_death_years)
    rows = []
    for area, deaths in zip(areas, usable_deaths(areas), strict=True):
        years = {
            pair: {name: one.mean[0] for name, one in _what_if(area, deaths, *pair)[2].items()}
            for pair in pairs
        }
        rows += [
            area.keys
            | {"age": area.bands.labels[0]}
            | {"mortality_ratio": mortality, "prevalence_ratio": prevalence}
            | found
            | {"pct_independent": 100 * found["independent_years"] / found["life_expectancy"]}
            | {f"{name}_ratio": found[name] / (years[1, 1][name] or np.nan) for name in found}
            for (mortality, prevalence), found in years.items()
        ]
    return pd.DataFrame(rows)


def _what_if(
    area: Area, deaths: Floats, mortality_ratio: float, prevalence_ratio: float
) -> tuple[Abridged, Floats, dict[str, Years]]:
    """The life table, the shares in care, and the years."""
    frames.positive(mortality_ratio, "the mortality ratio")
    if not 0 <= prevalence_ratio < np.inf:
        raise InputError(f"the prevalence ratio is {prevalence_ratio:g}; give 0 or more")
    table = abridged(area, deaths, area.exposure, mortality_ratio)
    share = area.prevalence * prevalence_ratio
    if share.max() > 1:
        raise InputError(
            f"a prevalence ratio of {prevalence_ratio:g} puts more than everyone in care in "
            f"{area.name} at {area.bands.labels[share.argmax()]}; lower it"
        )
    variance = prevalence_ratio**2 * area.prevalence * (1 - area.prevalence) / area.surveyed
    return table, share, measures_of(table, share, variance)


def _details(table: Abridged, share: Floats, independent: Years) -> dict[str, Floats]:
    dying = np.append(table.dying, 1)
    survivors = _RADIX * np.cumprod(np.append(1, 1 - table.dying))
    lived = table.widths * (1 - (1 - table.fractions) * table.dying)
    return {
        "death_rate": table.rates,
        "qx": dying,
        "survivors": survivors,
        "person_years": survivors * np.append(lived, 1 / table.rates[-1]),
        "prevalence": share,
        "variance_prevalence": independent.variance_prevalence,
        "variance_mortality": independent.variance_mortality,
    }
