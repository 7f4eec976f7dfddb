"""`run`: from a run file to a folder of results."""

from __future__ import annotations

import atexit
import shutil
import tempfile
import weakref
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Final

from inahsim.errors import InputError
from inahsim.experiment import options
from inahsim.limits import MAX_SEEDS
from inahsim.results.opening import Results
from inahsim.store import kinds

if TYPE_CHECKING:
    from inahsim.engine.custom import Event

_MOST_THREADS: Final = 4096


def run(
    run: str | Path,
    out: str | Path | None = None,
    *,
    cases: str | Sequence[str] | None = None,
    seeds: int = 1,
    persons: int | None = None,
    until: int | None = None,
    workers: int | None = None,
    threads: int | None = None,
    set: Mapping[str, object] | Sequence[str] | None = None,
    snapshots: Iterable[int] = (),
    scheduler: str | None = None,
    events: Sequence[Event] = (),
    report: bool = True,
    progress: bool = True,
    tables: Mapping[str, Mapping[str, object] | None] | None = None,
    life_course: bool | None = None,
    histories: int | None = None,
) -> Results:
    """Simulate a run's cases for seeds 1 to `seeds`, doing only what `out` does not yet hold.

    Args:
        run: A shipped run's name, or a TOML file.
        out: The folder for the results. Without one they are temporary, and have no report.
        cases: Names, or "all". By default the run's first case.
        persons: Simulated people in the base year, in place of the run's.
        until: The last year, in place of the run's.
        workers: Replicates at a time. By default one for each core, as far as memory allows.
        threads: Threads within a replicate. By default the cores that the workers leave over.
        set: Other values of settings, by dotted key or as "KEY=VALUE".
        snapshots: Years in which to store the whole population of every replicate.
        scheduler: The address of a Dask scheduler whose workers run the replicates.
        events: Yearly events of your own.
        report: Whether to write `report.html`.
        progress: Whether to show messages and a bar on standard error.
        tables: Tables of your own by name, each declared as in a run file.
        life_course: Whether to make the life-course tables, in place of the run's choice.
        histories: About how many people of the base year to store the histories of.

    Raises:
        InputError: Before any work, for a wrong argument, setting or file, or a folder that holds
            results from other inputs.
        ReplicateError: After all the others are stored, if some replicates failed.
    """
    return launch(
        kinds.RESULTS,
        run,
        out,
        options.overrides(
            set, tables, persons=persons, until=until, life_course=life_course, histories=histories
        ),
        options.whole("--seeds", seeds, MAX_SEEDS),
        cases=cases,
        workers=workers,
        threads=threads,
        snapshots=snapshots,
        scheduler=scheduler,
        events=events,
        report=report,
        progress=progress,
    )


def launch(
    kind: str,
    run: str | Path,
    out: str | Path | None,
    overrides: options.Overrides,
    seeds: int,
    *,
    cases: str | Sequence[str] | None,
    workers: int | None,
    threads: int | None,
    snapshots: Iterable[int],
    scheduler: str | None,
    events: Sequence[Event],
    report: bool,
    progress: bool,
) -> Results:
    """What `run`, `forecast` and `sensitivity` all do with their arguments."""
    # The engine and numba are slow to import, and reading results needs neither.
    from inahsim.engine.custom import categories
    from inahsim.experiment.steps import Request, carry_out

    events = tuple(events) if isinstance(events, Iterator) else events
    categories(events)  # refuses events that cannot share a run
    if scheduler == "":
        raise InputError("--scheduler is empty; give an address such as tcp://HOST:8786")
    if scheduler is not None and workers is not None:
        raise InputError("--workers counts this machine's workers; leave it out with --scheduler")
    request = Request(
        run=run,
        overrides=overrides,
        cases=cases,
        seeds=seeds,
        workers=None if workers is None else options.whole("--workers", workers, _MOST_THREADS),
        threads=None if threads is None else options.whole("--threads", threads, _MOST_THREADS),
        snapshots=options.snapshot_years(snapshots),
        scheduler=scheduler,
        events=tuple(events),
        report=report and out is not None,
        progress=progress,
        kind=kind,
    )
    if out is not None:
        return carry_out(request, Path(out).expanduser().absolute())

    scratch = Path(tempfile.mkdtemp(prefix="inahsim-"))
    atexit.register(shutil.rmtree, scratch, ignore_errors=True)
    results = carry_out(request, scratch)
    # A snapshot may be read after its results are let go.
    if not request.snapshots:
        weakref.finalize(results, shutil.rmtree, scratch, ignore_errors=True)
    return results
