import numpy as np
import pandas as pd

from inahsim import care
from inahsim.care.common.bands import Bands
from inahsim.care.common.splitting import single_ages


def test_totals_are_kept_exactly_and_nothing_is_negative():
    random = np.random.default_rng(1)
    for trial in range(300):
        edges = 40 + np.cumsum(random.integers(1, 8, random.integers(2, 10)))
        bands = Bands(tuple(edges[:-1]), 120 if trial % 2 else edges[-1], bool(trial % 2))
        counts = random.lognormal(5, 4, len(bands)) * (random.random(len(bands)) > 0.25)
        split = single_ages(counts, bands)
        assert (split >= 0).all()
        assert (bands.sums(split) == counts).all()


def test_a_straight_line_is_recovered():
    ages = np.arange(65, 95)
    true = 5000.0 - 40 * ages
    labels = [f"{age}-{age + 4}" for age in ages[::5]]
    split = care.split_ages(
        pd.DataFrame({"age": labels, "people": true.reshape(-1, 5).sum(axis=1)})
    )
    assert split["age"].tolist() == ages.tolist()
    np.testing.assert_allclose(split["people"], true)


def test_the_census_is_recovered_at_old_ages(official):
    census = official("census_population", 2015).query("sex == 'female'")["population"].to_numpy()
    bands = Bands.regular(65, 100, 5)
    split = single_ages(bands.sums(census.astype(float)), bands)
    np.testing.assert_allclose(split[80:95], census[80:95], rtol=0.05)
