import numpy as np
import pytest
from scipy.interpolate import CubicSpline, PchipInterpolator

from inahsim.splines import hermite, pchip, smooth_slopes


@pytest.mark.parametrize("size", [2, 3, 4, 5, 22])
def test_the_splines_are_scipys(size):
    random = np.random.default_rng(size)
    for _ in range(30):
        knots = np.cumsum(random.integers(1, 12, size))
        values = random.normal(size=size).round(random.integers(0, 3))  # with flat stretches
        at = np.arange(knots[0], knots[-1] + 1)
        expected = PchipInterpolator(knots, values)(at)
        np.testing.assert_allclose(pchip(knots, values, at), expected, atol=1e-12)
        for ends in ("natural", "not-a-knot"):
            slopes = smooth_slopes(knots, values, natural=ends == "natural")
            expected = CubicSpline(knots, values, bc_type=ends)(at)
            np.testing.assert_allclose(hermite(knots, values, slopes, at), expected, atol=1e-10)
