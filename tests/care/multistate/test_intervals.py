import numpy as np
import pandas as pd
import pytest

from benchmarks.care_intervals import other_standard, summary, trials
from inahsim import care
from inahsim.errors import InputError, InputWarning
from tests.care.tables import care_table, cells, frame


@pytest.mark.parametrize("smooth", [True, False])
def test_one_constant_death_rate_has_a_closed_form(smooth):
    counts, lived = frame("from,none,dead\nnone,0,400"), frame("state,person_years\nnone,800")
    years = care.estimate_from_counts(counts, lived, smooth=smooth).years().iloc[0]
    # The trapezoid sum is coth(rate / 2) / 2, and the log rate's variance is 1 / deaths.
    assert years["life_expectancy"] == pytest.approx(0.5 / np.tanh(0.25))
    factor = np.exp(1.96 * 0.5 / np.sinh(0.5) / np.sqrt(400))
    assert years["life_expectancy_high"] / years["life_expectancy"] == pytest.approx(factor, 1e-5)
    assert years["life_expectancy"] / years["life_expectancy_low"] == pytest.approx(factor, 1e-5)


def test_the_shares_at_entry_add_their_binomial_variance():
    counts = frame("age,from,a,b,dead\n65,a,0,0,3e2\n65,b,0,0,3e2\n66+,a,0,0,5e11\n66+,b,0,0,5e11")
    lived = frame("age,state,person_years\n65,a,6e2\n65,b,6e2\n66+,a,1e12\n66+,b,1e12")
    years = care.estimate_from_counts(counts, lived, smooth=False).years(start=["all", "a"])
    variances = (np.log(years["years_a_high"] / years["years_a"]) / 1.96) ** 2
    assert variances[0] - variances[1] == pytest.approx(0.5 / (0.5 * 1200), rel=1e-3)


def test_intervals_cover_in_small_towns_and_a_standard_narrows_them():
    """benchmarks/care_intervals.py has the full study."""
    rows = trials(300, range(1, 11), {"none": None, "other": other_standard()})
    found = summary(rows, ["standard"])
    assert (found["coverage"] >= 85).all()
    assert (found["width"] / found["rmse"]).between(2.5, 5.5).all()
    assert found["rmse"]["other"] < 0.8 * found["rmse"]["none"]
    assert abs(found["bias"]["other"]) < 0.5


def test_a_large_towns_own_rates_outweigh_the_standard(town, town_estimate):
    borrowed = care.estimate(town.register, town.records, standard=other_standard())
    ours, own = (each.years(start=["all"]) for each in (borrowed, town_estimate))
    for name in ("life_expectancy", "healthy_years"):
        np.testing.assert_allclose(ours[name], own[name], atol=0.15)


def test_data_at_the_standards_rates_give_the_standard():
    matrix = np.array([[np.exp(-0.3), 2 * (np.exp(-0.3) - np.exp(-0.4)), 0], [0, np.exp(-0.4), 0]])
    matrix[:, 2] = 1 - matrix.sum(axis=1)
    standard = care_table(matrix, ["none", "care_1"]).assign(sex="all", entry=[0.9, 0.1])
    counts = frame("from,none,care_1,dead\nnone,0,2,1\ncare_1,0,0,4")
    lived = pd.DataFrame({"state": ["none", "care_1"], "person_years": 10})
    with pytest.warns(InputWarning, match=r"few deaths: 5 \(all\)"):
        result = care.estimate_from_counts(counts, lived, standard=standard)
    np.testing.assert_allclose(cells(result.table), matrix, atol=1e-7)
    np.testing.assert_allclose(result.table["entry"], [0.9, 0.1])
    with pytest.raises(InputError, match="a standard needs the states none, care_1, not 0, 1"):
        care.estimate_from_counts(counts, lived, standard=care.read_input("table", "fukawa-2015"))
