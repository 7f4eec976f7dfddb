import numpy as np
import pytest

from inahsim.results.sobol import sobol_indices
from inahsim.uncertainty.designs import Saltelli

DRAWS = 1024
SOURCES = ("x", "y", "z", "idle", "noise")


@pytest.fixture(scope="module")
def found():
    design = Saltelli(SOURCES)
    replicates = range(1, design.replicates(DRAWS) + 1)
    points = np.array([[design.luck(each, name).point for name in "xyz"] for each in replicates])
    x, y, z = np.pi * (2 * points.T - 1)
    ishigami = np.sin(x) + 7 * np.sin(y) ** 2 + 0.1 * z**4 * np.sin(x)
    seeds = np.array([design.seed(each) for each in replicates])
    noisy = x * np.sqrt(3) / np.pi + np.random.default_rng(1).normal(size=2 * DRAWS + 1)[seeds]
    cells = np.column_stack([ishigami, noisy, np.full(len(x), 0.1), np.where(x > 3, np.nan, x)])
    return sobol_indices(cells.reshape(DRAWS, -1, 4))


@pytest.mark.parametrize(
    ("cell", "index", "known"),
    [
        (0, "first", [0.3139, 0.4424, 0, 0, 0]),
        (0, "total", [0.5576, 0.4424, 0.2437, 0, 0]),
        (1, "total", [0.5, 0, 0, 0, 0.5]),
    ],
)
def test_known_indices_are_recovered_within_their_intervals(found, cell, index, known):
    assert found[index][cell] == pytest.approx(known, abs=0.035)
    assert (found[f"{index}_low"][cell] <= known).all()
    assert (found[f"{index}_high"][cell] >= known).all()


def test_a_figure_that_is_constant_or_undefined_has_no_indices(found):
    assert np.isnan(found["total"][2:]).all()


def test_one_figure_with_one_source():
    values = np.random.default_rng(1).normal(size=(256, 2, 1))[:, [0, 1, 1]]
    assert sobol_indices(values)["total"][0] == pytest.approx([1], abs=0.15)
