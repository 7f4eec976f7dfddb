"""People by age, sex, marital status and users' own attributes."""

from typing import Final

from inahsim.codes import MARITAL_STATUSES, OLD_AGE
from inahsim.tables.cube import Cube, make_cube
from inahsim.tables.groups import (
    AGES_FROM_15,
    AGES_TO_100,
    LEVELS,
    by_sex_and_age,
    named,
    percent,
    sex_and_age,
    shares,
)
from inahsim.tables.tally import Tally

WORKING_AGE: Final = 15
LATE_OLD_AGE: Final = 75


def population(tally: Tally) -> Cube:
    by_age = tally.people.sum(axis=1)
    everyone = by_age.sum(axis=1)
    young = by_age[:, :WORKING_AGE].sum(axis=1)
    old = by_age[:, OLD_AGE:].sum(axis=1)
    late_old = by_age[:, LATE_OLD_AGE:].sum(axis=1)
    millions = tally.thousand_people / 1000
    households, with_old_member = tally.counts["households"].T * tally.thousand_households / 1000
    items = {
        "population_m": everyone * millions,
        "aged_65_m": old * millions,
        "aged_75_m": late_old * millions,
        "pct_0_14": percent(young, everyone),
        "pct_15_64": percent(everyone - young - old, everyone),
        "pct_65": percent(old, everyone),
        "pct_75": percent(late_old, everyone),
        "households_m": households,
        "households_with_65_m": with_old_member,
    }
    return make_cube(tally.layout.years, {}, items)


def pyramid(tally: Tally) -> Cube:
    statuses = by_sex_and_age(tally.counts["people"][tally.table_rows], AGES_TO_100)
    levels = by_sex_and_age(tally.levels, AGES_TO_100)
    items = {
        "total": statuses.sum(axis=-1) * tally.thousand_people,
        **named(MARITAL_STATUSES, statuses * tally.thousand_people),
        **named(LEVELS, levels * tally.thousand_people),
    }
    return make_cube(tally.layout.table_years, sex_and_age(AGES_TO_100), items)


def marital_status(tally: Tally) -> Cube:
    people = by_sex_and_age(tally.counts["people"][tally.table_rows], AGES_FROM_15)
    items = shares(MARITAL_STATUSES, people)
    return make_cube(tally.layout.table_years, sex_and_age(AGES_FROM_15), items)


def attribute(tally: Tally, name: str) -> Cube:
    people = by_sex_and_age(tally.counts[f"attribute/{name}"], AGES_TO_100)
    items = shares(tally.layout.attributes[name], people)
    return make_cube(tally.layout.table_years, sex_and_age(AGES_TO_100), items)
