import numpy as np
import pytest

from inahsim.settings.paths import at_year


def test_a_number_holds_in_every_year():
    assert at_year(1.4, 1900) == at_year(1.4, 2100) == 1.4


def test_a_path_agrees_with_linear_interpolation_and_is_flat_outside():
    random = np.random.default_rng(1)
    for count in range(1, 8):
        years = random.choice(np.arange(2000, 2060), count, replace=False)
        path = dict(zip(years.tolist(), random.random(count).tolist(), strict=True))
        known = sorted(path)
        for year in np.arange(1990, 2070, 0.5):
            expected = np.interp(year, known, [path[y] for y in known])
            assert at_year(path, year) == pytest.approx(expected)
        assert all(at_year(path, year) == path[year] for year in known)
