"""The inputs of Sullivan's method, checked and cut into areas and sexes."""

from dataclasses import dataclass
from typing import Any, Final

import numpy as np
import pandas as pd

from inahsim.care.common import frames
from inahsim.care.common.frames import Bands, Floats
from inahsim.care.common.mortality import LifeTable
from inahsim.errors import InputError

KEYS: Final = ("area", "year", "sex")
_DEFAULT_FRACTION: Final = 0.5


@dataclass(frozen=True)
class Area:
    """One sex in one place and year, by band."""

    keys: dict[str, Any]
    bands: Bands
    exposure: Floats  # person-years behind the deaths
    deaths: Floats
    prevalence: Floats
    surveyed: Floats
    fractions: Floats  # of each closed band, lived by those who die in it
    correction: Floats  # the nation's observed death rate over its life table's

    @property
    def name(self) -> str:
        return " ".join(map(str, self.keys.values())) or "the area"

    @property
    def peers(self) -> tuple[object, ...]:
        """Equal for areas whose open bands can be pooled."""
        return self.keys.get("year"), self.keys.get("sex"), self.bands.starts[-1]


def read_areas(
    data: pd.DataFrame,
    life_table: pd.DataFrame | None,
    nation: pd.DataFrame | None,
    death_years: float,
) -> list[Area]:
    frames.positive(death_years, "the number of years of deaths")
    if nation is not None and life_table is None:
        raise InputError("the nation's deaths correct to a life table; give its life table as well")
    data = frames.named(data, "data", ["age", "population", "deaths"])
    population = frames.numbers(data, "population")
    frames.refuse(data, population == 0, "population", "nobody is this age; join it to the next")
    exposure = population * death_years
    deaths = frames.numbers(data, "deaths")
    frames.refuse(
        data,
        deaths > 2 * exposure,
        "deaths",
        "{} is over twice the population; give both in people, and say how many years deaths cover",
    )
    prevalence, surveyed = _prevalence(data, population)
    fractions = np.full(len(data), _DEFAULT_FRACTION)
    if "ax" in data:
        # The open band has no use for one, and is often left blank or given in years.
        closed = ~frames.ages(data)[2] & data["ax"].notna().to_numpy()
        fractions[closed] = frames.numbers(data[closed], "ax", most=1)

    areas = []
    standards: dict[object, tuple[Floats, Floats]] = {}
    data = data[[key for key in (*KEYS, "age") if key in data]].assign(_at=np.arange(len(data)))
    for keys, group in frames.groups(data, KEYS):
        rows, bands = frames.in_age_order(group)
        frames.refuse(
            rows.iloc[-1:], [not bands.open], "age", "the last band, {}, must be open, as in 85+"
        )
        at = rows["_at"].to_numpy()
        standard = fractions[at][:-1], np.ones(len(bands))
        if life_table is not None:
            which = keys.get("year"), keys.get("sex"), bands
            if which not in standards:
                standards[which] = _standard(life_table, nation, keys, bands, death_years)
            standard = standards[which]
        areas.append(
            Area(keys, bands, exposure[at], deaths[at], prevalence[at], surveyed[at], *standard)
        )
    return areas


def _prevalence(data: pd.DataFrame, population: Floats) -> tuple[Floats, Floats]:
    surveyed = frames.numbers(data, "surveyed") if "surveyed" in data else population
    if "surveyed" in data:
        frames.refuse(data, surveyed == 0, "surveyed", "nobody was asked; join it to the next band")
    if "in_care" in data:
        in_care = frames.numbers(data, "in_care")
        base = "surveyed" if "surveyed" in data else "population"
        message = f"{{}} in care are more than the column {base} holds; mend one of them"
        frames.refuse(data, in_care > surveyed, "in_care", message)
        return in_care / surveyed, surveyed
    if "prevalence" in data:
        return frames.numbers(data, "prevalence", most=1), surveyed
    raise frames.fault(data, "no column in_care or prevalence; add one of them")


def _matching(frame: pd.DataFrame, keys: dict[str, Any]) -> pd.DataFrame:
    if "year" in keys and "year" in frame and frame["year"].nunique() > 1:
        frame = frame[frame["year"] == keys["year"]]
        if frame.empty:
            raise frames.fault(frame, f"there are no rows for {keys['year']}; add them")
    if "sex" not in keys and "sex" in frame and frame["sex"].nunique() == 1:
        return frames.one_year(frame)
    return frames.one_year(frames.of_sex(frame, keys.get("sex", "all")))


def _standard(
    life_table: pd.DataFrame,
    nation: pd.DataFrame | None,
    keys: dict[str, Any],
    bands: Bands,
    death_years: float,
) -> tuple[Floats, Floats]:
    """The fractions lived and the corrections that turn the nation's deaths into its life table."""
    rows = _matching(frames.named(life_table, "life table", ["age", "qx"]), keys)
    table = LifeTable.of(rows, needed_from=bands.starts[0])
    deaths, years = bands.sums(table.deaths), bands.sums(table.person_years)
    if not deaths.all():
        raise frames.fault(rows, f"nobody dies at {bands.labels[deaths.argmin()]}; mend qx")
    widths = np.diff(bands.starts)
    survivors = table.survivors[list(bands.starts[1:])]
    fractions = (years[:-1] / widths - survivors) / deaths[:-1]
    if nation is None:
        return fractions, np.ones(len(bands))

    nation = frames.named(nation, "nation", ["age", "population", "deaths"])
    rows, own = frames.in_age_order(_matching(nation, keys))
    if not (own.open and set(own.starts) >= set(bands.starts)):
        raise frames.fault(nation, f"its ages must add up to the bands {', '.join(bands.labels)}")
    cuts = [own.starts.index(age) for age in bands.starts]
    totals = {}
    for column in ("deaths", "population"):
        totals[column] = np.add.reduceat(frames.numbers(rows, column), cuts)
        frames.refuse(rows.iloc[cuts], totals[column] == 0, column, "it is 0; give the nation's")
    observed = totals["deaths"] / (totals["population"] * death_years)
    return fractions, observed / (deaths / years)
