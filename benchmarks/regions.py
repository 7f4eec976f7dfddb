"""What regions cost, how moves meet their inputs, and what a tie to the IPSS's projection takes.

INAHSIM_STATISTICS names the folder of statistics, for the tie. Set INAHSIM_ONE_TO_ONE to add a run
of all Japan at one to one, which takes minutes.
"""

import os
import statistics
import subprocess
import sys
import tempfile
import time

import numpy as np
import pandas as pd
import psutil

import inahsim
from benchmarks.model import Model
from benchmarks.observed import STATISTICS, means
from inahsim import prefectures
from inahsim.rates.regions.areas import BAND_STARTS
from inahsim.rates.regions.yearly import by_size

RUN = "prefectures-2020"
_TURNS = 5
_JAPAN = 126_146_000
_BROAD = {"0-14": 0, "15-64": 15, "65-74": 65, "75+": 75}


def _nanoseconds(model: Model) -> float:
    begun = time.process_time()
    person_years = model.run()
    return 1e9 * (time.process_time() - begun) / person_years


def cost(regional: Model) -> None:
    own = {"persons": regional.settings.persons, "until": regional.settings.until}
    models = regional, Model(own, "japan-2020")
    # Taking turns, so that a machine that slows down slows both alike. The first warms up.
    turns = [[_nanoseconds(model) for model in models] for _ in range(1 + _TURNS)][1:]
    here, there = (statistics.median(each) for each in zip(*turns, strict=True))
    ratios = sorted(one / other for one, other in turns)
    print(f"a person-year: {here:.0f} ns with 47 regions, {there:.0f} ns without")
    print(f"  ratio {statistics.median(ratios):.2f} ({ratios[0]:.2f}-{ratios[-1]:.2f})")


def moves(model: Model) -> None:
    """Against the rates, applied to each year's survivors."""
    counts, rates = model.counts, model.schedule.steps[0].regions
    people = np.roll(counts["regions/people"][:-1], 1, axis=-1)
    people[..., 0] = counts["regions/newborns"][1:]
    leaving = (people - counts["regions/deaths"][1:]) * rates.leaving
    sizes = counts["regions/people"][:-1].sum(axis=(2, 3))
    shares = np.array([by_size(rates.destinations, each, rates.people) for each in sizes])
    flows = np.einsum("yosb,ysbod->yod", np.add.reduceat(leaving, BAND_STARTS, axis=-1), shares)
    into, out = counts["regions/moved"][1:].transpose(2, 0, 1)
    print("moves over their inputs, lowest and highest prefecture")
    for name, realised, wanted in (
        ("out", out, leaving.sum(axis=(2, 3))),
        ("in", into, flows.sum(axis=1)),
    ):
        for years, rows in (("all years", slice(None)), ("the first five", slice(5))):
            ratio = realised[rows].sum(axis=0) / wanted[rows].sum(axis=0)
            print(f"  {name}, {years}: {ratio.min():.3f} to {ratio.max():.3f}")
    net = (into - out).sum(axis=0) - (flows.sum(axis=1) - flows.sum(axis=2)).sum(axis=0)
    net = 100 * net / counts["regions/people"][0].sum(axis=(1, 2))
    print(f"  net error in all years, percent of people: {net.min():.2f} to {net.max():.2f}")
    wanted, realised = flows[4::5].sum(axis=0), counts["regions/flows"].sum(axis=0)
    astray = abs(realised / realised.sum() - wanted / wanted.sum()).sum() / 2
    print(f"  on another route than the input's: {100 * astray:.1f}%")


def _broad(people: pd.DataFrame) -> pd.Series:
    first = people["age"].str.extract(r"^(\d+)")[0].astype(int)
    groups = pd.cut(first, [*_BROAD.values(), 200], right=False, labels=list(_BROAD))
    return people.groupby(["year", "region", groups], observed=True)["people"].sum()


def tie() -> None:
    path = STATISTICS.folder / "prefectures" / "ipss2018_population_by_age.csv"
    if not path.is_file():
        print(f"no tie: {path} is missing")
        return
    options = {"until": 2045, "progress": False, "snapshots": [2045]}
    tied = inahsim.run(RUN, set={"tie.projection": str(path.absolute())}, **options)
    tied.population(2045).check()
    official = pd.read_csv(path).query("year > 2020").rename(columns={"population": "people"})
    official["region"] = [prefectures.NAMES[code - 1] for code in official["pref_code"]]
    own = tied["pyramid_by_region"].query("item == 'total' and sex == 'all' and age != 'all'")
    own = own.query("year > 2020").assign(people=1000 * own["mean"]).astype({"region": str})
    misses = 100 * (_broad(own) / _broad(official) - 1).abs()
    print(f"tied to the IPSS's edition of 2018: worst miss {misses.max():.2f}% {misses.idxmax()}")
    print(means(tied, "tie").xs(("all", "all"), level=("sex", "age")).round(1))
    free = inahsim.run(RUN, until=2045, progress=False)
    for table in ("summary", "child_distance"):
        both = {"tied": means(tied, table).loc[2045], "free": means(free, table).loc[2045]}
        everyone = {n: f.loc[("all", "all")] if f.ndim > 1 else f for n, f in both.items()}
        print(pd.DataFrame(everyone).round(2))


def one_to_one() -> None:
    """The whole command, with its report."""
    with tempfile.TemporaryDirectory() as out:
        command = sys.executable, "-m", "inahsim", "run", RUN, "--out", out
        begun, peak = time.perf_counter(), 0
        with subprocess.Popen([*command, "--persons", str(_JAPAN)]) as run:
            while run.poll() is None:
                try:
                    family = psutil.Process(run.pid), *psutil.Process(run.pid).children(True)
                    peak = max(peak, sum(each.memory_info().rss for each in family))
                except psutil.Error:
                    continue
                time.sleep(0.2)
        if run.returncode:
            raise SystemExit("the run failed")
    print(f"one to one: {time.perf_counter() - begun:.0f} s, {peak / 1e6:,.0f} MB")


def main() -> None:
    model = Model(run=RUN)
    cost(model)
    moves(model)
    tie()
    if os.environ.get("INAHSIM_ONE_TO_ONE"):
        one_to_one()
