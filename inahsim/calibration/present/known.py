"""The official statistics as far as a given year, which is all that a back-test may see."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from inahsim.builder import census
from inahsim.codes import AGE_LIMIT
from inahsim.rates.fitting.census import Census
from inahsim.rates.fitting.tables import read_marital_status
from inahsim.rates.life_table import life_expectancy
from inahsim.rates.units import Probability

_EVENTS = ["births", "deaths", "marriages", "divorces"]


@dataclass(frozen=True)
class Known:
    folder: Path  # holds official/, national/ and prefectures/
    year: int

    @property
    def official(self) -> Path:
        return self.folder / "official"

    def table(self, name: str) -> pd.DataFrame:
        rows = pd.read_csv(self.folder / f"{name}.csv")
        return rows[rows["year"] <= self.year]

    def censuses(self, first: int) -> list[int]:
        return [year for year in range(first, self.year + 1, 5) if year <= max(census.PEOPLE)]

    def registered(self) -> pd.DataFrame:
        """Births, deaths, marriages and divorces of Japanese nationals, by year."""
        events = self.table("national/vital_recent").set_index("year")[_EVENTS]
        by_prefecture = self.table("prefectures/vital_statistics").groupby("year")[_EVENTS]
        divorces = self.table("national/divorces_by_duration").set_index("year")["total"]
        events = events.combine_first(by_prefecture.sum(min_count=47))
        return events.combine_first(divorces.to_frame("divorces"))

    def tfr(self) -> "pd.Series[float]":
        earlier = self.table("official/vital_rates").set_index("year")["tfr"]
        return self.table("national/vital_recent").set_index("year")["tfr"].combine_first(earlier)

    def death_probabilities(self, year: int, sex: str) -> Probability:
        rows = self.table("official/life_tables")
        qx = rows.loc[(rows["year"] == year) & (rows["sex"] == sex), "qx"].to_numpy(float)
        return Probability(np.pad(qx, (0, AGE_LIMIT), constant_values=1)[:AGE_LIMIT])

    def e0(self, sex: str) -> dict[int, float]:
        """Of the complete life tables from 1990, and of the yearly ones after the last."""
        recent = self.table("national/vital_recent").set_index("year")[f"e0_{sex}"]
        complete = {
            year: round(life_expectancy(self.death_probabilities(year, sex)), 2)
            for year in self.censuses(1990)
        }
        return complete | dict(zip(recent.index.tolist(), recent.tolist(), strict=True))

    def at_risk(self, year: int) -> Census:
        rows = read_marital_status(self.official / "census_marital_status.csv")
        everyone = census.PEOPLE[year] / census.people(self.official, year).to_numpy().sum()
        return Census(rows[rows["year"] == year], {year: everyone})
