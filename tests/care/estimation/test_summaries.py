import numpy as np
import pytest

from inahsim import care
from inahsim.care.made_up import true_intensities


def test_progression_is_that_of_the_true_intensities(town_estimate):
    held = town_estimate.intensities.query("sex == 'female' and to == 'dead'")
    weights = held["person_years"].to_numpy().reshape(7, 8)[:, 1:4]
    rates = true_intensities()[1, :, 1:4]
    progress, die = (
        np.average(part.sum(axis=2), axis=1, weights=weights)
        for part in (rates[..., 4:8], rates[..., 8:])
    )
    share = -np.expm1(-progress - die) / (progress + die)
    found = town_estimate.progression.query("sex == 'female' and age in (77, 82, 87, 92)")
    np.testing.assert_allclose(found["progression_rate"], (progress * share)[2:6], rtol=0.06)
    np.testing.assert_allclose(found["death_rate"], (die * share)[2:6], rtol=0.2)


def test_progression_feeds_the_borderline_table(town, town_estimate):
    years = care.borderline_expectancy(town_estimate.progression).query("age == 65")
    truth = care.multistate_expectancy(town.table, start=["all"])
    assert years["life_expectancy"].tolist() == pytest.approx(truth["life_expectancy"], abs=0.4)
