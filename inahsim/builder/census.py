"""Derives the shipped tables of targets from official statistics and the paper's figures.

python -m inahsim.builder.census ../shared initpop
"""

import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any, Final

import pandas as pd

from inahsim import codes
from inahsim.files.ages import age_bounds, age_label

COLUMNS: Final = ("group", "sex", "age", "item", "percent", "tolerance", "source")
Row = tuple[str, str, str, str, float, float | None, str]

# Published (census), with the people of unknown age.
PEOPLE: Final = {
    **{1990: 123_611_000, 1995: 125_570_000, 2000: 126_926_000, 2005: 127_768_000},
    **{2010: 128_057_000, 2015: 127_095_000, 2020: 126_146_000},
}
_IMPUTED_FROM: Final = 15
_PAPER: Final = "published: Fukawa (2013)"
# With those of unknown age added, the shares by age agree with the total.
_EVERYONE_ALONE_TOLERANCE: Final = 3.0
# The married outlive others, which the model leaves out. So its old are less often married, and
# the census is only a guide, up to this age.
_MARRIED_BELOW: Final = 75
_MARRIED_TOLERANCE: Final = 8.0
# The later surveys find more old couples and fewer old people alone than the census, which counts.
_SURVEY_TOLERANCES: Final = {2005: 4.0, 2020: 4.0}
_CENSUS_TYPES: Final = {
    "one_person": "one_person",
    "couple_only": "couple_only",
    "couple_and_children": "couple_with_children",
    "single_parent": "lone_parent",
}


def _imputed(official: Path, year: int) -> "pd.Series[int]":
    """People by sex and age from 15, with the census's own imputation of unknown ages, if any."""
    table = pd.read_csv(official / "census_marital_status.csv")
    table = table[(table["year"] == year) & (table["version"] == "imputed")]
    return table[table["age"] != "total"].set_index(["sex", "age"])["total"]


def people(official: Path, year: int) -> pd.DataFrame:
    """Single ages by sex: those of known age, or everyone where the census imputes ages."""
    table = pd.read_csv(official / "census_population.csv", dtype={"age": str})
    table = table[table["year"] == year]
    sexes, age = table["sex"], table["age"].str.rstrip("+").astype(int)
    counts = table["population"].astype(float)
    if len(imputed := _imputed(official, year)):
        young = age < _IMPUTED_FROM
        counts[young] *= (PEOPLE[year] - imputed.sum()) / counts[young].sum()
        for (sex, band), total in zip(imputed.index, imputed, strict=True):
            first, last = age_bounds(band)
            within = (sexes == sex) & age.between(first, last or codes.AGE_LIMIT)
            counts[within] *= total / counts[within].sum()
    return counts.groupby([age, sexes]).sum().unstack(fill_value=0)


def ages(official: Path, year: int, also_from: int = 0) -> Iterator[Row]:
    """Shares by five-year group. `also_from` is a further age at which a group begins."""
    counts, firsts = people(official, year), sorted({*range(0, 101, 5), also_from})
    lasts = [*(first - 1 for first in firsts[1:]), None]
    for sex in codes.SEXES:
        for first, last in zip(firsts, lasts, strict=True):
            share = round(100 * counts[sex].loc[first:last].sum() / counts.to_numpy().sum(), 3)
            yield (
                "age",
                sex,
                age_label(first, last),
                "people",
                share,
                None,
                f"published: {year} census",
            )


def marital(official: Path, year: int, status: str) -> Iterator[Row]:
    table = pd.read_csv(official / "census_marital_status.csv")
    table = table[(table["year"] == year) & (table["age"] != "total")]
    version = "imputed" if (table["version"] == "imputed").any() else "raw"
    for row in table[table["version"] == version].to_dict("records"):
        share = round(100 * row[status] / (row["total"] - row["status_unknown"]), 1)
        source = f"published: {year} census"
        yield "marital", row["sex"], row["age"], status, share, None, source


def married(official: Path, year: int) -> Iterator[Row]:
    for group, sex, age, item, share, _, source in marital(official, year, "married"):
        if int(age[:2]) < _MARRIED_BELOW:
            yield group, sex, age, item, share, _MARRIED_TOLERANCE, source


