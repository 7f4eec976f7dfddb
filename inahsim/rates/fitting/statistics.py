"""A folder of statistics: the files that it may hold, and the fit of each table to them."""

import re
from collections.abc import Callable
from pathlib import Path

import pandas as pd

from inahsim.codes import SEXES
from inahsim.errors import InputError
from inahsim.files import Field, import_table
from inahsim.rates.fitting import age_gap, couples, profiles, tables, vital
from inahsim.rates.fitting.census import Census
from inahsim.rates.own_tables import warn
from inahsim.rates.parameters import Parameters

_YEAR = Field("year", "year")
_VITAL_RATES = "vital_rates.csv"
_MIGRATION = "*net_migration_by_age_*.csv"
# People under 15 are not in the table of marital status, so all ages are counted here.
_POPULATION, _CENSUS_TOTALS = "census_population.csv", "ipss_projection_key_figures.csv"


class Statistics:
    """Each `fit` method gives None if the folder lacks that table."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.used: list[str] = []  # the names of the files that were read

    def fitters(self) -> dict[str, Callable[[], Parameters | None]]:
        return {
            "mortality": self.fit_mortality,
            "fertility": self.fit_fertility,
            "marriage": self.fit_marriage,
            "divorce": self.fit_divorce,
            "age_gap": self.fit_age_gap,
            "migration": self.fit_migration,
            "costs": self.fit_costs,
        }

    def fit_mortality(self) -> Parameters | None:
        if not (path := self._find("life_tables.csv")):
            return None
        rows = _dated(import_table("mortality", path), path)
        if missing := set(SEXES) - set(rows["sex"]):
            raise InputError(f"{path.name}: has no {min(missing)} rows; add them")
        return vital.fit_mortality(rows[rows["sex"].isin(SEXES)])

    def fit_fertility(self) -> Parameters | None:
        if not (path := self._find("fertility.csv")):
            return None
        tfr, orders = self._find(_VITAL_RATES), self._find("births_by_order.csv")
        return vital.fit_fertility(
            _dated(import_table("fertility", path), path),
            tables.read_numbers(tfr, _YEAR, tfr="tfr") if tfr else None,
            tables.read_birth_orders(orders) if orders else None,
        )

    def fit_marriage(self) -> Parameters | None:
        if not (path := self._find("marriages_by_age.csv")):
            return None
        return couples.fit_marriage(tables.read_marriages(path), self._census(), self._marriages())

    def fit_divorce(self) -> Parameters | None:
        if not (path := self._find("divorces_by_age.csv")):
            return None
        return couples.fit_divorce(tables.read_events(path), self._census(), self._divorces())

    def fit_age_gap(self) -> Parameters | None:
        if not (path := self._find("spouse_age_gap_partial.csv")):
            return None
        gap, percent = Field("husband_minus_wife_years", "integer"), "percent_of_all_couples"
        return age_gap.fit_age_gap(tables.read_numbers(path, _YEAR, gap, **{percent: percent}))

    def fit_migration(self) -> Parameters | None:
        if not (path := self._find(_MIGRATION)):
            return None
        if not (year := re.search(r"_(\d{4})$", path.stem)):
            raise InputError(f"{path.name}: the name must end in the year, as in _2024.csv")
        return profiles.fit_migration(tables.read_net_migration(path), int(year[1]))

    def fit_costs(self) -> Parameters | None:
        medical, care = "medical_cost_by_age.csv", "care_cost_by_age.csv"
        if not (self._find(medical) or self._find(care)):
            return None
        return profiles.fit_costs(
            tables.read_medical_costs(self._need(medical, "care costs")),
            tables.read_care_costs(self._need(care, "medical costs")),
        )

    def _census(self) -> Census:
        path = self._need("census_marital_status.csv", "marriages and divorces")
        rows = tables.read_marital_status(path)
        imputed = set(rows.loc[rows["imputed"], "year"])
        factors = self._unknown_age_factors()
        return Census(rows, {y: f for y, f in factors.items() if y not in imputed})

    def _unknown_age_factors(self) -> dict[int, float]:
        """An edition of the projection starts from a census total, with people of unknown age."""
        known, figures = self._find(_POPULATION), self._find(_CENSUS_TOTALS)
        if not (known and figures):
            return {}
        people = import_table("population", known)
        counted = people[people["sex"].isin(SEXES)].groupby("year")["population"].sum()
        keys = (Field("edition", "text"), _YEAR, Field("measure", "text"))
        rows = tables.read_numbers(figures, *keys, value="value").sort_values("edition")
        rows = rows[(rows["measure"] == "population_thousand") & rows["year"].isin(counted.index)]
        # Of two editions' figures for one year, the later is the census.
        totals = dict(zip(rows["year"], rows["value"], strict=True))
        return {year: 1000 * total / float(counted[year]) for year, total in totals.items()}

    def _marriages(self) -> dict[int, float]:
        if not (path := self._find("marriages_total.csv")):
            warn("without marriages_total.csv, the tables by age are taken to hold all events")
            return {}
        rows = tables.read_numbers(path, _YEAR, total="all_registered_marriages")
        return dict(zip(rows["year"], rows["total"], strict=True))

    def _divorces(self) -> dict[int, float]:
        """Divorces are to marriages as their crude rates are, whatever population those rest on."""
        marriages = self._marriages()
        if not (path := self._find(_VITAL_RATES)):
            warn(f"without {_VITAL_RATES}, the table by age is taken to hold all divorces")
            return {}
        rows = tables.read_numbers(path, _YEAR, wed="marriages_per_1000", end="divorces_per_1000")
        ratios = zip(rows["year"], rows["end"] / rows["wed"], strict=True)
        return {year: marriages[year] * ratio for year, ratio in ratios if year in marriages}

    def _find(self, pattern: str) -> Path | None:
        path = max(self.folder.glob(pattern), default=None)
        if path:
            self.used.append(path.name)
        return path

    def _need(self, name: str, partner: str) -> Path:
        if not (path := self._find(name)):
            raise InputError(f"{self.folder}: has no {name}, which goes with {partner}; add it")
        return path


def _dated(rows: pd.DataFrame, path: Path) -> pd.DataFrame:
    if rows["year"].isna().any():
        raise InputError(f"{path.name}: has no column year; add one")
    return rows
