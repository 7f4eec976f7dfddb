"""People outside private households, and those who found no place in an institution."""

from inahsim.codes import IN_INSTITUTION, OLD_AGE, TURNED_AWAY
from inahsim.tables.cube import Cube, make_cube
from inahsim.tables.events import without_base_year
from inahsim.tables.groups import OLD_AGES, by_sex_and_age, named, percent, sex_and_age
from inahsim.tables.tally import Tally


def institutions(tally: Tally) -> Cube:
    everyone = tally.people[tally.table_rows].sum(axis=1)
    residents = tally.counts["living"][:, :, :, IN_INSTITUTION].sum(axis=(1, 3))
    younger, old = residents[:, :OLD_AGE].sum(axis=1), residents[:, OLD_AGE:].sum(axis=1)
    items = {
        "residents": (younger + old) * tally.thousand_people,
        "under_65": younger * tally.thousand_people,
        "aged_65": old * tally.thousand_people,
        "pct_of_all": percent(younger + old, everyone.sum(axis=1)),
        "pct_of_65": percent(old, everyone[:, OLD_AGE:].sum(axis=1)),
    }
    return make_cube(tally.layout.table_years, {}, items)


def unmet_need(tally: Tally) -> Cube:
    people = by_sex_and_age(tally.counts["turned_away"][tally.table_rows], OLD_AGES)
    items = named(TURNED_AWAY, people * tally.thousand_people)
    return without_base_year(make_cube(tally.layout.table_years, sex_and_age(OLD_AGES), items))
