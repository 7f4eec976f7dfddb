import math

import numpy as np
import pandas as pd
import pytest

from inahsim.calibration.intervals import estimating, past_errors
from inahsim.rates.stored import read_document
from inahsim.uncertainty.luck import Luck, uniforms
from inahsim.uncertainty.processes import Process, Processes, processes_path
from tests.engine.making import settings


def series(years, count, **spreads):
    process = Process(source="care", setting="care.stay_factor", status="assumed", **spreads)
    points = uniforms("series", count).tolist()
    return [pd.Series(process.deviations(Luck(point), years)) for point in points]


def test_a_walk_and_a_drift_are_recovered():
    pooled = {}
    for each in series(36, 300, walk=0.03, drift=0.01):
        for ahead, errors in past_errors.errors(each, 0).items():
            pooled.setdefault(ahead, []).extend(errors)
    found = past_errors.walk_and_drift(pooled)
    assert found == pytest.approx({"walk": 0.03, "drift": 0.01, "half_life": 10}, rel=0.1)


def test_swings_are_recovered():
    found = past_errors.swings(series(2000, 1, swing=2, persistence=0.6)[0])
    assert [found["swing"], found["persistence"]] == pytest.approx([2, 0.6], rel=0.1)


def test_a_trend_has_no_error_on_a_straight_line_with_gaps():
    line = pd.Series({year: 0.2 * year for year in range(1970, 2021, 5)})
    errors = past_errors.errors(line, math.inf)
    assert list(errors) == [5, 10, 15]
    assert np.abs(np.concatenate(list(errors.values()))).max() < 1e-9
    assert past_errors.errors(line, 0)[10] == pytest.approx([2] * 6)


def test_the_shipped_estimates_are_those_of_the_statistics(shared):
    shipped = read_document(processes_path(settings()), Processes)
    estimated = estimating.estimate(shared)
    assert shipped.pace == estimated.pace
    assert [each for each in shipped.process if each.source != "model"] == [*estimated.process]
