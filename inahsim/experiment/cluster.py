"""Running replicates on a Dask cluster that shares no disk with this machine."""

import contextlib
import gc
import itertools
import pickle
import shutil
import uuid
import warnings
from collections.abc import Iterator
from concurrent.futures import CancelledError
from typing import Any, Final

import cloudpickle

from inahsim.disk import atomic
from inahsim.errors import InputError
from inahsim.experiment import remote
from inahsim.experiment.failures import Failure, failure_of
from inahsim.experiment.jobs import Job
from inahsim.experiment.progress import Progress
from inahsim.store.folder import Folder
from inahsim.version import __version__

CONNECT_SECONDS: Final = 10
# Enough for an adaptive cluster to see the demand, without a graph of every replicate at once.
_FEWEST_QUEUED: Final = 256
_QUEUED_PER_THREAD: Final = 3


@contextlib.contextmanager
def connect(address: str) -> Iterator[Any]:
    """A client of the scheduler, whose workers all have this version of the product."""
    try:
        from distributed.client import ClosedClientError
        from distributed.comm import CommClosedError
    except ImportError:
        raise InputError(
            "--scheduler needs Dask, which is an extra: pip install 'inahsim[cluster]'"
        ) from None
    with _client(address) as client:
        _check_versions(client)
        try:
            yield client
        except (CancelledError, ClosedClientError, CommClosedError) as error:
            raise ConnectionError(f"the Dask scheduler at {address} has gone") from error


def _client(address: str) -> Any:
    from distributed import Client

    try:
        return Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError) as error:
        cause = str(error)
    # A half-made client that lives until the interpreter exits hangs there, with a traceback.
    gc.collect()
    raise InputError(
        f"cannot reach a Dask scheduler at {address} ({cause}); "
        "give the address that `dask scheduler` prints, such as tcp://HOST:8786"
    )


def _check_versions(client: Any) -> None:
    # Sent by value and using only the standard library, so it also runs where inahsim is absent.
    def installed() -> str | None:
        import importlib

        try:
            return str(importlib.import_module("inahsim.version").__version__)
        except ImportError:
            return None

    for worker, version in client.run(installed, on_error="ignore").items():
        if version != __version__:
            has = f"inahsim {version}" if version else "no inahsim"
            raise InputError(
                f"the Dask worker {worker} has {has}, and this is inahsim {__version__}; "
                "install the same version on every worker"
            )


def run_on_cluster(
    client: Any, jobs: Iterator[Job], folder: Folder, progress: Progress, *, threads: int
) -> list[Failure]:
    from distributed import as_completed

    submitter = _Submitter(client, threads)
    finished = as_completed(loop=client.loop)
    running: dict[str, Job] = {}
    failures: list[Failure] = []
    if not client.nthreads():
        progress.say("The scheduler has no workers yet; the replicates will wait for them")

    while True:
        if len(running) <= submitter.window // 2:
            for job in itertools.islice(jobs, submitter.resize() - len(running)):
                future = submitter.submit(job)
                running[future.key] = job
                finished.add(future)
                progress.advance(0)
        if not running:
            return failures
        future = next(finished)
        job = running.pop(future.key)
        outcome = _outcome(client, future, job)
        future.release()
        if isinstance(outcome, Failure):
            failures.append(outcome)
        else:
            _store(folder, job, outcome)
        progress.advance(1, finished=True)


def _outcome(client: Any, future: Any, job: Job) -> remote.Output | Failure:
    try:
        outcome: remote.Output | Failure = future.result()
    except Exception as error:
        if isinstance(error, CancelledError) or client.status != "running":
            raise CancelledError from error
        # Such as a replicate that took down several workers in turn.
        return failure_of(job.case, job.seed, error)
    return outcome


def _store(folder: Folder, job: Job, output: remote.Output) -> None:
    for year, content in output.snapshots.items():
        job.snapshots[year].parent.mkdir(parents=True, exist_ok=True)
        atomic.write_bytes(job.snapshots[year], content)
    folder.add_replicate(job.case, job.seed, output.packed)
    shutil.rmtree(job.checkpoints, ignore_errors=True)


class _Submitter:
    """Sends each starting population and each case's rates to the cluster once."""

    def __init__(self, client: Any, threads: int) -> None:
        self._client = client
        self._threads = threads
        self._prefix = uuid.uuid4().hex
        self._count = itertools.count()
        self._models: dict[str, Any] = {}
        self._start: tuple[object, Any] = None, None
        self.window = _FEWEST_QUEUED

    def resize(self) -> int:
        threads = sum(self._client.nthreads().values())
        self.window = max(_FEWEST_QUEUED, _QUEUED_PER_THREAD * threads)
        return self.window

    def submit(self, job: Job) -> Any:
        if job.case not in self._models:
            self._models[job.case] = self._share(job.model)
        if job.start is not self._start[0]:
            self._start = job.start, self._share(job.start)
        request = remote.Request(
            __version__, job.case, job.seed, self._threads, tuple(job.snapshots)
        )
        shared = self._models[job.case], self._start[1]
        return self._client.submit(remote.run, request, *shared, key=self._key("replicate"))

    def _share(self, value: object) -> Any:
        try:
            content = cloudpickle.dumps(value)
        except (TypeError, pickle.PicklingError) as error:
            raise InputError(
                f"an event cannot be sent to the cluster ({error}); "
                "let it use only values that can be pickled"
            ) from error
        # A task, unlike scattered data, is made again when the worker that held it dies.
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Sending large graph")
            return self._client.submit(cloudpickle.loads, content, key=self._key("input"))

    def _key(self, kind: str) -> str:
        return f"inahsim_{kind}-{self._prefix}{next(self._count):08x}"