def everyone_alone(official: Path, year: int, more: float = 0) -> Iterator[Row]:
    """Living alone by age, with the one-person households of unknown age shared out.

    Without them the shares add up to too few households. They follow the census's imputation of
    ages where there is one, and else the known one-person households. `more` are added to them.
    """
    table = pd.read_csv(official / "living_alone.csv")
    table = table[table["year"] == year]
    alone, known = table["one_person_households"], table["census_population_raw"]
    unknown = _households(official, year)["one_person"] - alone.sum() + more
    if len(imputed := _imputed(official, year)):
        everyone = table.join(imputed, on=["sex", "age"])["total"]
        weights = everyone - known
    else:
        # The few of unknown age who live with others are left out.
        everyone, weights = known * (1 + unknown / people(official, year).to_numpy().sum()), alone
    shares = 100 * (alone + unknown * weights / weights.sum()) / everyone
    source = f"published: {year} census; unknown ages shared out"
    for sex, age, share in zip(table["sex"], table["age"], shares, strict=True):
        yield "living", sex, age, "alone", round(share, 1), _EVERYONE_ALONE_TOLERANCE, source


def _households(official: Path, year: int) -> dict[Any, Any]:
    table = pd.read_csv(official / "households_by_type.csv")
    return table[(table["year"] == year) & (table["source"] == "census")].to_dict("records")[0]


def households(official: Path, year: int) -> int:
    return int(_households(official, year)["total"])


def household_types(official: Path, year: int, more_alone: float = 0) -> Iterator[Row]:
    """The census does not tell three generations from other households, so both are left free."""
    row, source = _households(official, year), f"published: {year} census"
    row |= {name: row[name] + more_alone for name in ("total", "one_person")}
    for item, column in _CENSUS_TYPES.items():
        share = round(100 * row[column] / row["total"], 2)
        yield "household", "all", "all", item, share, None, source


def living_arrangements(official: Path, year: int, tolerance: float | None = None) -> Iterator[Row]:
    """Of the survey in that year, or else the mean of those in the years before and after."""
    table = pd.read_csv(official / "living_arrangements_65_thousands.csv").set_index("year")
    years = [year] if year in table.index else [year - 1, year + 1]
    source = f"published: survey of living conditions {' and '.join(map(str, years))}"
    for item in ("alone", "couple_only", "with_married_child", "with_unmarried_child"):
        share = 100 * (table[item] / table["total"])[years].mean()
        yield "living_private", "all", "65+", item, round(share, 1), tolerance, source


def paper(published: Path, column: str) -> Iterator[Row]:
    """A column of the paper's table. The observed one leaves out institutions, as surveys do."""
    table = pd.read_csv(published / "fukawa2013_initial_population_percent.csv").dropna(
        subset=column
    )
    living = "living" if "institution" in set(table["item"]) else "living_private"
    for row in table.to_dict("records"):
        group, age = {"household": ("household", "all"), "living_65": (living, "65+")}.get(
            row["group"], ("age", row["item"])
        )
        if group != "age":
            yield group, "all", age, row["item"], row[column], None, f"{_PAPER} {column}"


def care_2010() -> Iterator[Row]:
    for item, share in (("level_2", 8.7), ("level_3", 3.5)):
        yield "care", "all", "65+", item, share, None, f"{_PAPER} observed_2010"


def observed(official: Path, year: int) -> Iterator[Row]:
    yield from ages(official, year)
    yield from household_types(official, year)
    yield from living_arrangements(official, year, _SURVEY_TOLERANCES.get(year))
    yield from marital(official, year, "never_married")
    yield from married(official, year)
    yield from everyone_alone(official, year)


def tables(shared: Path) -> dict[str, pd.DataFrame]:
    """Each shipped table of targets, by its recipe's name."""
    official, published = shared / "official", shared / "published"
    by_age = [*marital(official, 2010, "never_married"), *married(official, 2010)]
    rows = {
        "fukawa-2010": [*ages(official, 2010), *paper(published, "step_3"), *care_2010(), *by_age],
        **{f"japan-{year}": list(observed(official, year)) for year in (1995, 2005, 2020)},
        "japan-2010": [
            *ages(official, 2010),
            *paper(published, "observed_2010"),
            *care_2010(),
            *marital(official, 2010, "never_married"),
            *married(official, 2010),
            *everyone_alone(official, 2010),
        ],
    }
    return {name: pd.DataFrame(each, columns=list(COLUMNS)) for name, each in rows.items()}


if __name__ == "__main__":
    for name, table in tables(Path(sys.argv[1])).items():
        table.to_csv(Path(sys.argv[2]) / f"{name}.csv", index=False, lineterminator="\n")
