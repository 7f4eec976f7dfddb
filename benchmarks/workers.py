"""Two workers against one, and the peak memory of 200 seeds against 20.

Each figure is the whole `inahsim run` command in a process of its own, without the report.
Memory is summed over it and its workers.
"""

import contextlib
import subprocess
import sys
import tempfile
import time

import psutil

FEW_SEEDS = 20
MANY_SEEDS = 200
_SAMPLE_SECONDS = 0.1


def measure(seeds: int, workers: int) -> tuple[float, float]:
    """Seconds, and peak megabytes."""
    counts = ["--seeds", str(seeds), "--workers", str(workers)]
    return measure_command(["run", "fukawa-2012", *counts, "--no-report"])


def measure_command(words: list[str]) -> tuple[float, float]:
    with tempfile.TemporaryDirectory() as out:
        command = [sys.executable, "-m", "inahsim", *words, "--out", out, "--quiet"]
        begun = time.perf_counter()
        process, peak = psutil.Popen(command), 0
        while process.poll() is None:
            with contextlib.suppress(psutil.Error):
                family = [process, *process.children()]
                peak = max(peak, sum(each.memory_info().rss for each in family))
            time.sleep(_SAMPLE_SECONDS)
        seconds = time.perf_counter() - begun
    if process.returncode:
        raise subprocess.CalledProcessError(process.returncode, command)
    return seconds, peak / 1e6


def main() -> None:
    measure(1, 1)  # fills the caches of kernels and of the starting population
    runs = [(1, 1), (FEW_SEEDS, 2), (MANY_SEEDS, 1), (MANY_SEEDS, 2)]
    figures = {run: measure(*run) for run in runs}
    print(f"{'seeds':>6} {'workers':>8} {'seconds':>8} {'peak MB':>8}")
    for (seeds, workers), (seconds, megabytes) in figures.items():
        print(f"{seeds:6} {workers:8} {seconds:8.1f} {megabytes:8.0f}")
    speed = figures[MANY_SEEDS, 1][0] / figures[MANY_SEEDS, 2][0]
    memory = figures[MANY_SEEDS, 2][1] / figures[FEW_SEEDS, 2][1]
    print(f"speed of 2 workers over 1:        {speed:.2f}")
    print(f"peak memory of {MANY_SEEDS} seeds over {FEW_SEEDS}: {memory:.2f}")


if __name__ == "__main__":
    main()
