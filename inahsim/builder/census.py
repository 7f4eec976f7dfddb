"""Derives the shipped tables of targets from official statistics and the paper's figures.

python -m inahsim.builder.census ../shared initpop
"""

import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Final

import pandas as pd

from inahsim import codes
from inahsim.files.ages import age_label

_COLUMNS: Final = ("group", "sex", "age", "item", "percent", "tolerance", "source")
Row = tuple[str, str, str, str, float, float | None, str]

_PAPER: Final = "published: Fukawa (2013)"
# Living alone by age only guides where corrections fall: the census leaves out those of unknown
# age, and the totals by type of household come first.
_ALONE_TOLERANCE: Final = 6.0


def ages(official: Path, year: int) -> Iterator[Row]:
    people = pd.read_csv(official / "census_population.csv", dtype={"age": str})
    people = people[people["year"] == year]
    first = (people["age"].str.rstrip("+").astype(int) // 5 * 5).clip(upper=100)
    shares = 100 * people.groupby(["sex", first])["population"].sum() / people["population"].sum()
    for sex in codes.SEXES:
        for age, share in shares[sex].items():
            label = age_label(age, age + 4 if age < 100 else None)
            yield "age", sex, label, "people", round(share, 3), None, f"published: {year} census"


def never_married(official: Path, year: int) -> Iterator[Row]:
    table = pd.read_csv(official / "census_marital_status.csv")
    table = table[(table["year"] == year) & (table["age"] != "total")]
    version = "imputed" if (table["version"] == "imputed").any() else "raw"
    for row in table[table["version"] == version].to_dict("records"):
        share = round(100 * row["never_married"] / (row["total"] - row["status_unknown"]), 1)
        source = f"published: {year} census"
        yield "marital", row["sex"], row["age"], "never_married", share, None, source


def living_alone(official: Path, year: int) -> Iterator[Row]:
    table = pd.read_csv(official / "living_alone.csv")
    for row in table[table["year"] == year].to_dict("records"):
        share, source = round(row["derived_percent_alone"], 1), f"published: {year} census"
        yield "living", row["sex"], row["age"], "alone", share, _ALONE_TOLERANCE, source


def paper(published: Path, column: str) -> Iterator[Row]:
    """A column of the paper's table. The observed one leaves out institutions, as its survey does."""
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


def tables(shared: Path) -> dict[str, pd.DataFrame]:
    """Each shipped table of targets, by its recipe's name."""
    official, published = shared / "official", shared / "published"
    by_age = [*never_married(official, 2010), *living_alone(official, 2010)]
    rows = {
        "fukawa-2010": [*ages(official, 2010), *paper(published, "step_3"), *care_2010(), *by_age],
    }
    return {name: pd.DataFrame(each, columns=list(_COLUMNS)) for name, each in rows.items()}


if __name__ == "__main__":
    for name, table in tables(Path(sys.argv[1])).items():
        table.to_csv(Path(sys.argv[2]) / f"{name}.csv", index=False, lineterminator="\n")
