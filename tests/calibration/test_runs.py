"""The calibrated runs at a tenth of their size; the docs give the figures at full size."""

import pytest

from inahsim import run
from inahsim.validation import validate

pytestmark = pytest.mark.filterwarnings("ignore::inahsim.errors.InputWarning")


def cells_of(name, folder, **options):
    run(name, folder, persons=44_000, report=False, progress=False, workers=1, **options)
    return validate(folder)


def test_the_back_test_starts_as_observed_and_beats_the_paper(tmp_path):
    cells = cells_of("backtest-2010", tmp_path)
    assert cells.query("check == 'initial_households'")["verdict"].tolist() == ["pass"] * 5
    assert cells.query("check == 'initial_marital_status'")["gap"].abs().mean() < 0.5
    households = cells.query("check == 'households' and year == 2020").squeeze()
    assert abs(households["gap"]) < abs(households["paper"] - households["reference"]) / 2
    assert cells.query("item == 'mean_absolute_gap'")["verdict"].tolist() == ["pass"] * 2


def test_japan_2020_follows_the_registers_and_on_its_assumptions_the_ipss(tmp_path):
    cells = cells_of("japan-2020", tmp_path, cases="standard,ipss_2023", seeds=2)
    bounded = cells[cells["check"].isin(["initial_households", "population_on_ipss_assumptions"])]
    assert bounded["verdict"].tolist() == ["pass"] * 7
    events = (
        cells.query("check == 'registered_events'").groupby("item")[["ours", "reference"]].sum()
    )
    # Ten years of this size hold 640 divorces, so their noise is 4%.
    assert (events["ours"] / events["reference"]).tolist() == pytest.approx([1] * 4, abs=0.12)
