"""How sure Sullivan's years would be in areas of other sizes."""

from collections.abc import Sequence
from typing import Final

import numpy as np
import pandas as pd

from inahsim.care.common import frames
from inahsim.care.common.frames import Floats
from inahsim.care.sullivan.areas import read_areas
from inahsim.care.sullivan.measures import TOKEN_DEATHS, abridged, measures_of, usable_deaths
from inahsim.errors import InputError

_USUAL_SIZES: Final = (10_000, 20_000, 50_000, 150_000, 500_000, 1_000_000)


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

    `data` is as for `sullivan_expectancy`, and describes a place of `total_population` people of
    all ages and both sexes. The areas have its rates and pool `death_years`. `coverage` is the
    percentage of `trials`, with Poisson deaths and binomial care counts, whose interval of
    independent years holds the true value.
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
    years = data.attrs.get("death_years", 1)
    areas = read_areas(data, None, None, None)
    random = np.random.default_rng(seed)
    rows = []
    for area, deaths in zip(areas, usable_deaths(areas), strict=True):
        if area.exposure.sum() / years > total_population:
            raise InputError(
                f"{area.name} alone has {area.exposure.sum() / years:,.0f} people, more than the "
                f"total population of {total_population:,.0f}; give the total for all ages"
            )
        for size in sizes:
            scale = size / total_population
            exposure, expected = (n * scale * death_years / years for n in (area.exposure, deaths))
            share, surveyed = area.prevalence, np.maximum(area.surveyed * scale, 1)
            true = measures_of(
                abridged(area, expected, exposure), share, _binomial(share, surveyed)
            )

            shape = trials, len(area.bands)
            drawn = random.poisson(expected, shape).astype(float)
            drawn[:, -1] = np.maximum(drawn[:, -1], TOKEN_DEATHS)
            asked = np.rint(surveyed).astype(np.float64)
            seen: Floats = random.binomial(asked.astype(np.int64), share, shape) / asked
            trial = abridged(area, drawn, exposure).years(1 - seen, _binomial(seen, asked))
            miss = np.abs(trial.mean[:, 0] - true["independent_years"].mean[0])
            rows.append(
                area.keys
                | {"age": area.bands.labels[0], "size": round(size)}
                | {f"{name}_width": 2 * each.margin[0] for name, each in true.items()}
                | {"coverage": 100 * np.mean(miss <= trial.margin[:, 0])}
            )
    return pd.DataFrame(rows)


def _binomial(share: Floats, surveyed: Floats) -> Floats:
    return share * (1 - share) / surveyed
