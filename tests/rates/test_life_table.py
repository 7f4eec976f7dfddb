import numpy as np
import pytest

from inahsim.codes import AGE_LIMIT
from inahsim.errors import InputError
from inahsim.rates.life_table import life_expectancy, steer, step_probability, years_lived
from inahsim.rates.units import by_end_age, to_probability, to_rate


def test_constant_mortality_has_the_closed_form():
    qx = np.full(AGE_LIMIT, 0.2)
    assert life_expectancy(qx) == pytest.approx(1 - 0.8 * 0.2 + 0.8 * 0.9 / 0.2)
    assert step_probability(qx)[2:AGE_LIMIT] == pytest.approx(0.2)


@pytest.mark.parametrize("seed", range(5))
def test_steps_survive_as_the_years_lived(seed):
    qx = np.random.default_rng(seed).random(AGE_LIMIT) ** 8
    qx[100] = 1
    probability = step_probability(qx)
    assert ((probability >= 0) & (probability <= 1)).all()
    assert np.cumprod(1 - probability)[:AGE_LIMIT] == pytest.approx(years_lived(qx))


def test_rates_and_probabilities_convert_both_ways():
    assert to_probability(np.array([0, np.log(2), 1e9])) == pytest.approx([0, 0.5, 1])
    assert to_rate(np.array([0.5])) == pytest.approx(np.log(2))
    assert np.isfinite(to_rate(np.array([1.0]))).all()


def test_an_age_is_shared_by_two_steps():
    by_age = np.zeros(AGE_LIMIT)
    by_age[30] = 1
    assert by_end_age(by_age)[29:33].tolist() == [0, 0.5, 0.5, 0]


def test_an_impossible_life_expectancy_is_refused():
    with pytest.raises(InputError, match="e0_male: the life table cannot be moved"):
        steer(np.full(AGE_LIMIT, -4.0), np.ones(AGE_LIMIT), 130, "e0_male")
