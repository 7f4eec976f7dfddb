"""Small stored populations, made once for all tests."""

import functools
import tempfile
import warnings
from pathlib import Path

from inahsim import InputWarning
from inahsim.builder.start import plan_start
from inahsim.engine.replicate import simulate
from inahsim.rates.schedule import make_schedule
from inahsim.settings import load_run

# Four people of three generations, a dead husband, and an immigrant with a child.
FORMAT_1 = Path(__file__).with_name("format-1.h5")
YEAR = 2030


@functools.cache
def _folder():
    return tempfile.TemporaryDirectory()


@functools.cache
def projected():
    """Two blocks after twenty years of migration and frequent remarriage."""
    changes = {"persons": 2000, "initpop.market_persons": 1000, "until": YEAR}
    changes |= {"migration.net": 500_000, "migration.departures": 500_000}
    changes |= {"divorce.factor": 3, "marriage.factor": 2}
    (settings,) = load_run("fukawa-2012", changes).select().values()
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", InputWarning)
        start = plan_start(settings).build(lambda _: None)
    path = Path(_folder().name) / "projected.h5"
    schedule = make_schedule(settings)
    return path, simulate(start, schedule, 1, table_years=[YEAR], snapshots={YEAR: path})
