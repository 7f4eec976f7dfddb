"""A forecast and a sensitivity analysis that several tests share. Tests must not change them."""

import atexit
import functools
import shutil
import tempfile
import warnings

from inahsim import forecast, sensitivity
from tests.experiment.small import CASES, PERSONS, RUN, UNTIL

DRAWS = 6
SET = ["migration.net=200000", "uncertainty.spread.parameters=0"]
ODD = "<b>&_#"


def small(command, out, **options):
    defaults = {"persons": PERSONS, "until": UNTIL, "set": SET, "report": False, "progress": False}
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".*(too few to meet|holds only about)")
        return command(RUN, out, **(defaults | options))


def _folder():
    folder = tempfile.mkdtemp()
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    return folder


@functools.cache
def small_forecast():
    return small(forecast, _folder(), cases=CASES, draws=DRAWS, workers=1)


@functools.cache
def small_analysis():
    """Fertility swamps the noise in the population, and nothing reads the other input."""
    own = {
        "uncertainty.spread.all": 0,
        "uncertainty.fertility.tfr": {"distribution": "uniform", "low": 0, "high": 8},
        "uncertainty.custom.x": {"distribution": "uniform", "low": 0, "high": 1, "group": ODD},
    }
    return small(sensitivity, _folder(), draws=8, until=2012, set=own, workers=1)


def forecast_bytes(results):
    tables = {path.name: path.read_bytes() for path in (results.folder / "forecast").glob("*.csv")}
    assert {"population.csv", "differences.csv", "drawn_settings.csv"} <= tables.keys()
    return tables
