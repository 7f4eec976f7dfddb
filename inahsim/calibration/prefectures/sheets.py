"""The text of the regional CSV files, each under comments that say where its numbers are from."""

from collections.abc import Mapping
from typing import Any, Final

import numpy as np
import pandas as pd

from inahsim.calibration.prefectures import censuses, factors, movers
from inahsim.calibration.prefectures.censuses import BANDS, by_band
from inahsim.calibration.prefectures.cohorts import Rates, arrivals, departures
from inahsim.calibration.prefectures.population import CENSUS_EVERY, Origin
from inahsim.codes import AGE_LIMIT, MARITAL_STATUSES, SEXES
from inahsim.prefectures import NAMES
from inahsim.rates.regions.areas import CENSUS_TYPES, FACTORS
from inahsim.rates.step import Floats

_REGIONS: Final = pd.Index(NAMES, name="region")
_CELLS: Final = pd.MultiIndex.from_product([NAMES, SEXES, BANDS], names=["region", "sex", "age"])
_REGISTERS: Final = "Report on Internal Migration (Statistics Bureau)"


def _text(table: pd.DataFrame, *notes: str) -> str:
    lines = ("format = 1", "Written by `python -m inahsim.calibration.prefectures`", *notes)
    return "".join(f"# {line}\n" for line in lines) + table.to_csv(lineterminator="\n")


def _percent(shares: Any, decimals: int = 2) -> Any:
    return np.round(100 * shares, decimals)


def schedule(rates: Floats) -> str:
    cells = pd.MultiIndex.from_product([SEXES, range(AGE_LIMIT)], names=["sex", "age"])
    return _text(
        pd.DataFrame({"rate": (1000 * rates[:, :AGE_LIMIT]).ravel().round(2)}, cells),
        "Moves between prefectures a year per 1000 people; by the age at the end of the step",
        f"Fitted: a Rogers-Castro curve; to the movers of {movers.YEAR} by five-year age",
        "Assumed: moves for work and study begin at 18",
        f"Source: {_REGISTERS}",
    )


def people(origin: Origin) -> str:
    counts = censuses.people(origin.known, origin.year)
    shares = counts / counts.sum(axis=(1, 2), keepdims=True)
    return _text(
        pd.DataFrame({"percent": _percent(shares.ravel(), 3)}, _CELLS),
        "Percent of the prefecture's people",
        f"Published: {origin.year} census (Statistics Bureau). Fitted: the unknown ages",
    )


def areas(origin: Origin) -> str:
    known, year = origin.known, origin.year
    households, types = censuses.households(known, year)
    old_alone, institution = censuses.old_alone_and_institution(known, year)
    columns = {
        "people": censuses.people(known, year).sum(axis=(1, 2)).round().astype(int),
        "households": households.astype(int),
        **dict(zip(CENSUS_TYPES, _percent(types.T), strict=True)),
        "old_alone": _percent(old_alone, 1),
        "institution": _percent(institution),
        "immigrants": _percent(origin.registered.immigrants),
    }
    return _text(
        pd.DataFrame(columns, _REGIONS),
        f"Published: {year} census (Statistics Bureau). Households are private ones",
        "Types are percent of households; `other` has three generations and unknown types too",
        "`old_alone` is percent of those aged 65+; `institution` is percent of all people",
        "Assumed: immigrants settle as the census found foreigners (percent of them all)",
    )


def marital(origin: Origin) -> str:
    shares = censuses.marital(origin.known, origin.year).reshape(len(_CELLS), -1)
    table = pd.DataFrame(_percent(shares, 1), _CELLS, list(MARITAL_STATUSES))
    table = table.dropna(how="all").dropna(axis="columns")
    source = (
        f"Published: {origin.year} census (Statistics Bureau). Fitted: the unknown statuses"
        if table.shape[1] > 1
        else f"Fitted: the odds ratios of the 2000 census; at the national level of {origin.year}"
    )
    return _text(table, "Percent of the prefecture's people of that sex and age", source)


def factor_table(origin: Origin, simulated: Mapping[str, Floats]) -> str:
    """`simulated` are the factors that only trials of the whole model can give."""
    known, year = origin.known, origin.year
    found = {**origin.factors, **simulated}
    columns = {name: found.get(name, 1.0) for name in FACTORS}
    for age, prefix in enumerate(("mortality", "old_mortality")):
        columns |= {f"{prefix}_{sex}": origin.mortality[:, i, age] for i, sex in enumerate(SEXES)}
    return _text(
        pd.DataFrame(columns, _REGIONS).round(3),
        "Factors on the national rates. Only the ratios between prefectures count",
        f"Fitted: fertility; to the children aged 0-4 of the {year} census",
        f"Fitted: divorce; to the registered number of {year} (MHLW vital statistics)",
        "Fitted: mortality; to life expectancy at 0 and 65 in the last ten years' tables (MHLW)",
        f"Fitted: care; to the certified at grades 1-5 by age in fiscal {factors.CARE_YEAR} (MHLW)"
        if known.year >= factors.CARE_YEAR
        else "Assumed: care need is the same everywhere",
        f"Fitted: marriage and household moves; by simulating up to the {year} census"
        if simulated
        else "Fitted: marriage; to the registered number. Assumed: the household moves",
    )


def moves(origin: Origin, fitted: Rates | None = None) -> str:
    counts = by_band(origin.people(origin.year))
    rates = (fitted or origin.rates).moves_at(counts)
    columns = {"in_rate": arrivals(counts, rates), "out_rate": departures(counts, rates)}
    return _text(
        pd.DataFrame({k: (1000 * v / counts).ravel().round(2) for k, v in columns.items()}, _CELLS),
        f"Moves between prefectures a year per 1000 residents of {origin.year}",
        f"Fitted: the level and the latest balance; to the {_REGISTERS} up to {origin.known.year}",
        f"Fitted: the balance by age; to the censuses of {origin.year - CENSUS_EVERY} and "
        f"{origin.year}",
        f"Fitted: the ages of movers; to the same report for {movers.YEAR}",
    )


def flows(origin: Origin) -> str:
    pairs = pd.MultiIndex.from_product([NAMES, NAMES], names=["from", "to"])
    table = pd.DataFrame({"migrants": origin.flows.ravel().round().clip(1).astype(int)}, pairs)
    return _text(
        table[~np.eye(len(NAMES), dtype=bool).ravel()],
        "Moves a year. Only their pattern is used",
        "Fitted: a gravity model with a position and a size for each prefecture",
        f"Fitted to: the {_REGISTERS} up to {origin.known.year}",
    )


def of_origin(origin: Origin, simulated: Mapping[str, Floats]) -> dict[str, str]:
    """Each file's text, by the setting in `regions` that names it."""
    texts = {sheet.__name__: sheet(origin) for sheet in (people, areas, marital, moves, flows)}
    return texts | {"factors": factor_table(origin, simulated)}
