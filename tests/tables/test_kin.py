from pytest import approx

from inahsim.codes import FEMALE, MALE, PARENT_UNIT
from inahsim.tables import tabulate
from tests.tables.counts import empty_counts, layout_of, row


def test_parents_per_person_whose_parents_are_known():
    layout = layout_of()
    counts = empty_counts(layout)
    # Two siblings share a father, and a mother at level 3. An only child has a mother at level 2.
    counts["parents"][0, 60] = [2, PARENT_UNIT, PARENT_UNIT, 3 * PARENT_UNIT]
    counts["parents"][0, 64] = [2, 0, PARENT_UNIT, 3 * PARENT_UNIT // 2]
    counts["parents"][0, 90, 0] = 6
    counts["people"][0, MALE, 60, 0] = 99
    tables = tabulate(counts, layout)
    assert row(tables["parents"], year=2010, age="60-64") == approx(
        {"fathers": 0.25, "mothers": 0.5, "both": 0.75, "weighted": 1.125}
    )
    assert tables["parents"].pick(year=2010, age="all", item="both") == approx(0.3)
    assert tables["summary"].pick(year=2010, item="parents_per_person_60_64") == approx(0.75)


def test_kin_of_the_old():
    layout = layout_of()
    counts = empty_counts(layout)
    counts["kin"][0, MALE, 65] = [4, 6, 2, 8, 1, 3, 2, 1]
    counts["kin"][0, FEMALE, 99] = [1, 4, 13, 0, 0, 0, 0, 0]
    table = tabulate(counts, layout)["kin"]
    assert row(table, year=2010, sex="all", age="all") == approx(
        {"children": 2, "grandchildren": 3, "siblings": 1.6, "pct_no_close_kin": 20}
        | {"pct_no_child": 60, "pct_no_child_or_spouse": 40, "pct_no_third_degree_kin": 20}
    )
    assert table.pick(year=2010, sex="male", age="65-69") == approx([1.5, 0.5, 2, 25, 75, 50, 25])
