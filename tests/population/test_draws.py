import numpy as np
import pytest
from scipy import stats

from inahsim.population.draws import draw_all, make_salt, mix, round_at_random

# Keys that are anything but random, to which a weak hash would give related draws.
KEYS = np.arange(100_000, dtype=np.uint64)


def test_the_hash_is_splitmix64():
    # The first output of the reference generator from a state of 0.
    assert mix(np.uint64(0x9E3779B97F4A7C15), 0) == 0xE220A8397B1DCDAF


def test_draws_are_uniform():
    draws = draw_all(KEYS, make_salt(1, 2011, "death"))
    assert 0 <= draws.min() <= draws.max() < 1
    assert stats.kstest(draws, "uniform").pvalue > 0.001


@pytest.mark.parametrize("parts", [(2, 2011, "death"), (1, 2012, "death"), (1, 2011, "birth")])
def test_draws_of_another_seed_year_or_event_are_independent(parts):
    one, other = (draw_all(KEYS, make_salt(*each)) for each in ((1, 2011, "death"), parts))
    assert stats.chisquare(np.histogram2d(one, other)[0].ravel()).pvalue > 0.001


def test_the_parts_of_a_salt_do_not_run_together():
    assert make_salt(1, 12) != make_salt(11, 2)


@pytest.mark.parametrize("expected", [0.0, 0.003, 0.5, 2.25, 7.0])
def test_rounding_at_random_keeps_the_mean(expected):
    rounded = [round_at_random(expected, (i + 0.5) / 1000) for i in range(1000)]
    assert np.mean(rounded) == pytest.approx(expected)
    assert max(rounded) - min(rounded) <= 1
