import numpy as np
import pytest

from inahsim.codes import FEMALE, IN_INSTITUTION, MALE, UNKNOWN_DURATION
from inahsim.tables import tabulate
from tests.tables.counts import add_people, empty_counts, layout_of, row

LAYOUT = layout_of()  # of a million people


@pytest.fixture
def counts():
    counts = empty_counts(LAYOUT)
    for year in range(2):
        add_people(counts, year, MALE, 40, 690)
        add_people(counts, year, MALE, 20, 10, arrangement=IN_INSTITUTION)
        add_people(counts, year, FEMALE, 70, 270)
        add_people(counts, year, FEMALE, 90, 30, arrangement=IN_INSTITUTION, level=3)
    return counts


def test_residents_are_counted_at_all_ages(counts):
    found = row(tabulate(counts, LAYOUT)["institutions"], year=2011)
    expected = {"residents": 40, "under_65": 10, "aged_65": 30, "pct_of_all": 4, "pct_of_65": 10}
    assert found == pytest.approx(expected)


def test_unmet_need_is_unknown_in_the_base_year(counts):
    counts["turned_away"][1, FEMALE, 92] = 5, 2
    table = tabulate(counts, LAYOUT)["unmet_need"]
    assert row(table, year=2011, sex="all", age="90-94") == {"in_need": 5, "other_applicants": 2}
    assert np.isnan(table.pick(year=2010)).all()


def test_durations_are_completed_years_among_the_known(counts):
    counts["divorce_durations"][1, [0, 1, 5, 40, UNKNOWN_DURATION]] = 10, 20, 40, 30, 25
    found = row(tabulate(counts, LAYOUT)["divorces_by_duration"], year=2011)
    expected = {"years_0": 20, "years_1": 10, "years_4": 20, "years_5_9": 20, "years_35_plus": 30}
    assert {k: v for k, v in found.items() if v} == expected | {"duration_unknown": 20}


def test_older_counts_give_the_tables_that_they_can(counts):
    whole = set(tabulate(counts, LAYOUT))
    del counts["turned_away"], counts["divorce_durations"]
    assert whole - set(tabulate(counts, LAYOUT)) == {"unmet_need", "divorces_by_duration"}
