"""The floor, the full model and two peers, side by side at 440,000 people on one core."""

import cProfile
import importlib
import importlib.util
import pstats
import statistics
import time
import warnings
from collections.abc import Callable

from benchmarks import floor
from benchmarks.model import Model
from inahsim.builder.build import build
from inahsim.builder.history import history_schedule
from inahsim.builder.recipe import load_recipe
from inahsim.events.order import EVENTS

ROUNDS = 15
OURS = "inahsim, with tables"
_PARTS = {
    **{event.__name__: event.__name__.replace("_", " ") for event in EVENTS},
    "grow_older": "ageing",
    "before_step": "counting",
    "after_step": "counting",
    "compact_if_due": "compaction",
    "join_copies": "copying the start",
    "tabulate": "tables from counts",
}


def timed(run: Callable[[], int]) -> tuple[float, int]:
    begun = time.process_time()
    person_years = run()
    return time.process_time() - begun, person_years


def side_by_side(model: Model) -> float:
    """Prints the table, and returns the seconds of one replicate."""
    runs = {
        "floor, counting hits": floor.prepare(floor.counting),
        "floor, listing hits": floor.prepare(floor.listing),
        OURS: model.run,
        "inahsim, japan-2020": Model(run="japan-2020").run,
    }
    for peer in ("neworder", "starsim"):
        if importlib.util.find_spec(peer):
            runs[peer] = importlib.import_module(f"benchmarks.peers.with_{peer}").prepare(model)
        else:
            print(f"{peer} is not installed; `make benchmark` installs it")
    person_years = {name: run() for name, run in runs.items()}
    # Taking turns, so that a machine that slows down slows all alike.
    rounds = [{name: timed(run)[0] for name, run in runs.items()} for _ in range(ROUNDS)]
    seconds = {name: statistics.median(each[name] for each in rounds) for name in runs}
    cost = {name: 1e9 * seconds[name] / person_years[name] for name in runs}
    print(f"{'median of ' + str(ROUNDS):24} CPU s    m person-years/s  ns each  inahsim's over it")
    for name in runs:
        figures = f"{seconds[name]:7.3f} {1e3 / cost[name]:17.1f} {cost[name]:8.2f}"
        print(f"{name:24} {figures} {cost[OURS] / cost[name]:18.3f}")
    return seconds[OURS]


def by_event(model: Model) -> None:
    with cProfile.Profile() as profile:
        for _ in range(3):
            model.run()
    stats = pstats.Stats(profile)
    seconds = dict.fromkeys(_PARTS.values(), 0.0)
    scans = 0.0
    for (_, _, name), (_, _, _, cumulative, _) in stats.stats.items():
        if name in _PARTS:
            seconds[_PARTS[name]] += cumulative
        scans += cumulative * (name == "_select")
    seconds["the rest"] = stats.total_tt - sum(seconds.values())
    print("\nshare of the time")
    for part, spent in seconds.items():
        print(f"  {part:20} {spent / stats.total_tt:4.0%}")
    print(f"  the events' scans, counted above: {scans / stats.total_tt:.0%}")


def builder(model: Model, replicate: float) -> None:
    recipe = load_recipe(model.settings)
    build(recipe, history_schedule(recipe), 1000, "to load the kernels")
    begun = time.process_time()
    build(recipe, history_schedule(recipe), model.settings.persons, "benchmark")
    seconds = time.process_time() - begun
    print(f"\nbuilder: {seconds:.1f} s, or {seconds / replicate:.1f} replicates")


def main() -> None:
    model = Model()
    with warnings.catch_warnings(action="ignore"):
        replicate = side_by_side(model)
    by_event(model)
    builder(model, replicate)
