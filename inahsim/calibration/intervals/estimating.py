"""The processes as each year's statistics give them."""

import math
from collections.abc import Iterator
from pathlib import Path
from typing import Any, Final

import numpy as np
import pandas as pd
from scipy.special import logit

from inahsim.calibration.intervals import past_errors
from inahsim.calibration.parameters import rounded
from inahsim.calibration.present import rules
from inahsim.calibration.present.known import Known
from inahsim.codes import SEXES
from inahsim.rates.life_table import life_expectancy
from inahsim.uncertainty.processes import HALF_LIFE, Pace, Process, Processes

YEARS: Final = (2000, 2005, 2010, 2015, 2020, 2025)
_SOURCES: Final = (
    "MHLW vital statistics: total fertility, and marriages and divorces per 1,000 people",
    "MHLW life tables",
    "UN World Population Prospects 2024 (CC BY 3.0 IGO) and Statistics Bureau: net migration",
    "MHLW Comprehensive Survey of Living Conditions: living arrangements at 65 and over",
)
_CARE: Final = Process(
    source="care",
    setting="care.stay_factor",
    status="assumed",
    basis="no series of care need is long enough; Fukawa's (2013) case of slower decline, 1.02, "
    "is about the 95th percentile after fifty years",
    level=0.005,
    walk=0.0015,
)
_JAPAN: Final = 126e6  # near enough in every year since 1990


def estimate(statistics: Path) -> Processes:
    """All but the model's own error."""
    years = [Known(statistics, year) for year in YEARS]
    yearly = (each for known in years for each in _processes(known))
    return Processes(
        title="How far Japan's rates stray from their assumptions",
        sources=_SOURCES,
        process=(*sorted(yearly, key=lambda each: each.setting), _CARE),
        pace=tuple(map(_pace, years)),
    )


def _processes(known: Known) -> Iterator[Process]:
    """By the errors that the back-tests' own rules would have made."""
    year, vital = known.year, known.table("official/vital_rates").set_index("year")
    for source, setting, series, half_life in (
        ("fertility", "fertility.tfr", known.tfr(), 0),
        # A trend takes out most of what the changing ages do to a crude rate.
        ("marriage", "marriage.factor", vital["marriages_per_1000"], rules.HALF_LIFE),
        ("divorce", "divorce.factor", vital["divorces_per_1000"], rules.HALF_LIFE),
    ):
        errors = past_errors.errors(series.map(np.log), half_life)
        spreads = past_errors.walk_and_drift(errors, half_life or HALF_LIFE)
        yield _fitted(source, setting, year, series, spreads)

    e0 = {sex: _e0(known, sex) for sex in SEXES}
    by_sex = {sex: past_errors.errors(series, math.inf) for sex, series in e0.items()}
    for sex, errors in by_sex.items():
        spreads = past_errors.walk_and_drift(errors)
        spreads["correlation"] = past_errors.agreement(*by_sex.values())
        yield _fitted("mortality", f"mortality.e0_{sex}", year, e0[sex], spreads, scale="plain")

    un = known.table("official/un_net_migration").set_index("year")["net_migrants_thousands"]
    flows = pd.read_csv(known.folder / "national/population_flows_recent.csv", index_col=0)
    latest = flows.loc[(flows.index <= year) & (flows["nationality"] == "all"), "net_migration"]
    net = latest.combine_first(1000 * un)
    spreads = past_errors.swings(net / _JAPAN)
    yield _fitted("migration", "migration.net", year, net, spreads, scale="per_resident")


def _e0(known: Known, sex: str) -> "pd.Series[float]":
    years = known.table("official/life_tables")["year"].unique().tolist()
    complete = {year: life_expectancy(known.death_probabilities(year, sex)) for year in years}
    return pd.Series(complete | known.e0(sex))


def _fitted(
    source: str,
    setting: str,
    year: int,
    series: "pd.Series[float]",
    spreads: dict[str, float],
    **more: Any,
) -> Process:
    years = series.dropna().index
    first = max(years.min(), years.max() - past_errors.WINDOW)
    names = {"source": source, "setting": setting, "year": year, "status": "fitted"}
    numbers = {name: rounded(value) for name, value in spreads.items()}
    return Process.model_validate({**names, "basis": f"{first}-{years.max()}", **numbers, **more})


def _pace(known: Known) -> Pace:
    old = known.table("official/living_arrangements_65_thousands").set_index("year")
    shares = [old[name] / old["total"] for name in ("alone", "couple_only", "with_married_child")]
    sd = past_errors.pace([share.map(logit) for share in shares])
    basis = f"{old.index.min()}-{old.index.max()}"
    return Pace(year=known.year, status="fitted", basis=basis, sd=rounded(sd))
