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
from inahsim.codes import AGE_LIMIT, SEXES
from inahsim.rates.life_table import life_expectancy
from inahsim.rates.units import Probability
from inahsim.uncertainty.processes import Pace, Process

YEARS: Final = (2000, 2005, 2010, 2015, 2020, 2025)
SOURCES: Final = (
    "MHLW vital statistics: total fertility, and marriages and divorces per 1,000 people",
    "MHLW life tables",
    "UN World Population Prospects 2024 (CC BY 3.0 IGO) and Statistics Bureau: net migration",
    "MHLW Comprehensive Survey of Living Conditions: living arrangements at 65 and over",
)
CARE: Final = Process(
    source="care",
    setting="care.stay_factor",
    status="assumed",
    basis="no series of care need is long enough; Fukawa's (2013) case of slower decline, 1.02, "
    "is about the 95th percentile after ten years",
    level=0.01,
    walk=0.002,
)
_HALF_LIFE: Final = 5
_JAPAN: Final = 126e6  # near enough in every year since 1990


def _table(statistics: Path, name: str, year: int) -> pd.DataFrame:
    rows = pd.read_csv(statistics / f"{name}.csv").rename(columns={"year_to_september": "year"})
    return rows[rows["year"] <= year].set_index("year")


def processes(statistics: Path, year: int) -> Iterator[Process]:
    """From the statistics up to `year` alone, by the errors of the back-tests' own rules."""
    vital = _table(statistics, "official/vital_rates", year)
    recent = _table(statistics, "national/vital_recent", year)
    for source, setting, series, half_life in (
        ("fertility", "fertility.tfr", recent["tfr"].combine_first(vital["tfr"]), 0),
        # A trend takes out most of what the changing ages do to a crude rate.
        ("marriage", "marriage.factor", vital["marriages_per_1000"], _HALF_LIFE),
        ("divorce", "divorce.factor", vital["divorces_per_1000"], _HALF_LIFE),
    ):
        errors = past_errors.errors(series.map(np.log), half_life)
        yield _fitted(source, setting, year, series, past_errors.walk_and_drift(errors))

    tables = _table(statistics, "official/life_tables", year)
    e0 = {sex: _e0(tables, sex).combine_first(recent[f"e0_{sex}"]) for sex in SEXES}
    by_sex = {sex: past_errors.errors(series, math.inf) for sex, series in e0.items()}
    for sex, errors in by_sex.items():
        spreads = past_errors.walk_and_drift(errors)
        spreads["correlation"] = past_errors.agreement(*by_sex.values())
        yield _fitted("mortality", f"mortality.e0_{sex}", year, e0[sex], spreads, scale="plain")

    un = 1000 * _table(statistics, "official/un_net_migration", year)["net_migrants_thousands"]
    flows = _table(statistics, "national/population_flows_recent", year)
    net = flows[flows["nationality"] == "all"]["net_migration"].combine_first(un).dropna()
    spreads = past_errors.swings(net / _JAPAN)
    yield _fitted("migration", "migration.net", year, net, spreads, scale="per_resident")


def _e0(tables: pd.DataFrame, sex: str) -> "pd.Series[float]":
    def of_table(qx: "pd.Series[float]") -> float:
        whole = np.pad(np.asarray(qx, np.float64), (0, AGE_LIMIT), constant_values=1)[:AGE_LIMIT]
        return life_expectancy(Probability(whole))

    return tables[tables["sex"] == sex].groupby("year")["qx"].agg(of_table)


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


def pace(statistics: Path, year: int) -> Pace:
    old = _table(statistics, "official/living_arrangements_65_thousands", year)
    shares = [old[name] / old["total"] for name in ("alone", "couple_only", "with_married_child")]
    sd = past_errors.pace([share.map(logit) for share in shares])
    basis = f"{old.index.min()}-{old.index.max()}"
    return Pace(year=year, status="fitted", basis=basis, sd=rounded(sd))
