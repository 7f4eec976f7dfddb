"""Derives the shipped plans' targets from official statistics and the paper's figures.

python -m inahsim.calibration.census ../shared rates/households/plans
"""

import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any, Final

import pandas as pd

from inahsim.builder import census
from inahsim.codes import OLD_AGE, SEXES
from inahsim.files import age_bounds

Row = dict[str, Any]

COLUMNS: Final = (
    *("table", "year", "sex", "age", "item", "without", "since"),
    *("value", "tolerance", "source"),
)
_CENSUS_YEARS: Final = 5
_SERIES_YEARS: Final = 15
# Tolerances, all assumed: in millions for totals, and otherwise in points.
_TOTAL: Final = 0.15
_TYPE: Final = 0.2
_SURVEY: Final = 0.7
_BY_AGE: Final = 1.0
_MARITAL: Final = 1.5
# Over this age the share who live alone or with parents also moves as fewer have married.
_YOUNG: Final = 40
# Later, marital status also shows that the married live longer, which the model leaves out.
_MARRYING: Final = range(20, 60)
SURVEY_ITEMS: Final = {
    "with_married_child": "couple_with_married_child+single_with_married_child",
    "with_unmarried_child": "couple_with_unmarried_child+single_with_unmarried_child",
}


def papers_households(published: Path) -> Iterator[Row]:
    paper = pd.read_csv(published / "fukawa2013_population.csv").set_index("year")
    yield {
        **{"table": "population", "year": 2020, "item": "households_m"},
        **{"value": paper.loc[2020, "households_m"], "tolerance": 0.02},
        "source": "published: Fukawa (2013)",
    }


def no_jump() -> Iterator[Row]:
    """No change by age in the first five years."""
    for item in ("alone", "with_parent"):
        for sex in SEXES:
            for age in range(15, OLD_AGE, 5):
                yield {
                    **{"table": "living_alone", "year": 2015, "since": 2010, "item": item},
                    **{"sex": sex, "age": f"{age}-{age + 4}", "value": 0.0},
                    "tolerance": _BY_AGE if age < _YOUNG else 2 * _BY_AGE,
                    "source": "assumed: no jump",
                }


def _observed(official: Path, year: int) -> Iterator[Row]:
    """One census year's figures, as cells of the result tables."""
    yield {
        **{"table": "population", "item": "households_m", "tolerance": _TOTAL},
        "value": census.households(official, year) / 1e6,
        "source": f"published: {year} census",
    }
    for group, sex, age, item, percent, _, source in (
        *census.household_types(official, year),
        *census.living_arrangements(official, year),
        *census.everyone_alone(official, year),
        *census.marital(official, year, "never_married"),
        *census.marital(official, year, "married"),
    ):
        row = {"item": SURVEY_ITEMS.get(item, item), "value": percent, "source": source}
        if group == "household":
            yield row | {"table": "households", "tolerance": _TYPE}
        elif group == "living_private":
            survey = {"without": "institution", "tolerance": _SURVEY}
            yield row | {"table": "living_arrangements", **survey}
        elif group == "living":
            yield row | {"table": "living_alone", "sex": sex, "age": age, "tolerance": _BY_AGE}
        elif age_bounds(age)[0] in _MARRYING:
            yield row | {"table": "marital_status", "sex": sex, "age": age, "tolerance": _MARITAL}


def series(official: Path, last: int) -> Iterator[Row]:
    """The changes over four censuses. Unlike levels, they do not depend much on definitions."""
    first = last - _SERIES_YEARS
    base = {_cell(row): row["value"] for row in _observed(official, first)}
    for year in range(first + _CENSUS_YEARS, last + 1, _CENSUS_YEARS):
        for row in _observed(official, year):
            change = round(row["value"] - base[_cell(row)], 2) + 0.0
            yield row | {"year": year, "since": first, "value": change}


def people() -> Iterator[Row]:
    for year in (2010, 2015, 2020):
        yield {
            **{"table": "population", "year": year, "item": "population_m"},
            **{"value": census.PEOPLE[year] / 1e6, "tolerance": _TOTAL},
            "source": f"published: {year} census",
        }


def _cell(row: Row) -> tuple[object, ...]:
    return tuple(row.get(key) for key in ("table", "sex", "age", "item"))


def tables(shared: Path) -> dict[str, pd.DataFrame]:
    """Each shipped table of targets, by its plan's name."""
    rows = {
        "fukawa-2012-shape": no_jump(),
        "fukawa-2012": papers_households(shared / "published"),
        "backtest-2010": series(shared / "official", 2010),
        "japan-2020": [*series(shared / "official", 2020), *people()],
    }
    return {
        name: pd.DataFrame(list(each), columns=list(COLUMNS)).astype({"since": "Int64"})
        for name, each in rows.items()
    }


if __name__ == "__main__":
    for name, table in tables(Path(sys.argv[1])).items():
        table.to_csv(Path(sys.argv[2]) / f"{name}.csv", index=False, lineterminator="\n")
