import numpy as np
import pytest

from inahsim.figures.folding import fold, width
from inahsim.figures.scales import mirrored_scale, number, value_scale, year_scale


def test_ticks_are_round_and_labels_say_their_values():
    rng = np.random.default_rng(1)
    for _ in range(500):
        values = (rng.normal(size=3) + rng.choice([0, 100])) * 10.0 ** rng.integers(-5, 6)
        scale = value_scale("", values)
        assert scale.low <= values.min()
        assert scale.high >= values.max()
        assert 2 <= len(scale.ticks) <= 8
        read = [float(label.replace("−", "-").replace(",", "")) for label in scale.labels]
        assert read == pytest.approx(scale.ticks)


@pytest.mark.parametrize("values", [[], [np.nan], [0, 0], [5, 5], [-3], [128.06, 128.06 + 1e-13]])
def test_values_without_spread_still_get_an_axis(values):
    scale = value_scale("", values)
    assert scale.low < scale.high
    assert len(set(scale.labels)) == len(scale.labels)
    assert all(scale.low <= value <= scale.high for value in values if np.isfinite(value))


def test_both_sides_of_a_pyramid_count_upwards():
    assert mirrored_scale("", 5.2).labels == ("6", "4", "2", "0", "2", "4", "6")


def test_years_are_whole():
    assert year_scale("", [2010, 2011]).labels == ("2010", "2011")
    assert year_scale("", [2015, 2065]).labels == ("2020", "2030", "2040", "2050", "2060")


def test_zero_has_no_sign():
    assert number(-0.004, 2, signed=True) == "0.00"
    assert number(-1234.5, 1) == "−1,234.5"
    assert number(0.5, 1, signed=True) == "+0.5"


def test_folding_keeps_every_character_within_the_limit():
    rng = np.random.default_rng(2)
    for _ in range(200):
        text = "".join(rng.choice(list("abcdefgh _,-高位$"), size=rng.integers(1, 80)))
        folded = fold(text, 12)
        assert folded.replace("\n", "") == text
        assert width(folded) <= 12
    assert fold("low_fertility_case", 14) == "low_fertility_\ncase"
