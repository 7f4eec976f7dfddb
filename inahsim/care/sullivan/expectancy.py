"""Years of independent life from one year's deaths and care counts (Hashimoto et al.)."""

import warnings
from collections import defaultdict
from collections.abc import Sequence
from typing import Final

import numpy as np
import pandas as pd

from inahsim.care.common import frames
from inahsim.care.common.frames import Floats
from inahsim.care.sullivan.areas import Area, read_areas
from inahsim.care.sullivan.chiang import Abridged, Years
from inahsim.errors import InputError, InputWarning

# An area is called too small when its first interval of independent years is wider than this,
# or when it has so few deaths that the interval itself is in doubt.
_WIDEST_INTERVAL: Final = 2.0
_FEWEST_DEATHS: Final = 50
# What an open band without deaths is given when no other area can lend it a rate.
_TOKEN_DEATHS: Final = 0.5
_RADIX: Final = 100_000
_USUAL_SIZES: Final = (10_000, 20_000, 50_000, 150_000, 500_000, 1_000_000)


def sullivan_expectancy(
    data: pd.DataFrame,
    *,
    mortality_ratio: float = 1.0,
    prevalence_ratio: float = 1.0,
    life_table: pd.DataFrame | None = None,
    nation: pd.DataFrame | None = None,
    death_years: float = 1.0,
    details: bool = False,
) -> pd.DataFrame:
    """Life expectancy, independent years and years in care, with 95% intervals.

    `data` has `[area,][year,][sex,]age,population,deaths`, then `in_care` or
    `prevalence[,surveyed]`, and optionally `ax`. The ratios scale death rates and prevalence.
    `life_table` (`[sex,]age,qx`) gives the fractions lived; with `nation`
    (`[sex,]age,population,deaths`) it also corrects the death rates. Deaths are summed over
    `death_years`. `details` adds the life table's columns and the parts of the variance.
    """
    frames.positive(mortality_ratio, "the mortality ratio")
    if not 0 <= prevalence_ratio < np.inf:
        raise InputError(f"the prevalence ratio is {prevalence_ratio:g}; give 0 or more")
    areas = read_areas(data, life_table, nation, death_years)
    columns: dict[str, list[object]] = defaultdict(list)
    wide = []
    for area, deaths in zip(areas, _usable_deaths(areas), strict=True):
        table = _life_table(area, deaths, area.exposure, mortality_ratio)
        share = area.prevalence * prevalence_ratio
        if share.max() > 1:
            raise InputError(
                f"a prevalence ratio of {prevalence_ratio:g} puts more than everyone in care in "
                f"{area.name} at {area.bands.labels[share.argmax()]}; lower it"
            )
        variance = prevalence_ratio**2 * area.prevalence * (1 - area.prevalence) / area.surveyed
        measures = _measures(table, share, variance)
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
        if width > _WIDEST_INTERVAL or area.deaths.sum() < _FEWEST_DEATHS:
            wide.append(area.name)
    _warn(
        wide,
        f"too small for a firm figure (an interval over {_WIDEST_INTERVAL:g} years wide, or under "
        f"{_FEWEST_DEATHS} deaths); pool years or areas",
    )
    return pd.DataFrame(columns)


def sullivan_precision(
    data: pd.DataFrame,
    *,
    total_population: float,
    sizes: Sequence[float] | None = None,
    death_years: float = 1.0,
    trials: int = 10_000,
    seed: int = 1,
) -> pd.DataFrame:
    """How wide the first band's intervals would be in areas of other sizes, and how often right.

    `data` is as for `sullivan_expectancy`, with one year's deaths, and describes a place of
    `total_population` people of all ages and both sexes. The areas have its rates and pool
    `death_years`. `coverage` is the percentage of `trials`, with Poisson deaths and binomial care
    counts, whose interval of independent years holds the true value.
    """
    sizes = sizes or _USUAL_SIZES
    for value, name in (
        (total_population, "the total population"),
        (death_years, "the number of years of deaths"),
        (trials, "the number of trials"),
        *((size, "an area's size") for size in sizes),
    ):
        frames.positive(value, name)
    if seed < 0:
        raise InputError(f"the seed is {seed}; give 0 or more")
    areas = read_areas(data, None, None, 1.0)
    random = np.random.default_rng(seed)
    rows = []
    for area, deaths in zip(areas, _usable_deaths(areas), strict=True):
        if area.exposure.sum() > total_population:
            raise InputError(
                f"{area.name} alone has {area.exposure.sum():,.0f} people, more than the total "
                f"population of {total_population:,.0f}; give the total for all ages"
            )
        for size in sizes:
            scale = size / total_population
            exposure, expected = area.exposure * scale * death_years, deaths * scale * death_years
            share, surveyed = area.prevalence, np.maximum(area.surveyed * scale, 1)
            true = _measures(
                _life_table(area, expected, exposure), share, _binomial(share, surveyed)
            )

            shape = trials, len(area.bands)
            drawn = random.poisson(expected, shape).astype(float)
            drawn[:, -1] = np.maximum(drawn[:, -1], _TOKEN_DEATHS)
            asked = np.rint(surveyed).astype(np.float64)
            seen: Floats = random.binomial(asked.astype(np.int64), share, shape) / asked
            trial = _life_table(area, drawn, exposure).years(1 - seen, _binomial(seen, asked))
            miss = np.abs(trial.mean[:, 0] - true["independent_years"].mean[0])
            rows.append(
                area.keys
                | {"age": area.bands.labels[0], "size": round(size)}
                | {f"{name}_width": 2 * years.margin[0] for name, years in true.items()}
                | {"coverage": 100 * np.mean(miss <= trial.margin[:, 0])}
            )
    return pd.DataFrame(rows)


def _binomial(share: Floats, surveyed: Floats) -> Floats:
    return share * (1 - share) / surveyed


def _life_table(area: Area, deaths: Floats, exposure: Floats, ratio: float = 1.0) -> Abridged:
    widths = np.diff(area.bands.starts).astype(float)
    return Abridged(widths, area.fractions, ratio * deaths / exposure / area.correction, deaths)


def _measures(table: Abridged, share: Floats, variance: Floats) -> dict[str, Years]:
    return {
        "life_expectancy": table.years(np.ones_like(share), np.zeros_like(share)),
        "independent_years": table.years(1 - share, variance),
        "care_years": table.years(share, variance),
    }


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


def _usable_deaths(areas: Sequence[Area]) -> list[Floats]:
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
            deaths[-1] = area.exposure[-1] * all_deaths / all_exposure or _TOKEN_DEATHS
            (lent if all_deaths else token).append(area.name)
        usable.append(deaths)
    _warn(lent, "no deaths in the open band, so it takes the death rate of all areas together")
    _warn(token, "no deaths in the open band, so it is given half a death; pool years or bands")
    _warn(
        [area.name for area in areas if not area.deaths[:-1].all()],
        "a band has no deaths, which makes the interval too narrow; pool years or areas",
    )
    return usable


def _warn(names: Sequence[str], problem: str) -> None:
    if names:
        warnings.warn(f"{frames.listing(names)}: {problem}", InputWarning, stacklevel=3)
