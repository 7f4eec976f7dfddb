import pandas as pd
from pytest import approx

from inahsim.codes import FEMALE, MALE, MARRIED, WIDOWED
from inahsim.tables import tabulate
from tests.tables.counts import add_people, empty_counts, layout_of, row


def tables_of(**changes):
    """100 records, on each side of the age limits, then 50."""
    layout = layout_of(people=2e6, **changes)
    counts = empty_counts(layout)
    add_people(counts, 0, MALE, 14, 10)
    add_people(counts, 0, FEMALE, 15, 20)
    add_people(counts, 0, MALE, 64, 30, status=MARRIED)
    add_people(counts, 0, FEMALE, 65, 25, status=MARRIED)
    add_people(counts, 0, FEMALE, 74, 5, status=WIDOWED, level=1)
    add_people(counts, 0, MALE, 75, 6, status=MARRIED)
    add_people(counts, 0, FEMALE, 119, 4, status=WIDOWED, level=3)
    add_people(counts, 1, FEMALE, 66, 50)
    counts["households"][:] = [[40, 20], [30, 30]]
    for name in layout.attributes:
        counts[f"attribute/{name}"][0, FEMALE, 15] = [5, 15]
        counts[f"attribute/{name}"][0, MALE, 64] = [30, 0]
    return tabulate(counts, layout)


def test_people_and_households_have_their_own_scales():
    table = tables_of(households=1e6)["population"]
    assert row(table, year=2010) == approx(
        {
            "population_m": 2,
            "aged_65_m": 0.8,
            "aged_75_m": 0.2,
            "pct_0_14": 10,
            "pct_15_64": 50,
            "pct_65": 40,
            "pct_75": 10,
            "households_m": 1,
            "households_with_65_m": 0.5,
        }
    )
    assert table.pick(year=2011, item="population_m") == approx(1)
    assert table.pick(year=2011, item="households_m") == approx(0.75)


def test_households_take_the_scale_of_people_when_their_total_is_unknown():
    assert tables_of()["population"].pick(item="households_m") == approx([0.8, 0.6])


def test_columns_are_those_of_the_paper(shared):
    tables = tables_of()
    paper = pd.read_csv(shared / "published/fukawa2013_population.csv")
    assert tables["population"].axes["item"] == tuple(paper.columns[1:])
    cases = pd.read_csv(shared / "published/fukawa2013_cases.csv")
    assert tables["summary"].axes["item"][:5] == tuple(cases.columns[2:])


def test_pyramid():
    table = tables_of()["pyramid"]
    women = row(table, year=2010, sex="female", age="all")
    assert list(women.values()) == approx([1080, 400, 500, 180, 0, 900, 100, 0, 80])
    assert table.pick(year=2010, age="100+", item="total") == approx([80, 0, 80])
    assert table.pick(year=2010, age="10-14", item="total") == approx([200, 200, 0])


def test_marital_status_starts_at_15():
    men = row(tables_of()["marital_status"], year=2010, sex="male", age="all")
    assert men == {"never_married": 0, "married": 100, "widowed": 0, "divorced": 0}


def test_attribute():
    table = tables_of(attributes={"work": ("yes", "no")})["attribute_work"]
    assert row(table, year=2010, sex="all", age="all") == {"yes": 70, "no": 30}
    assert row(table, year=2010, sex="female", age="15-19") == {"yes": 25, "no": 75}
