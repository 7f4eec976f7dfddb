"""What a forecast's draw costs beside a run's seed, and the peak memory of 1,000 draws and 100."""

import statistics
import tempfile
import time
import warnings

from benchmarks.workers import measure_command
from inahsim import forecast, run

RUN = "japan-2020"
ROUNDS, EACH = 3, 6
FEW, MANY = 100, 1000
# Few people leave the draws' own memory nothing to hide behind. Ten years with tables in each
# have as many cells as the whole run.
SMALL = ["--persons", "5000", "--until", "2030", "--set", "table_every=1"]


def _seconds(command, counted: str) -> float:
    """CPU seconds for each, with storing, summarising and writing the tables."""
    with tempfile.TemporaryDirectory() as out:
        begun = time.process_time()
        command(RUN, out, **{counted: EACH}, workers=1, threads=1, report=False, progress=False)
        return (time.process_time() - begun) / EACH


def cost() -> None:
    warnings.simplefilter("ignore")
    forecast(RUN, draws=1, progress=False)  # fills the caches
    pairs = [(_seconds(run, "seeds"), _seconds(forecast, "draws")) for _ in range(ROUNDS)]
    for seed, draw in pairs:
        print(f"CPU seconds: a seed {seed:.2f}, a draw {draw:.2f}")
    print(f"a draw over a seed: {statistics.median(draw / seed for seed, draw in pairs):.2f}")


def memory() -> None:
    peaks = {}
    for draws in (1, FEW, MANY):
        words = ["forecast", RUN, *SMALL, "--draws", str(draws), "--workers", "1"]
        peaks[draws] = measure_command(words)[1]
        print(f"peak memory of {draws} draws, with the report: {peaks[draws]:.0f} MB", flush=True)
    print(f"{MANY} draws over {FEW}: {peaks[MANY] / peaks[FEW]:.2f}")


def main() -> None:
    cost()
    memory()
