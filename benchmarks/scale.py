"""Cost and memory from 44,000 to 44 million people, and over two centuries.

Each size runs in a process of its own, so that its peak memory is its own.
"""

import multiprocessing
import statistics
import time
from concurrent.futures import ProcessPoolExecutor
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from benchmarks.model import Model, peak_bytes
from inahsim.engine.step import Step
from inahsim.engine.year import advance
from inahsim.population.compaction import compact_if_due

REFERENCE = 440_000
HEADER = "     people  markets threads  seconds  ns each  over 440,000  peak MB  bytes a person"
# At about replacement, so that the population neither dwindles into the cache nor outgrows it.
_STEADY_TFR = 2.07
_LONG_RUNS = 15


class Size(NamedTuple):
    persons: int
    threads: int = 1
    one_market: bool = False


class Figures(NamedTuple):
    markets: int
    seconds: float
    nanoseconds: float
    peak: int


def _measure(size: Size) -> Figures:
    Model({"persons": 44_000}).run()  # loads the kernels
    market = {"initpop.market_persons": size.persons} if size.one_market else {}
    model, times = Model({"persons": size.persons, **market}), []
    for _ in range(7 if size.persons <= REFERENCE else 1):
        begun = time.perf_counter()
        person_years = model.run(size.threads)
        times.append(time.perf_counter() - begun)
    seconds = statistics.median(times)
    return Figures(model.start.blocks, seconds, 1e9 * seconds / person_years, peak_bytes())


def measure(size: Size) -> Figures:
    Model({"persons": size.persons})  # builds and caches the start, outside the measured process
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(_measure, size).result()


def report(sizes: list[Size]) -> None:
    found = {Size(REFERENCE): measure(Size(REFERENCE))}
    print(HEADER)
    for size in sizes:
        found[size] = each = found.get(size) or measure(size)
        ratio = each.nanoseconds / found[Size(REFERENCE)].nanoseconds
        print(
            f"{size.persons:11,} {each.markets:8} {size.threads:7} {each.seconds:8.2f} "
            f"{each.nanoseconds:8.1f} {ratio:13.2f} {each.peak / 1e6:8,.0f} "
            f"{each.peak / size.persons:15,.0f}",
            flush=True,
        )


def centuries() -> None:
    """Years 2-20 against 161-240, which are enough to take in their share of compaction."""
    model = Model({"until": 2290, "fertility.tfr": _STEADY_TFR})
    timings = []
    for _ in range(_LONG_RUNS):
        clock = [time.perf_counter()]
        model.run(progress=lambda _, clock=clock: clock.append(time.perf_counter()))
        timings.append(np.diff(clock))
    living = model.counts["people"].sum(axis=(1, 2, 3))[:-1]
    pop, held = model.start.block(0), []
    for rates in model.schedule.steps:
        compact_if_due(pop)
        advance(pop, Step(rates, model.schedule.care_states, 1))
        held.append(pop.nbytes)

    def growth(values: NDArray[np.float64]) -> float:
        early, late = (values[s].sum() / living[s].sum() for s in (slice(1, 20), slice(160, 240)))
        return float(late / early)

    print("a living person about year 200, over one about year 10")
    low, middle, high = np.percentile([growth(each) for each in timings], (25, 50, 75))
    print(f"  time:   {middle:.2f} (median of {_LONG_RUNS}; quartiles {low:.2f} and {high:.2f})")
    print(f"  memory: {growth(np.array(held, float)):.2f}")


def main() -> None:
    sizes = [Size(persons) for persons in (44_000, REFERENCE, 4_400_000, 44_000_000)]
    whole = [Size(persons, one_market=True) for persons in (4_400_000, 44_000_000)]
    report([*sizes, *whole])
    print()
    centuries()
