import numpy as np
import pandas as pd
import pytest

from inahsim import care
from inahsim.errors import InputError

FLAT = pd.DataFrame({"age": range(65, 101), "death_rate": 0.05, "progression_rate": 0.15})


def test_every_row_of_the_paper(published):
    paper = published("takahashi_borderline_table")
    ours = care.borderline_expectancy(paper)
    np.testing.assert_allclose(ours["borderline_years"], paper["borderline_years"], atol=0.015)
    np.testing.assert_allclose(
        ours["person_years_above"] / ours["survivors"], ours["borderline_years"]
    )


def test_the_papers_improvements(published):
    gains = care.borderline_gains(published("takahashi_borderline_table"))
    both = published("takahashi_improvements").merge(gains, on=["sex", "ages_improved"])
    assert len(both) == 4
    np.testing.assert_allclose(
        both[["borderline_years", "gain", "gain_pct", "gain_summed_over_ages_y"]],
        both[["borderline_years_65", "gain_65", "gain_65_pct", "gain_summed_over_ages_x"]],
        atol=0.02,
    )


def test_constant_rates_give_a_geometric_sum():
    first = care.borderline_expectancy(FLAT).iloc[0]
    assert first["borderline_years"] == pytest.approx((1 - 0.8**36) / 0.2 - 0.5)
    assert first["life_expectancy"] == pytest.approx(19.5)
    assert first["pct_of_life_expectancy"] == pytest.approx(100 * first["borderline_years"] / 19.5)


def test_a_band_helps_only_those_who_have_not_passed_it():
    gain = care.borderline_expectancy(FLAT, improve=0.1, ages="70-74").set_index("age")["gain"]
    assert (gain.loc[:74] > 0).all()
    assert (gain.loc[75:] == 0).all()


def test_a_cohort_that_dies_out_leaves_no_nan():
    rates = FLAT.assign(progression_rate=np.where(FLAT["age"] == 80, 0.95, 0.15))
    assert care.borderline_expectancy(rates).notna().all(axis=None)


@pytest.mark.parametrize(
    ("rates", "options", "message"),
    [
        (FLAT.drop(index=5), {}, "row 6, column age: there is a gap between 69"),
        (FLAT.assign(death_rate=0.9), {}, "row 0, column progression_rate: .* more than 1"),
        (FLAT, {"improve": 10}, "as 0.1 for 10%"),
        (FLAT, {"improve": 0.1, "ages": "40-44"}, "none of the ages 40-44"),
        (FLAT, {"improve": 0.1, "ages": "old"}, "no band of ages"),
        (FLAT, {"ages": "70-74"}, "by how much"),
    ],
)
def test_faults_are_named(rates, options, message):
    with pytest.raises(InputError, match=message):
        care.borderline_expectancy(rates, **options)
