"""Running replicates on this machine.

Workers are threads: the kernels release the GIL, and threads start at once and share the starting
population. In a long run each thread hands its replicates to a process of its own.
"""

import errno
import queue
import shutil
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from typing import Final

from inahsim.compiled.watching import on_compiling
from inahsim.experiment.failures import Failure, failure_of
from inahsim.experiment.jobs import Job, run_replicate
from inahsim.experiment.processes import WorkerProcess
from inahsim.experiment.progress import Progress
from inahsim.store.folder import Folder

Runner = Callable[[Job, int, Callable[[float], None]], bytes]

# These would fail every later replicate too, so they end the run.
_NO_ROOM: Final = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
_QUEUED_PER_WORKER: Final = 2


class _StoppedError(Exception):
    """Ends a replicate at its next year because the run is ending."""


def _check(stop: threading.Event) -> None:
    if stop.is_set():
        raise _StoppedError


def run_locally(
    jobs: Iterator[Job],
    folder: Folder,
    progress: Progress,
    *,
    workers: int,
    threads: int,
    in_processes: bool,
) -> list[Failure]:
    stop = threading.Event()

    processes = [WorkerProcess() for _ in range(workers if in_processes else 0)]
    idle: queue.SimpleQueue[Runner] = queue.SimpleQueue()
    for runner in [process.run for process in processes] or [_run_here] * workers:
        idle.put(runner)

    def work(job: Job) -> Failure | None:
        runner = idle.get()
        try:
            return _run_and_store(job, runner, folder, progress, threads, stop)
        finally:
            idle.put(runner)

    if workers == 1:
        # In the caller's thread, where Ctrl-C, debuggers and profilers reach it.
        return [failure for job in jobs if (failure := work(job))]

    failures: list[Failure] = []
    running: set[Future[Failure | None]] = set()

    def wait_for_fewer_than(limit: int) -> None:
        while len(running) >= limit:
            # The timeout lets Ctrl-C through on Windows.
            done, _ = wait(running, timeout=1, return_when=FIRST_COMPLETED)
            running.difference_update(done)
            failures.extend(failure for future in done if (failure := future.result()))

    pool = ThreadPoolExecutor(workers, thread_name_prefix="inahsim")
    # A worker that is compiling would otherwise keep Ctrl-C waiting for a minute.
    with on_compiling(lambda: _check(stop)):
        try:
            for job in jobs:
                running.add(pool.submit(work, job))
                wait_for_fewer_than(_QUEUED_PER_WORKER * workers)
            wait_for_fewer_than(1)
        finally:
            stop.set()
            pool.shutdown(cancel_futures=True)
            for process in processes:
                process.close()
    return failures


def _run_here(job: Job, threads: int, progress: Callable[[float], None]) -> bytes:
    return run_replicate(
        job.model,
        job.start,
        job.seed,
        threads=threads,
        snapshots=job.snapshots,
        checkpoints=job.checkpoints,
        progress=progress,
    )


def _run_and_store(
    job: Job,
    runner: Runner,
    folder: Folder,
    progress: Progress,
    threads: int,
    stop: threading.Event,
) -> Failure | None:
    left = 1.0

    def advance(fraction: float) -> None:
        nonlocal left
        _check(stop)
        fraction = min(fraction, left)
        left -= fraction
        progress.advance(fraction)

    failure = None
    try:
        packed = runner(job, threads, advance)
    except Exception as error:
        if _from_ctrl_c(error):
            raise KeyboardInterrupt from None
        if stop.is_set() or (isinstance(error, OSError) and error.errno in _NO_ROOM):
            raise
        failure = failure_of(job.case, job.seed, error)
    else:
        folder.add_replicate(job.case, job.seed, packed)
        shutil.rmtree(job.checkpoints, ignore_errors=True)
    progress.advance(left, finished=True)
    return failure


def _from_ctrl_c(error: BaseException | None) -> bool:
    """Ctrl-C that arrives while a kernel hands back its result comes wrapped in a SystemError."""
    while error is not None and not isinstance(error, KeyboardInterrupt):
        error = error.__context__
    return error is not None
