import numpy as np
import pytest
from scipy import stats

from inahsim.errors import InputError
from inahsim.settings.distributions import read_distribution
from inahsim.uncertainty.own import quantiles
from tests.uncertainty.making import CERTAIN, PEOPLE, draws_of, sample

SHARES = np.linspace(0.01, 0.99, 25)
STANDARD = {"distribution": "normal", "mean": 0, "sd": 1}


@pytest.mark.parametrize(
    ("family", "entries", "known"),
    [
        ("normal", {"mean": 2, "sd": 3}, stats.norm(2, 3)),
        ("normal", {"mean": 2, "sd": 3, "low": 0, "high": 5}, stats.truncnorm(-2 / 3, 1, 2, 3)),
        ("lognormal", {"median": 2, "sd": 0.5}, stats.lognorm(0.5, scale=2)),
        ("uniform", {"low": -1, "high": 3}, stats.uniform(-1, 4)),
        ("triangular", {"low": 1, "mode": 2, "high": 5}, stats.triang(0.25, 1, 4)),
        ("beta", {"mean": 0.4, "sd": 0.2}, stats.beta(2, 3)),
        ("beta", {"mean": 5, "sd": 2, "low": 1, "high": 11}, stats.beta(2, 3, 1, 10)),
        ("choice", {"values": [1, 0], "weights": [3, 7]}, stats.bernoulli(0.3)),
    ],
)
def test_quantiles_are_scipys(family, entries, known):
    given = read_distribution({"distribution": family, **entries})
    assert quantiles(given, SHARES) == pytest.approx(known.ppf(SHARES), abs=1e-6)


def test_a_draw_takes_over_between_its_years():
    given = {"distribution": "choice", "values": [3], "from": 2013, "by": 2016}
    inputs = draws_of(CERTAIN | {"uncertainty.marriage.factor": given}).draw(1, PEOPLE).inputs
    assert inputs["marriage.factor"].tolist() == [1, 1, 1, 1.5, 2, 2.5, 3, 3, 3, 3, 3]


def test_curves_lists_and_whole_numbers_keep_their_form():
    twice = {"distribution": "choice", "values": [2], "as": "factor"}
    own = {
        "leaving_home.male": {20: 0.1, 30: 0.2},
        "uncertainty.leaving_home.male": twice,
        "uncertainty.coresidence.couple_by_level": twice,
        "coresidence.couple_by_level": [1, 2, 3, 4],
        "uncertainty.care.stay_from_age": {"distribution": "uniform", "low": 74.6, "high": 75.4},
    }
    drawn = draws_of(CERTAIN | own).draw(1, PEOPLE).settings
    assert drawn.leaving_home.male == {20: 0.2, 30: 0.4}
    assert drawn.coresidence.couple_by_level == (2, 4, 6, 8)
    assert drawn.care.stay_from_age == 75


def test_correlation_and_persistence_come_out_as_given():
    grouped = STANDARD | {"group": "both", "correlation": 0.7}
    own = {"a": grouped, "b": grouped, "c": STANDARD | {"persistence": 0.5}}
    found = sample(draws_of(CERTAIN | {f"uncertainty.custom.{k}": v for k, v in own.items()}), 400)
    a, b, c = (found[f"custom.{name}"] for name in own)
    assert np.ptp(a, axis=1).max() < 1e-9
    pairs = [(a[:, 1], b[:, 1]), (a[:, 1], c[:, 1]), (c[:, 4], c[:, 5])]
    assert [np.corrcoef(*pair)[0, 1] for pair in pairs] == pytest.approx([0.7, 0, 0.5], abs=0.11)
    assert [a[:, 1].std(), c[:, 9].std()] == pytest.approx([1, 1], abs=0.11)


@pytest.mark.parametrize(
    ("overrides", "said"),
    [
        ({"uncertainty.custom.x": STANDARD | {"as": "shift"}}, "custom.x, which is not set"),
        (
            {"fertility.tfr": None, "uncertainty.fertility.tfr": STANDARD | {"as": "shift"}},
            "uncertainty.fertility.tfr can make fertility.tfr -4",
        ),
    ],
)
def test_what_only_the_rates_show_is_refused_by_name(overrides, said):
    with pytest.raises(InputError, match=said):
        draws_of(overrides)
