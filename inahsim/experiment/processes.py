"""Worker processes, for runs long enough to repay their start.

Threads wait for each other between kernels, and processes do not. Each is a plain child on a pair
of pipes, so a user's script needs no main guard, and the child ends when its parent does.
"""

import contextlib
import os
import pickle
import subprocess
import sys
import traceback
from collections.abc import Callable
from typing import IO, Any, Final

from inahsim import limits, shell
from inahsim.experiment import jobs
from inahsim.experiment.jobs import Job

# People, summed over a worker's replicates, that take about twice as long as its start.
_LEAST_WORK: Final = 4_000_000
BYTES_PER_PROCESS: Final = 400_000_000
_CREATE_NEW_PROCESS_GROUP: Final = 0x200  # subprocess has it only on Windows


def child_command(main: Callable[[], None]) -> list[str]:
    """The command of a process that is first sent `sys.path`, and then calls `main`."""
    start = (
        "import pickle, sys; sys.path[:] = pickle.load(sys.stdin.buffer); "
        f"from {main.__module__} import {main.__name__} as main; main()"
    )
    return [sys.executable, "-P", "-c", start]


def worth_starting(workers: int, persons: int, bytes_each: int) -> bool:
    """`persons` is the sum over all replicates, and `bytes_each` the memory of one."""
    fits = workers * (bytes_each + BYTES_PER_PROCESS) <= limits.available_memory()
    return workers > 1 and persons >= workers * _LEAST_WORK and fits and bool(sys.executable)


class WorkerProcess:
    """Runs one replicate at a time. It starts when first needed, and again after it has died."""

    def __init__(self) -> None:
        self._child: subprocess.Popen[bytes] | None = None
        self._sent: dict[str, object] = {}

    def run(self, job: Job, threads: int, progress: Callable[[float], None]) -> bytes:
        try:
            kind, value = self._exchange(job, threads, progress)
        except EOFError:
            self.close()
            raise RuntimeError("its process ended, perhaps for lack of memory") from None
        except BaseException:
            self.close()
            raise
        if kind == "failed":
            raise value
        return bytes(value)

    def _exchange(self, job: Job, threads: int, progress: Callable[[float], None]) -> Any:
        if self._child is None:
            # A session or group of its own keeps Ctrl-C for the parent, which then stops the child.
            self._child = subprocess.Popen(
                child_command(serve),
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                start_new_session=not shell.on_windows(),
                creationflags=_CREATE_NEW_PROCESS_GROUP if shell.on_windows() else 0,
            )
            _send(self._child.stdin, sys.path)
        # The child keeps the model and the population from one seed to the next.
        large: dict[str, object] = {"model": job.model, "start": job.start}
        new = {name: each for name, each in large.items() if self._sent.get(name) is not each}
        self._sent = large
        own = {"seed": job.seed, "snapshots": job.snapshots, "checkpoints": job.checkpoints}
        _send(self._child.stdin, {**new, **own, "threads": threads})
        while (message := _receive(self._child.stdout))[0] == "progress":
            progress(message[1])
        return message

    def close(self) -> None:
        child, self._child, self._sent = self._child, None, {}
        if child is not None:
            # Leaving the block closes the pipes and waits.
            with contextlib.suppress(OSError), child:
                child.kill()


def _send(pipe: IO[bytes] | None, message: object) -> None:
    """Raises EOFError if the other side has gone, which each system reports in its own way."""
    assert pipe is not None
    content = pickle.dumps(message, pickle.HIGHEST_PROTOCOL)
    try:
        pipe.write(content)
        pipe.flush()
    except OSError as error:
        raise EOFError from error


def _receive(pipe: IO[bytes] | None) -> Any:
    assert pipe is not None
    try:
        return pickle.load(pipe)
    except (OSError, pickle.UnpicklingError) as error:
        raise EOFError from error


def serve() -> None:
    """The child's side: run replicates until the parent goes."""
    replies = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    # Stray prints must keep out of the replies. Under pythonw there is no standard error.
    stray = sys.stderr.fileno() if sys.stderr else os.open(os.devnull, os.O_WRONLY)
    os.dup2(stray, sys.stdout.fileno())

    def reply(kind: str, value: object) -> None:
        try:
            _send(replies, (kind, value))
        except EOFError:
            os._exit(0)

    arguments: dict[str, Any] = {"progress": lambda fraction: reply("progress", fraction)}
    while True:
        try:
            arguments |= _receive(sys.stdin.buffer)
        except EOFError:
            return
        try:
            reply("done", jobs.run_replicate(**arguments))
        except Exception as error:
            error.add_note(traceback.format_exc())
            reply("failed", error)
