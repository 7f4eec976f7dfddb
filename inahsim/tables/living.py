"""Who people live with."""

from inahsim.codes import (
    ALONE,
    ARRANGEMENTS,
    COUPLE_WITH_MARRIED_CHILD,
    COUPLE_WITH_UNMARRIED_CHILD,
    SINGLE_WITH_MARRIED_CHILD,
    SINGLE_WITH_UNMARRIED_CHILD,
)
from inahsim.tables.cube import Cube, make_cube
from inahsim.tables.groups import (
    AGES_FROM_15,
    OLD_AGES,
    by_sex_and_age,
    percent,
    sex_and_age,
    shares,
)
from inahsim.tables.tally import Tally


def living_arrangements(tally: Tally) -> Cube:
    people = tally.old.sum(axis=-1)
    items = {
        **shares(ARRANGEMENTS, people),
        "thousands": people.sum(axis=-1) * tally.thousand_people,
    }
    return make_cube(tally.layout.table_years, sex_and_age(OLD_AGES), items)


def living_with_child(tally: Tally) -> Cube:
    people = tally.old.sum(axis=-1)
    everyone = people.sum(axis=-1)
    married = people[..., COUPLE_WITH_MARRIED_CHILD] + people[..., SINGLE_WITH_MARRIED_CHILD]
    unmarried = people[..., COUPLE_WITH_UNMARRIED_CHILD] + people[..., SINGLE_WITH_UNMARRIED_CHILD]
    items = {
        "with_child": percent(married + unmarried, everyone),
        "with_married_child": percent(married, everyone),
        "with_unmarried_child": percent(unmarried, everyone),
    }
    return make_cube(tally.layout.table_years, sex_and_age(OLD_AGES), items)


def living_alone(tally: Tally) -> Cube:
    everyone = by_sex_and_age(tally.people[tally.table_rows], AGES_FROM_15)
    alone = by_sex_and_age(tally.counts["living"][:, :, :, ALONE], AGES_FROM_15).sum(axis=-1)
    with_parent = by_sex_and_age(tally.counts["with_parent"], AGES_FROM_15)
    items = {"alone": percent(alone, everyone), "with_parent": percent(with_parent, everyone)}
    return make_cube(tally.layout.table_years, sex_and_age(AGES_FROM_15), items)
