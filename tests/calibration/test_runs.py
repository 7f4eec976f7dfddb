"""The calibrated runs at a tenth of their size; the docs give the figures at full size."""

import pytest

from inahsim import run
from inahsim.validation import validate

pytestmark = pytest.mark.filterwarnings("ignore::inahsim.errors.InputWarning")


def cells_of(name, folder):
    run(name, folder, persons=44_000, report=False, progress=False)
    return validate(folder)


def test_the_back_test_starts_as_observed_and_beats_the_paper(tmp_path):
    cells = cells_of("backtest-2010", tmp_path)
    start = cells[cells["check"].isin(["initial_households", "initial_living_arrangements"])]
    assert start["verdict"].tolist() == ["pass"] * 11
    households = cells.query("check == 'households' and year == 2020").squeeze()
    assert abs(households["gap"]) < abs(households["paper"] - households["reference"]) / 2
    assert cells.query("item == 'mean_absolute_gap'")["verdict"].tolist() == ["pass"] * 2


def test_japan_2020_starts_as_the_census_and_ends_near_the_official_projection(tmp_path):
    cells = cells_of("japan-2020", tmp_path)
    bounded = cells[cells["check"].isin(["initial_households", "population"])].dropna(
        subset="bound"
    )
    assert bounded["verdict"].tolist() == ["pass"] * 7
