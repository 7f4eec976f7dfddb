import numpy as np
import pandas as pd
import pytest
from scipy import stats

from inahsim.results.pairing import paired_difference, seeds_needed


def paired(own, reference, precision=None, item="pct_65"):
    axes = {"year": (2060,), "item": (item,)}
    pairs = [(np.array([[a]]), np.array([[b]])) for a, b in zip(own, reference, strict=True)]
    return paired_difference("case", (axes, axes), pairs, precision).iloc[0]


@pytest.mark.parametrize(("effect", "within"), [(0.0, True), (0.3, False), (-0.3, False)])
def test_the_interval_is_that_of_the_paired_t_test(effect, within):
    rng = np.random.default_rng(3)
    reference = rng.normal(30, 1, 12)
    own = reference + effect + rng.normal(0, 0.1, 12)
    row = paired(own, reference)
    interval = stats.ttest_rel(own, reference).confidence_interval(0.95)
    assert (row["low"], row["high"]) == pytest.approx(tuple(interval))
    assert row["within_noise"] == within
    independent = own.var(ddof=1) + reference.var(ddof=1)
    assert row["variance_ratio"] == pytest.approx((own - reference).var(ddof=1) / independent)


def test_one_seed_claims_nothing():
    row = paired([31.0], [30.0])
    assert row["mean"] == 1
    assert pd.isna(row[["sd", "low", "within_noise", "seeds_needed", "variance_ratio"]]).all()


def test_no_difference_in_any_seed_is_no_effect():
    row = paired([30.1, 30.7, 29.9], [30.1, 30.7, 29.9])
    assert row[["mean", "sd", "low", "high", "variance_ratio"]].tolist() == [0, 0, 0, 0, 0]
    assert row["within_noise"]
    assert pd.isna(paired([30.0, 30.0], [30.0, 30.0])["variance_ratio"])


def test_a_seed_counts_only_if_both_cases_define_the_cell():
    row = paired([1, 2, np.nan, 9], [0, 0, 5, np.nan])
    assert (row["seeds"], row["mean"], row["variance_ratio"]) == (2, 1.5, 1)


def test_precision_goes_by_the_item_unless_it_is_given():
    assert paired([1, 2], [40, 60])["precision"] == 0.1
    assert paired([1, 2], [40, 60], item="population_m")["precision"] == 0.5
    assert paired([1, 2], [40, 60], precision=3)["precision"] == 3


def test_cases_are_compared_on_the_cells_that_both_have():
    own, reference = ({"year": (2060,), "item": items} for items in (("a", "b"), ("c", "a")))
    pairs = [(np.array([[5.0, 7.0]]), np.array([[100.0, 1.0]]))]
    frame = paired_difference("case", (own, reference), pairs, None)
    assert frame[["item", "mean"]].to_numpy().tolist() == [["a", 4]]


@pytest.mark.parametrize("sd", [0.001, 0.02, 0.1, 0.37, 2.0])
def test_seeds_needed_is_the_fewest_that_reach_the_precision(sd):
    seeds = np.arange(2, 2000)
    enough = stats.t.ppf(0.975, seeds - 1) * sd / np.sqrt(seeds) <= 0.1
    assert seeds_needed(np.array([sd]), np.array([0.1])) == seeds[enough][0]


def test_a_precision_out_of_reach_has_no_number_of_seeds():
    assert np.isnan(seeds_needed(np.array([1.0, 1.0]), np.array([0, 1e-300]))).all()
