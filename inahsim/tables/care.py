"""The need for care among the old."""

from inahsim.codes import ARRANGEMENTS
from inahsim.tables.cube import Cube, make_cube
from inahsim.tables.groups import (
    ALL,
    LEVELS,
    OLD_AGES,
    Numbers,
    by_sex_and_age,
    sex_and_age,
    shares,
    with_total,
)
from inahsim.tables.tally import Tally


def care_levels(tally: Tally) -> Cube:
    items = _levels(tally, tally.old.sum(axis=3))
    return make_cube(tally.layout.table_years, sex_and_age(OLD_AGES), items)


def care_by_arrangement(tally: Tally) -> Cube:
    of_all_sexes_and_ages = tally.old[:, 0, 0]
    items = _levels(tally, with_total(of_all_sexes_and_ages, axis=1))
    return make_cube(tally.layout.table_years, {"arrangement": (ALL, *ARRANGEMENTS)}, items)


def care_states(tally: Tally) -> Cube:
    people = by_sex_and_age(tally.counts["care"][tally.table_rows], OLD_AGES)
    items = shares(tally.layout.care_states.names, people)
    return make_cube(tally.layout.table_years, sex_and_age(OLD_AGES), items)


def _levels(tally: Tally, people: Numbers) -> dict[str, Numbers]:
    return {**shares(LEVELS, people), "thousands": people.sum(axis=-1) * tally.thousand_people}
