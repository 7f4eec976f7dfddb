"""This checkout beside another: the time of a replicate, and of the first run.

python -m benchmarks.beside OTHER [--only replicate|first]
"""

import argparse
import contextlib
import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import psutil

HERE = Path(__file__).parents[1]
# Each checkout runs its own `Model`, once for each line that it is sent.
_SERVE = """
import sys, time
from benchmarks.model import Model
model = Model()
for _ in sys.stdin:
    begun = time.process_time()
    model.run()
    print(time.process_time() - begun, flush=True)
"""


def _python(checkout: Path, *arguments: str, **variables: str) -> subprocess.Popen[str]:
    return subprocess.Popen(
        [sys.executable, *arguments],
        cwd=checkout,
        env=os.environ | {"PYTHONPATH": str(checkout), **variables},
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        text=True,
    )


def _ask(server: subprocess.Popen[str]) -> float:
    print(file=server.stdin, flush=True)
    return float(server.stdout.readline())


def replicate(other: Path, rounds: int) -> None:
    with _python(HERE, "-c", _SERVE) as ours, _python(other, "-c", _SERVE) as theirs:
        # Taking turns, so that a machine that slows down slows both alike. The first warms up.
        turns = [(_ask(ours), _ask(theirs)) for _ in range(1 + rounds)][1:]
    here, there = (statistics.median(each) for each in zip(*turns, strict=True))
    low, middle, high = statistics.quantiles([one / another for one, another in turns])
    print(f"replicate: {here:.3f} CPU seconds here, {there:.3f} there")
    print(f"  ratio {middle:.2f}; quartiles {low:.2f} and {high:.2f} of {rounds} turns")
    quickest = [min(each) for each in zip(*turns, strict=True)]
    print(f"  ratio of the quickest turns {quickest[0] / quickest[1]:.2f}")


def _first_run(checkout: Path) -> tuple[float, float, int]:
    """Seconds, CPU seconds, and the most bytes that any one process held, with an empty cache."""
    with tempfile.TemporaryDirectory() as scratch:
        command = "-m", "inahsim", "run", "fukawa-2012", "--out", f"{scratch}/out"
        begun, before, peak = time.perf_counter(), os.times(), 0
        with _python(checkout, *command, INAHSIM_CACHE=f"{scratch}/cache") as run:
            parent = psutil.Process(run.pid)
            while run.poll() is None:
                with contextlib.suppress(psutil.Error):
                    family = parent, *parent.children(recursive=True)
                    peak = max(peak, *(each.memory_info().rss for each in family))
                time.sleep(0.05)
        if run.returncode:
            raise SystemExit(f"the run failed in {checkout}")
        after = os.times()
    used = after.children_user + after.children_system
    return time.perf_counter() - begun, used - before.children_user - before.children_system, peak


def first_run(other: Path) -> None:
    here, there = _first_run(HERE), _first_run(other)
    for place, (seconds, cpu, peak) in (("here", here), ("there", there)):
        print(f"first run {place}: {seconds:.1f} s, {cpu:.1f} CPU seconds, {peak / 1e6:.0f} MB")
    print(f"  ratio {here[0] / there[0]:.2f} in seconds, {here[1] / there[1]:.2f} in CPU seconds")


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.beside", description=__doc__)
    parser.add_argument("other", type=Path, help="the folder of the other checkout")
    parser.add_argument("--only", choices=("replicate", "first"))
    parser.add_argument("--rounds", type=int, default=21)
    options = parser.parse_args()
    if not (options.other / "benchmarks" / "model.py").is_file():
        parser.error(f"{options.other} is not a checkout of inahsim")
    if options.only != "first":
        replicate(options.other.resolve(), options.rounds)
    if options.only != "replicate":
        first_run(options.other.resolve())


if __name__ == "__main__":
    main()
