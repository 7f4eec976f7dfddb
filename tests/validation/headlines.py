"""The shipped headline figures, derived from the full official tables.

To renew them: python -m tests.validation.headlines ../shared/official
"""

import sys
from pathlib import Path

import pandas as pd

from inahsim.calibration.present.known import Known
from inahsim.codes import MARITAL_STATUSES
from inahsim.validation.reference import FOLDER

TYPES = {
    "one_person": "one_person",
    "couple_only": "couple_only",
    "couple_with_children": "couple_and_children",
    "lone_parent": "single_parent",
    "other": "other",
}
CENSUS = "Statistics Bureau of Japan, Population Census"


def households(official, source, first_year):
    table = pd.read_csv(official / "households_by_type.csv", index_col="year")
    table = table[(table["source"] == source) & (table.index >= first_year)]
    shares = 100 * table[list(TYPES)].div(table["total"], axis=0).rename(columns=TYPES)
    shares.insert(0, "households_m", table["total"] / 1e6)
    return shares.round(2)


def living_arrangements(official):
    table = pd.read_csv(official / "living_arrangements_65_thousands.csv", index_col="year")
    table = table.loc[[2019, 2021]]
    table["other"] = table["with_other_relatives"] + table["with_non_relatives"]
    kinds = ["alone", "couple_only", "with_married_child", "with_unmarried_child", "other"]
    return (100 * table[kinds].div(table["total"], axis=0)).round(2)


def marital_status(official):
    table = pd.read_csv(official / "census_marital_status.csv")
    table = table.query("age != 'total' and year >= 2005 and (version == 'imputed' or year < 2015)")
    table = table.set_index(["year", "sex", "age"])
    known = table["total"] - table["status_unknown"]
    return (100 * table[list(MARITAL_STATUSES)].div(known, axis=0)).round(1)


def registered(official):
    events = ["births", "deaths", "marriages", "divorces"]
    return (Known(official.parent, 2025).registered().loc[2021:, events] / 1000).round(1)


def age_shares(official):
    table = pd.read_csv(official / "census_population.csv").query("year == 2010")
    first = (table["age"].astype(str).str.rstrip("+").astype(int) // 5 * 5).clip(upper=100)
    table["age"] = [f"{age}-{age + 4}" if age < 100 else "100+" for age in first]
    people = table.groupby(["year", "sex", "age"], sort=False)["population"].sum()
    return (100 * people / people.sum()).round(3).to_frame("percent")


def projected_population(official):
    table = pd.read_csv(official / "ipss_projection_key_figures.csv").query("edition == 2023")
    table = table.pivot(index="year", columns="measure", values="value")
    columns = {
        "population_m": table["population_thousand"] / 1000,
        "pct_65": table["percent_65plus"],
    }
    return pd.DataFrame(columns).round(2)


def derive(official):
    """The text of each file, by name."""
    tables = {
        "census_households.csv": (
            f"{CENSUS}. Private households in millions, and percent by type.\n"
            "# `other` includes three generations; up to 0.3% are of unknown type.",
            households(official, "census", 2005),
        ),
        "census_marital_status.csv": (
            f"{CENSUS}. Percent of those whose status is known or, from 2015, imputed.",
            marital_status(official),
        ),
        "registered_events.csv": (
            "MHLW, Vital Statistics. Thousands in the calendar year; Japanese nationals.",
            registered(official),
        ),
        "census_ages.csv": (
            f"{CENSUS}. Percent of all those whose age is known.",
            age_shares(official),
        ),
        "survey_living_arrangements.csv": (
            "MHLW, Comprehensive Survey of Living Conditions (IPSS table 7-16).\n"
            "# Percent of people aged 65 and over, outside institutions.",
            living_arrangements(official),
        ),
        "ipss_2023_population.csv": (
            "IPSS, population projection of 2023, medium variant. 2020 is the census.",
            projected_population(official),
        ),
        "ipss_2024_households.csv": (
            "IPSS, household projection of 2024. Private households in millions, and percent by "
            "type.\n# `other` includes three generations.",
            households(official, "ipss_2024_projection", 2025),
        ),
    }
    return {
        name: f"# Derived from published figures: {source}\n" + table.to_csv(lineterminator="\n")
        for name, (source, table) in tables.items()
    }


if __name__ == "__main__":
    for name, text in derive(Path(sys.argv[1])).items():
        (FOLDER / "official" / name).write_text(text, encoding="utf-8")
