import numpy as np
import pandas as pd
import pytest

from inahsim.calibration.intervals import model_error, scoring
from inahsim.calibration.intervals.rebuilding import Trials


def test_the_score_is_the_width_and_ten_times_the_miss():
    found = scoring.scored(pd.DataFrame({"low": [-1, 1, -5], "high": [2, 2, -2]}))
    assert found["score"].tolist() == [3, 11, 23]
    assert found["held"].tolist() == [True, False, False]


def test_the_lines_intervals_hold_four_in_five_where_its_bends_are_independent():
    bends = np.random.default_rng(1).normal(size=(43, 400))
    actual = pd.DataFrame(bends.cumsum(axis=0).cumsum(axis=0)).rename(columns=str)
    held = scoring.straight_line(actual, [39])["held"].groupby("year").mean()
    assert held.tolist() == pytest.approx([0.8] * 3, abs=0.06)


def test_a_known_error_is_recovered_and_an_absent_one_is_not_found():
    normal = np.random.default_rng(1).normal
    first_half = (np.arange(600) < 300)[:, None]
    missed = normal(size=(600, 1)) * np.where(first_half, np.hypot(1, 3), 0.9)
    without = pd.DataFrame(missed + normal(size=(600, 200)))
    tried = [without + part * normal(size=without.shape) for part in (first_half, ~first_half)]
    assert model_error.likeliest(without, tried) == pytest.approx([3, 0], abs=0.3)


def test_an_origin_that_is_left_out_has_no_say_in_the_models_error(shared, monkeypatch):
    normal = np.random.default_rng(1).normal
    origins = pd.MultiIndex.from_product([scoring.ORIGINS, range(20)], names=["origin", "item"])
    missed = 10 * (origins.get_level_values("origin") == 2015)[:, None]
    without = pd.DataFrame(missed + normal(size=(60, 50)), origins)

    def errors(_, spreads, draws):
        return without + ("moves" in spreads) * normal(size=without.shape)

    monkeypatch.setattr(Trials, "errors", errors)
    trials = Trials(shared)
    assert trials.spreads(leaving_out=[2015])["moves"] < 0.05 < 0.5 < trials.spreads()["moves"]
