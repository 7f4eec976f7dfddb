"""What runs on a Dask worker."""

import tempfile
from dataclasses import dataclass
from pathlib import Path

from inahsim.builder.start import Start, StartPlan
from inahsim.experiment.failures import Failure, failure_of
from inahsim.experiment.jobs import Model, run_replicate
from inahsim.version import __version__


@dataclass(frozen=True)
class Request:
    version: str
    case: str
    seed: int
    threads: int
    snapshots: tuple[int, ...]


@dataclass(frozen=True)
class Output:
    packed: bytes
    snapshots: dict[int, bytes]


def run(request: Request, model: Model, start: Start | StartPlan) -> Output | Failure:
    """A failure comes back as text, since the user's exception might not survive the journey."""
    try:
        # A worker may have joined since the run checked them all.
        if request.version != __version__:
            raise RuntimeError(f"a worker has inahsim {__version__}, not {request.version}")
        with tempfile.TemporaryDirectory(prefix="inahsim-") as scratch:
            files = {year: Path(scratch) / f"{year}.h5" for year in request.snapshots}
            packed = run_replicate(
                model, start, request.seed, threads=request.threads, snapshots=files
            )
            return Output(packed, {year: file.read_bytes() for year, file in files.items()})
    except Exception as error:
        return failure_of(request.case, request.seed, error)
