import numpy as np
import pytest
from scipy.optimize import root

from inahsim.care.estimation import smoothing

AGES = np.arange(67.5, 100, 5)


def smooth(moves, years, names):
    fit, shapes = smoothing.smooth(moves[None], years[None], AGES[None], names)
    return fit.rates[0], shapes[0, 0].tolist()


def test_deaths_have_one_curve_short_of_care_and_another_in_it():
    curve = np.exp(-4 + 0.1 * (AGES - 80) - 0.002 * (AGES - 80) ** 2)
    rates = np.zeros((7, 3, 4))
    rates[:, 0, 1], rates[:, 0, 3], rates[:, 1, 3] = curve[::-1], curve, 3 * curve
    rates[:, 2, 3] = 0.2 * np.exp(0.02 * (AGES - 80))
    years = np.linspace(9000, 500, 21).reshape(7, 3)
    names = ("none", "support_1", "care_1")
    fitted, shapes = smooth(rates * years[..., None], years, names)
    np.testing.assert_allclose(fitted, rates, rtol=1e-6)
    assert shapes[1] == ["no moves", "no moves", "no moves", "quadratic"]

    rates[:, 1, 3] = curve[::-1]
    fitted, _ = smooth(rates * years[..., None], years, names)
    assert np.ptp(fitted[:, 1, 3] / fitted[:, 0, 3]) < 1e-9


def test_a_dense_move_solves_the_poisson_likelihood_equations():
    years, deaths = np.linspace(5000, 300, 7), np.array([40, 70, 85, 160, 170, 210, 80])
    powers = np.vander((AGES - 80) / 10, 3)
    best = root(lambda b: powers.T @ (deaths - years * np.exp(powers @ b)), [0, 1, -3]).x
    moves = np.column_stack([0 * deaths, deaths])[:, None].astype(float)
    fitted, _ = smooth(moves, years[:, None], ("none",))
    np.testing.assert_allclose(fitted[:, 0, 1], np.exp(powers @ best), rtol=1e-6)


def test_sparse_moves_of_a_kind_share_their_slope():
    years = np.tile(np.linspace(300, 50, 7)[:, None], 4)
    moves = np.zeros((7, 4, 5))
    onset = np.exp(0.12 * (AGES - 80)) * years[:, 0]
    moves[:, 0, 1:4] = np.outer(onset / onset.sum(), [12, 10, 8])
    fitted, shapes = smooth(moves, years, ("none", "care_1", "care_2", "care_3"))
    assert shapes[0][1:4] == ["shared slope"] * 3
    np.testing.assert_allclose(np.diff(np.log(fitted[:, 0, 1:4]), axis=0) / 5, 0.12, atol=0.003)


@pytest.mark.filterwarnings("error")
def test_sparse_moves_do_not_blow_up():
    random = np.random.default_rng(1)
    for _ in range(40):
        years = random.lognormal(3, 2.5, (7, 2)) * (random.random((7, 2)) > 0.3)
        years[random.integers(7)] += 1
        rate = random.lognormal(-3, 1.5, (7, 2, 3)) * (1 - np.eye(2, 3))
        moves = random.poisson(rate * years[..., None]).astype(float)
        fitted, _ = smooth(moves, years, ("none", "support_1"))
        highest = max((moves.max(axis=2) + 0.5)[years > 0] / years[years > 0])
        assert np.isfinite(fitted).all()
        assert fitted.max() < 5 * highest
        assert (fitted[..., -1] > 0).all()
