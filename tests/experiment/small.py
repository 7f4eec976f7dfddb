"""A run small enough for tests, and ways to look at what it leaves."""

import sys
import warnings

from inahsim import Attribute, Event
from inahsim.experiment import run

RUN = "fukawa-2012"
PERSONS = 4000
UNTIL = 2016
CASES = "standard,independent"
SEEDS = 3


def small_run(out, name=RUN, **options):
    defaults = {"persons": PERSONS, "until": UNTIL, "report": False, "progress": False}
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".*too few to meet")
        return run(name, out, **(defaults | options))


def volunteering(probability):
    """A user's event in plain numpy: each year, everyone volunteers with this probability."""

    def action(people):
        people["volunteer"] = people.draw("joins") < probability

    return Event("volunteering", action, [Attribute("volunteer", ["no", "yes"])])


def arguments(out, *more):
    sizes = ["--persons", PERSONS, "--until", UNTIL]
    return [str(word) for word in ["run", RUN, "--out", out, *sizes, "--no-report", *more]]


def command(out, *more):
    return [sys.executable, "-m", "inahsim", *arguments(out, *more)]


def table_bytes(folder):
    tables = {path.name: path.read_bytes() for path in (folder / "tables").glob("*.csv")}
    assert {"population.csv", "differences.csv"} <= tables.keys()
    return tables


def all_bytes(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}
