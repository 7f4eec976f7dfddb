import numpy as np
import pytest
from pytest import approx

from inahsim import codes
from inahsim.codes import FEMALE, MALE
from inahsim.tables import tabulate
from tests.tables.counts import add_people, empty_counts, layout_of, row


@pytest.fixture(scope="module")
def tables():
    """100 old people and 100 younger ones, each record standing for 2,000."""
    layout = layout_of(people=400_000)
    counts = empty_counts(layout)
    add_people(counts, 0, MALE, 14, 40, arrangement=codes.WITH_OTHERS)
    add_people(counts, 0, MALE, 64, 45, arrangement=codes.WITH_OTHERS)
    add_people(counts, 0, MALE, 60, 15, arrangement=codes.ALONE)
    counts["with_parent"][0, MALE, [14, 64]] = [40, 6]
    add_people(counts, 0, MALE, 65, 30, arrangement=codes.ALONE)
    add_people(counts, 0, MALE, 69, 10, arrangement=codes.ALONE, level=1)
    add_people(counts, 0, MALE, 70, 10, arrangement=codes.COUPLE_WITH_MARRIED_CHILD)
    add_people(counts, 0, FEMALE, 70, 20, arrangement=codes.SINGLE_WITH_MARRIED_CHILD, level=2)
    add_people(counts, 0, FEMALE, 94, 7, arrangement=codes.COUPLE_WITH_UNMARRIED_CHILD)
    add_people(counts, 0, FEMALE, 95, 8, arrangement=codes.SINGLE_WITH_UNMARRIED_CHILD)
    add_people(counts, 0, FEMALE, 110, 15, arrangement=codes.IN_INSTITUTION, level=3)
    return tabulate(counts, layout)


def test_living_arrangements(tables):
    table = tables["living_arrangements"]
    assert table.pick(year=2010, sex="all", age="all") == approx([40, 0, 10, 20, 7, 8, 0, 15, 200])
    assert table.pick(year=2010, sex="male", age="65-69") == approx([100, *[0] * 7, 80])
    assert table.pick(year=2010, sex="female", age="95+", item="thousands") == approx(46)


def test_an_empty_group_has_no_shares(tables):
    *shares, thousands = tables["living_arrangements"].pick(year=2010, sex="male", age="95+")
    assert np.isnan(shares).all()
    assert thousands == 0


def test_living_with_child(tables):
    assert row(tables["living_with_child"], year=2010, sex="female", age="all") == approx(
        {"with_child": 70, "with_married_child": 40, "with_unmarried_child": 30}
    )


def test_living_alone(tables):
    table = tables["living_alone"]
    assert row(table, year=2010, sex="male", age="60-64") == {"alone": 25, "with_parent": 10}
    assert table.pick(year=2010, sex="all", age="all") == approx([55 / 1.6, 6 / 1.6])


def test_care_levels_and_states(tables):
    everyone = {"year": 2010, "sex": "all", "age": "all"}
    assert tables["care_levels"].pick(**everyone) == approx([55, 10, 20, 15, 200])
    assert row(tables["care_states"], **everyone) == {"0": 55, "1": 10, "2": 20, "3": 15}


def test_care_by_arrangement(tables):
    table = tables["care_by_arrangement"]
    assert table.pick(year=2010, arrangement="alone") == approx([75, 25, 0, 0, 80])
    assert table.pick(year=2010, arrangement="all") == approx([55, 10, 20, 15, 200])


def test_summary(tables):
    summary = row(tables["summary"], year=2010)
    expected = {
        "pct_65": 50,
        "pct_65_with_child": 45,
        "pct_65_institution": 15,
        "pct_65_level_3": 15,
        "population_m": 0.4,
        "pct_75": 15,
        "pct_65_alone": 40,
    }
    assert {item: summary[item] for item in expected} == approx(expected)
