import pytest
from pytest import approx

from inahsim.codes import COUPLE_AND_CHILDREN, FEMALE, MALE, ONE_PERSON, THREE_GENERATION
from inahsim.tables import tabulate
from tests.tables.counts import add_people, empty_counts, layout_of, row

INSTITUTION = 6


@pytest.fixture(scope="module")
def tables():
    """Five people alone, four families of three, a household of nine and four in institutions."""
    layout = layout_of(people=30_000, households=20_000)
    counts = empty_counts(layout)
    add_people(counts, 0, MALE, 40, 30)
    counts["households"][0, 0] = 10
    sizes, members, heads = (counts[name][0] for name in ("household_sizes", "members", "heads"))
    sizes[ONE_PERSON, 0], sizes[COUPLE_AND_CHILDREN, 2], sizes[THREE_GENERATION, 6] = 5, 4, 1
    members[FEMALE, 18, ONE_PERSON] = heads[FEMALE, 18, ONE_PERSON] = 5
    members[:, 44, COUPLE_AND_CHILDREN] = heads[MALE, 44, COUPLE_AND_CHILDREN] = 4
    members[MALE, 17, COUPLE_AND_CHILDREN] = 4
    members[FEMALE, [0, 40, 90], THREE_GENERATION] = [5, 3, 1]
    heads[FEMALE, 90, THREE_GENERATION] = 1
    members[FEMALE, [10, 90], INSTITUTION] = [1, 3]
    return tabulate(counts, layout)


def test_types_and_mean_size_leave_out_institutions(tables):
    assert tables["households"].pick(year=2010) == approx([50, 0, 40, 0, 10, 0, 2.6])


def test_sizes(tables):
    assert tables["household_sizes"].pick(year=2010) == approx([50, 0, 40, 0, 0, 0, 10])


def test_heads_are_on_the_scale_of_households(tables):
    heads = tables["household_heads"]
    assert heads.pick(year=2010, age="all") == approx([10, 0, 8, 0, 2, 0, 20])
    assert row(heads, year=2010, age="0-19")["one_person"] == approx(10)
    assert row(heads, year=2010, age="40-44")["all"] == approx(8)
    assert row(heads, year=2010, age="85+")["three_generation"] == approx(2)


def test_children_are_under_18(tables):
    assert tables["children"].pick(year=2010) == approx([0, 0, 40, 0, 50, 0, 10])
