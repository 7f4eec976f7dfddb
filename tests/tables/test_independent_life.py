import numpy as np
from pytest import approx

from inahsim.codes import AGE_LIMIT, AGE_SLOTS, FEMALE, MALE
from inahsim.rates.step import CareStates
from inahsim.tables import tabulate
from tests.tables.counts import add_people, empty_counts, layout_of, row


def test_survivors_falling_in_a_straight_line():
    """With l(x) = 105 - x, e(65) = 20, and the years lived from 85 are 20 * 20 / 2 / 40 = 5."""
    lived = np.maximum(104.5 - np.arange(AGE_SLOTS), 0)
    layout = layout_of(death=1 - lived / (lived + 1))
    counts = empty_counts(layout)
    add_people(counts, 0, MALE, slice(65, 85), 10, level=1)
    add_people(counts, 0, MALE, slice(85, 105), 10, level=2)
    men = row(tabulate(counts, layout)["independent_life"], year=2010, sex="male")
    assert men == approx({"life_expectancy": 20, "independent_years": 15, "care_years": 5})


def test_later_years_take_realised_survival_and_weight_the_sexes():
    """A constant force of mortality m gives (1 - exp(-55 m)) / m up to the age limit."""
    layout = layout_of(death=0.5)
    counts = empty_counts(layout)
    ages = slice(60, AGE_LIMIT)
    add_people(counts, 0, slice(None), ages, 100)
    counts["deaths"][1, :, 61:AGE_LIMIT] = [[10], [5]]
    add_people(counts, 1, MALE, ages, 9)
    add_people(counts, 1, MALE, ages, 1, level=2)
    add_people(counts, 1, FEMALE, ages, 24, level=1)
    add_people(counts, 1, FEMALE, ages, 6, level=3)
    table = tabulate(counts, layout)["independent_life"]
    force = -np.log([0.9, 0.95])
    life = (1 - np.exp(-55 * force)) / force
    for item, by_sex in [
        ("life_expectancy", life),
        ("independent_years", life * [0.9, 0.8]),
        ("care_years", life * [0.1, 0.2]),
    ]:
        both = by_sex @ [0.25, 0.75]
        # Taking l(65) as the mean of L(64) and L(65) errs by m * m / 6, here up to 0.0019.
        assert table.pick(year=2011, item=item) == approx([both, *by_sex], rel=0.002)


def test_empty_ages_borrow_a_share_and_states_decide_who_is_independent():
    states = CareStates(("none", "care_1", "care_2"), (0, 2, 2), (True, True, False))
    layout = layout_of(death=0, care_states=states)
    counts = empty_counts(layout)
    counts["people"][0, FEMALE, [67, 100], 0] = 4
    counts["care"][0, FEMALE, 67] = [1, 3, 0]
    counts["care"][0, FEMALE, 100] = [0, 1, 3]
    table = tabulate(counts, layout)["independent_life"]
    expected = {"life_expectancy": 55, "independent_years": 35 + 20 / 4, "care_years": 15}
    assert row(table, year=2010, sex="female") == approx(expected)
    assert row(table, year=2010, sex="all") == approx(expected)
    assert np.isnan(table.pick(year=2010, sex="male")).all()
