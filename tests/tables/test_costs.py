from dataclasses import replace

import numpy as np
from pytest import approx

from inahsim.codes import AGE_SLOTS, FEMALE, MALE
from inahsim.tables import tabulate
from inahsim.tables.layout import CostBasis
from tests.tables.counts import add_people, empty_counts, layout_of, row

AGES = np.arange(AGE_SLOTS)
BASIS = CostBasis(
    medical=tuple(1.0 + (AGES >= 40) + 2 * (AGES >= 80)),
    care=tuple(1.0 * (AGES >= 65) + 2 * (AGES >= 80)),
    medical_total=15,
    medical_65=12,
    care_total=9,
    care_65=8,
)
# Year's row, age, level, people.
PEOPLE = [
    *[(0, 39, 0, 100), (0, 40, 0, 100)],
    *[(0, 65, 0, 91), (0, 65, 2, 6), (0, 69, 3, 3), (0, 80, 1, 80), (0, 80, 3, 20)],
    *[(1, 39, 0, 50), (1, 64, 0, 50)],
    *[(1, 66, 1, 70), (1, 66, 2, 30), (1, 84, 0, 150), (1, 84, 3, 50)],
]


def costs_of(people=PEOPLE, basis=BASIS):
    layout = layout_of(costs=basis)
    counts = empty_counts(layout)
    for year, age, level, number in people:
        add_people(counts, year, FEMALE if level else MALE, age, number, level=level)
    return tabulate(counts, layout)["costs"]


def test_costs_meet_the_base_year_and_follow_ages_and_levels():
    table = costs_of()
    assert table.pick(year=2010) == approx([15, 9, 9])
    # Care starts at 2 for ages 65-69 and 6 for 80-84, where need goes from 5 to 10 and 20 to 50.
    assert row(table, year=2011) == approx(
        {
            "medical": 3 * 150 / 300 + 12 * 1000 / 600,
            "care_by_age": 0.5 + 8 * 700 / 400,
            "care_by_level": 0.5 + 2 * 10 / 5 + 6 * 50 / 20,
        }
    )


def test_a_band_that_starts_with_nobody_in_care_takes_the_mean_price():
    table = costs_of([*PEOPLE, (0, 90, 0, 7), (1, 100, 3, 5)])
    assert table.pick(item="care_by_level") == approx([9, 19.5 + 5 * 8 / 25])


def test_a_cost_without_a_total_is_undefined():
    table = costs_of(basis=replace(BASIS, care_total=None, care_65=None))
    assert table.pick(year=2010) == approx([15, np.nan, np.nan], nan_ok=True)


def test_a_part_that_costs_nothing_needs_no_people():
    old = [group for group in PEOPLE if group[1] >= 65]
    table = costs_of(old, replace(BASIS, care_total=8))
    assert table.pick(item="care_by_age") == approx([8, 14])
