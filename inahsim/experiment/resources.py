"""How many replicates to run at once, and on how many threads each."""

import math
import os
from collections.abc import Callable
from pathlib import Path

from inahsim import limits

_CPU_QUOTA = Path("/sys/fs/cgroup/cpu.max")


def usable_cores() -> int:
    """The cores that this process may use, within any limit of a container or batch job."""
    affinity = getattr(os, "sched_getaffinity", None)
    cores = len(affinity(0)) if affinity else os.cpu_count() or 1
    try:
        quota, period = map(int, _CPU_QUOTA.read_text(encoding="ascii").split())
    except (OSError, ValueError):  # no such file, or the quota is "max"
        return cores
    return min(cores, math.ceil(quota / period))


def share_out(
    replicates: int,
    bytes_needed: Callable[[int], int],
    persons: int,
    *,
    workers: int | None,
    threads: int | None,
    bytes_for: Callable[[int], int] | None = None,
) -> tuple[int, int]:
    """Workers and threads. Defaults shrink to fit the memory; what the user named must fit.

    `bytes_needed` gives the memory of one replicate on so many threads, and `bytes_for` that of
    one of fewer people.
    """
    cores, available = usable_cores(), limits.available_memory()
    least = bytes_needed(threads or 1)
    on_threads = f" on {threads} threads" if threads and threads > 1 else ""
    what = f"a replicate of {persons:,} people{on_threads}"
    limits.require_memory(least, what, count=persons, needs=bytes_for)
    if workers is None:
        workers = max(min(cores // (threads or 1), replicates, available // least), 1)
    else:
        workers = min(workers, replicates)
        limits.require_memory(
            workers * least, f"--workers {workers}", count=workers, unit="at a time"
        )
    if threads is None:
        # Only a lack of replicates or of memory leaves cores over: `--workers 1` on a long list of
        # replicates is taken as a wish to leave the other cores free.
        spare = workers == replicates or (workers + 1) * least > available
        threads = max(cores // workers, 1) if spare else 1
        while threads > 1 and workers * bytes_needed(threads) > available:
            threads -= 1
    return workers, threads
