"""The inputs of Sullivan's method, checked and cut into areas and sexes."""

from dataclasses import dataclass, replace
from typing import Any, Final

import numpy as np
import pandas as pd

from inahsim.care.common import frames
from inahsim.care.common.bands import Bands, ages_of, in_age_order
from inahsim.care.common.frames import Floats
from inahsim.care.common.japan import japan_life_tables
from inahsim.care.common.mortality import implausible, nearest_year
from inahsim.care.common.states import IN_CARE
from inahsim.care.sullivan.standard import Standard, corrected, standard_of
from inahsim.errors import InputError

KEYS: Final = ("area", "year", "sex")
_DEFAULT_FRACTION: Final = 0.5
# Deaths beyond this multiple of the national ones, or its inverse, are suspect. Assumed.
_WIDEST_RATIO: Final = 1.7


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
    own_deaths: bool  # or else they are those that the life table gives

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
    death_years: float | None,
    nation_death_years: float | None = None,
) -> list[Area]:
    if nation is not None and life_table is None:
        raise InputError("the nation's deaths correct to a life table; give its life table as well")
    years = _death_years(data, death_years) or 1.0
    nation_years = None if nation is None else _death_years(nation, nation_death_years)
    data = frames.named(data, "data", ["age", "population"])
    if "deaths" not in data:
        if life_table is None or nation is not None:
            raise frames.fault(
                data,
                "no column deaths; add one, or take the national death rates with "
                "--life-table japan (and no --nation)",
            )
        frames.warn(
            f"{data.attrs['source']} has no deaths, so life expectancy is the life table's, and "
            "the intervals allow only for the share in care"
        )
    counted = _counted_in_care(data)
    areas = frames.each_area(data, KEYS, lambda keys, rows: _area(keys, rows, counted, years))

    standards: dict[object, Standard] = {}
    suspect = []
    for index, area in enumerate(areas):
        which = area.keys.get("year"), area.keys.get("sex"), area.bands
        if which not in standards:
            standard = _yardstick(life_table, area)
            if nation is not None:
                standard = corrected(standard, nation, area.keys, area.bands, nation_years, years)
            standards[which] = standard
        standard = standards[which]
        expected = area.exposure * standard.rates
        if life_table is not None:
            deaths = area.deaths if area.own_deaths else expected
            areas[index] = replace(
                area, deaths=deaths, fractions=standard.fractions, correction=standard.correction
            )
        if area.own_deaths and implausible(area.deaths.sum(), expected.sum(), _WIDEST_RATIO):
            suspect.append(f"{area.name} ({area.deaths.sum() / expected.sum():.1f} times)")
    if suspect:
        frames.warn(
            f"{frames.listing(suspect)}: the deaths are far from those of {years:g} year(s) in "
            f"{'Japan' if life_table is None else 'the life table'}; say how many years they "
            "cover with --death-years, and give them in the population's unit"
        )
    return areas


def _death_years(frame: pd.DataFrame, given: float | None) -> float | None:
    """As given, or as the header of a file's deaths says."""
    stated: float | None = frame.attrs.get("death_years")
    if given is None:
        return stated
    frames.positive(given, "the number of years of deaths")
    if stated not in (None, given):
        frames.warn(
            f"{frame.attrs['source']}: the header says that the deaths are of {stated:g} years, "
            f"but they were taken for {given:g} as asked"
        )
    return given


def _yardstick(life_table: pd.DataFrame | None, area: Area) -> Standard:
    if life_table is not None:
        return standard_of(life_table, area.keys, area.bands)
    year = pd.to_numeric(area.keys.get("year", np.nan), errors="coerce")
    japan = nearest_year(japan_life_tables(), int(year) if np.isfinite(year) else None)
    sex = area.keys.get("sex")
    return standard_of(japan, {"sex": sex} if sex in set(japan["sex"]) else {}, area.bands)


def _counted_in_care(data: pd.DataFrame) -> tuple[str, ...]:
    """The columns that sum to the people in care, or none if the data give their share."""
    graded = all(grade in data for grade in IN_CARE)
    if "in_care" in data and graded:
        counts = data[["in_care", *IN_CARE]].apply(pd.to_numeric, errors="coerce")
        if (np.abs(counts[list(IN_CARE)].sum(axis=1) / counts["in_care"] - 1) > 0.01).any():
            frames.warn(
                f"{data.attrs['source']}: in_care was used, though it is not the sum of 要介護 2-5"
            )
    if "in_care" in data:
        return ("in_care",)
    if "prevalence" in data:
        return ()
    if graded:
        return IN_CARE
    raise frames.fault(
        data,
        "no column in_care or prevalence, nor all of 要介護 2 to 5; add the people at those "
        "grades. 認定者数 and 認定率 count all seven: for years without any certification, name "
        "one as in --column in_care=認定者数",
    )


def _area(
    keys: dict[str, Any], group: pd.DataFrame, counted: tuple[str, ...], years: float
) -> Area:
    rows, bands = in_age_order(group)
    if not bands.open:
        frames.refuse(rows.iloc[-1:], [True], "age", "the last band, {}, must be open, as in 85+")
    population = frames.numbers(rows, "population")
    frames.refuse(rows, population == 0, "population", "nobody is this age; join it to the next")
    exposure = population * years
    deaths = frames.numbers(rows, "deaths") if "deaths" in rows else np.zeros(len(rows))
    frames.refuse(
        rows,
        deaths > 2 * exposure,
        "deaths",
        "{} is over twice the population; give both in people, and say how many years deaths cover",
    )
    base = "surveyed" if "surveyed" in rows else "population"
    surveyed = frames.numbers(rows, base) if "surveyed" in rows else population
    frames.refuse(rows, surveyed == 0, base, "nobody was asked; join it to the next band")
    if counted:
        prevalence = np.sum([frames.numbers(rows, column) for column in counted], axis=0) / surveyed
        who = "{} in care" if len(counted) == 1 else "those at 要介護 2-5"
        message = f"{who} are more than the column {base} holds; mend one of them"
        frames.refuse(rows, prevalence > 1, counted[0], message)
    else:
        prevalence = frames.numbers(rows, "prevalence", most=1)
    fractions = np.full(len(rows), _DEFAULT_FRACTION)
    if "ax" in rows:
        # The open band has no use for one, and is often left blank or given in years.
        closed = ~ages_of(rows)[2] & rows["ax"].notna().to_numpy()
        fractions[closed] = frames.numbers(rows[closed], "ax", most=1)
    uncorrected = fractions[:-1], np.ones(len(bands))
    return Area(keys, bands, exposure, deaths, prevalence, surveyed, *uncorrected, "deaths" in rows)
