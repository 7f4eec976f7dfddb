import numpy as np
import pytest
from scipy import stats

from inahsim.results.moments import Moments, tidy


def summed_up(rows):
    moments = Moments({"year": (2020,), "item": tuple(map(str, range(len(rows[0]))))})
    for row in rows:
        moments.add(np.array([row], dtype=float))
    return tidy("case", moments.summary())


def test_mean_sd_and_interval_agree_with_scipy():
    rows = np.random.default_rng(1).normal(1e6, 0.5, (7, 3))
    frame = summed_up(rows)
    low, high = stats.ttest_1samp(rows - 1e6, 0).confidence_interval(0.95)
    assert list(frame) == ["case", "year", "item", "mean", "sd", "low", "high", "seeds"]
    assert frame["sd"].to_numpy() == pytest.approx(rows.std(axis=0, ddof=1))
    assert frame["low"].to_numpy() - 1e6 == pytest.approx(low)
    assert frame["high"].to_numpy() - 1e6 == pytest.approx(high)


def test_equal_values_have_no_spread_at_all():
    row = summed_up([[0.1]] * 7).iloc[0]
    assert (row["mean"], row["sd"], row["low"], row["high"]) == (0.1, 0, 0.1, 0.1)


def test_a_cell_counts_only_the_seeds_that_define_it():
    frame = summed_up([[np.nan, np.nan, 1], [np.nan, 5, np.nan], [np.nan, np.nan, 3]])
    assert frame["seeds"].tolist() == [0, 1, 2]
    np.testing.assert_array_equal(frame["mean"], [np.nan, 5, 2])
    assert frame[["sd", "low", "high"]].iloc[:2].isna().all(axis=None)
    assert frame["high"][2] == pytest.approx(2 + 12.706, abs=1e-3)


def test_the_interval_covers_the_true_mean_95_times_in_100():
    frame = summed_up(np.random.default_rng(2).normal(size=(4, 20_000)))
    assert ((frame["low"] < 0) & (frame["high"] > 0)).mean() == pytest.approx(0.95, abs=0.005)
