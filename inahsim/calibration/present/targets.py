"""The targets of a census's recipe, and those of the two fits of its history."""

from collections.abc import Iterator
from typing import Any, Final

import pandas as pd

from inahsim.builder import census
from inahsim.calibration.census import COLUMNS, SURVEY_ITEMS
from inahsim.calibration.present.known import Known
from inahsim.codes import MARITAL_STATUSES
from inahsim.files import age_bounds

Row = dict[str, Any]

# All tolerances are assumed. They are in points, but for the mean size and for thousands.
_START_MARITAL: Final = 1.25
# The survey finds more old couples and fewer old people alone than the census, which counts.
_START_SURVEY: Final = 4.0
_START_ALONE: Final = 3.0
_START_OUTSIDE: Final = 0.1
_TYPE, _SIZE, _ALONE, _SURVEY, _MARITAL = 0.15, 0.005, 1.0, 0.4, 0.5
_OUTSIDE, _YOUNGER_OUTSIDE = 0.05, 30.0
_HEADS: Final = 60.0

# Those born up to September of this year are 40% fewer than the next cohort. A smooth split of a
# five-year group would hide that, and so mistime the baby boom's entry into each later age.
_BEFORE_BABY_BOOM: Final = 1946
# The first census whose households are classified as today.
_FIRST_CENSUS: Final = 1995
_SURVEY_YEARS: Final = 20
_MARITAL_YEARS: Final = 20
_REMARRYING: Final = range(25, 65)
# Before this census, people of unknown age were in no household of either kind.
_UNKNOWN_HOUSED: Final = 2010
# Assumed: the part of those in hospitals and social institutions in 2000 who were under 65.
_YOUNGER_PATIENTS: Final = 0.3
_COUPLES: Final = {"couple_only": "couple_only", "couple_and_children": "couple_with_children"}
_DURATIONS: Final = {
    **{f"d_{years}": f"years_{years}" for years in range(5)},
    **{f"d_{first}-{first + 4}": f"years_{first}_{first + 4}" for first in (5, 10, 15)},
    "d_20+": "years_20_24+years_25_29+years_30_34+years_35_plus",
}


def start(known: Known, year: int) -> pd.DataFrame:
    """What step 3 corrects the population to."""
    official, source = known.official, f"published: {year} census"
    rows = [
        *census.ages(official, year, year - _BEFORE_BABY_BOOM),
        *census.household_types(official, year),
        *census.living_arrangements(official, year, _START_SURVEY),
        ("living", "all", "all", "institution", _outside(known, year), _START_OUTSIDE, source),
        *((*row[:5], _START_ALONE, row[6]) for row in census.everyone_alone(official, year)),
        *(
            (*row[:5], _START_MARITAL, row[6])
            for status in MARITAL_STATUSES
            for row in census.marital(official, year, status)
        ),
    ]
    return pd.DataFrame(rows, columns=list(census.COLUMNS))


def couples(known: Known, year: int) -> pd.DataFrame:
    """The divorced of working age at the last five censuses."""
    rows = [
        _row("marital_status", then, item, percent, _MARITAL, source, sex=sex, age=age)
        for then in known.censuses(year - _MARITAL_YEARS)
        for _, sex, age, item, percent, _, source in census.marital(
            known.official, then, "divorced"
        )
        if age_bounds(age)[0] in _REMARRYING
    ]
    return _frame(rows)


def households(known: Known, year: int) -> pd.DataFrame:
    rows = [row for then in known.censuses(_FIRST_CENSUS) for row in _census(known, then)]
    return _frame(
        [*rows, *_surveys(known, year), *_couples_by_age(known), _younger_outside(known, year)]
    )


def divorces_by_duration(known: Known) -> pd.DataFrame:
    """Percent of the divorces of known duration, by year."""
    rows = known.table("national/divorces_by_duration").set_index("year")
    longest = rows[["d_20-24", "d_25-29", "d_30-34", "d_35+"]].sum(axis=1)
    counts = rows.assign(**{"d_20+": rows["d_20+"].fillna(longest)})[list(_DURATIONS)]
    return (100 * counts.div(counts.sum(axis=1), axis=0)).rename(columns=_DURATIONS)


def _census(known: Known, year: int) -> Iterator[Row]:
    """Assumed: people in no household live alone. That keeps the series on one definition."""
    unhoused, official = _unhoused(known, year), known.official
    source = f"published: {year} census" + "; people in no household added" * (unhoused > 0)
    households = census.households(official, year)
    size = (households * _mean_size(known, year) + unhoused) / (households + unhoused)
    yield _row("households", year, "mean_size", round(size, 3), _SIZE, source)
    yield _row("institutions", year, "pct_of_all", _outside(known, year), _OUTSIDE, source)
    for *_, item, percent, _, _ in census.household_types(official, year, unhoused):
        yield _row("households", year, item, percent, _TYPE, source)
    for _, sex, age, item, percent, *_ in census.everyone_alone(official, year, unhoused):
        yield _row("living_alone", year, item, percent, _ALONE, source, sex=sex, age=age)


def _surveys(known: Known, year: int) -> Iterator[Row]:
    for then in known.censuses(year - _SURVEY_YEARS):
        for *_, item, percent, _, source in census.living_arrangements(known.official, then):
            cell = "living_arrangements", then, SURVEY_ITEMS.get(item, item)
            yield _row(*cell, percent, _SURVEY, source, without="institution")


def _couples_by_age(known: Known) -> Iterator[Row]:
    """In these two types the census's head is the model's, the husband."""
    rows = known.table("national/households_by_head_age_type_2000_thousands")
    rows = rows[(rows["head_sex"] == "both") & rows["head_age"].between("20", "99")]
    for row in rows.to_dict("records"):
        source, age = f"published: {row['year']} census", row["head_age"]
        for item, column in _COUPLES.items():
            yield _row("household_heads", row["year"], item, row[column], _HEADS, source, age=age)


def _mean_size(known: Known, year: int) -> float:
    return float(known.table("official/households_by_type").set_index("year")["mean_size"][year])


def _unhoused(known: Known, year: int) -> float:
    of_known_age = census.people(known.official, year).to_numpy().sum()
    return float(census.PEOPLE[year] - of_known_age) if year < _UNKNOWN_HOUSED else 0.0


def _outside(known: Known, year: int) -> float:
    """The percentage of people who live in institutions, dormitories and the like."""
    members = census.households(known.official, year) * _mean_size(known, year)
    return round(100 - 100 * (members + _unhoused(known, year)) / census.PEOPLE[year], 2)


def _younger_outside(known: Known, year: int) -> Row:
    """As in 2000, the only census here by kind of place, in step with the ages from 18 to 64."""
    rows = known.table("national/institutional_population")
    kinds = rows[rows["year"] == 2000].set_index("kind")["persons"]
    patients = kinds["hospital"] + kinds["social_institution"]
    younger = kinds["total"] - (1 - _YOUNGER_PATIENTS) * patients
    then, now = (census.people(known.official, y).loc[18:64].to_numpy().sum() for y in (2000, year))
    source = "assumed: from the kinds of place in the 2000 census"
    thousands = round(younger * now / then / 1000)
    return _row("institutions", year, "under_65", thousands, _YOUNGER_OUTSIDE, source)


def _row(
    table: str, year: Any, item: Any, value: float, tolerance: float, source: str, **more: str
) -> Row:
    cell = {"table": table, "year": year, "item": item, **more}
    return cell | {"value": value, "tolerance": tolerance, "source": source}


def _frame(rows: list[Row]) -> pd.DataFrame:
    return pd.DataFrame(rows, columns=[name for name in COLUMNS if name != "since"])
