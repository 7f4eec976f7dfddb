"""The steps of a run: check everything, simulate what is missing, then write the results."""

import contextlib
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from inahsim.engine.custom import Event
from inahsim.experiment import cluster, processes, provenance
from inahsim.experiment.cases import Case, check_snapshots, prepare
from inahsim.experiment.failures import Failure, report_failures
from inahsim.experiment.jobs import make_jobs
from inahsim.experiment.local import run_locally
from inahsim.experiment.options import Overrides
from inahsim.experiment.progress import Progress
from inahsim.experiment.rehearsal import rehearsing
from inahsim.experiment.resources import share_out
from inahsim.experiment.resuming import Missing, check_folder, find_missing
from inahsim.experiment.writing import write_tables
from inahsim.results.drawn import summarise_draws
from inahsim.results.finding import results_of
from inahsim.results.moments import summarise
from inahsim.results.opening import Results
from inahsim.settings import Run, load_run
from inahsim.store import kinds, paths, reports
from inahsim.store.claim import claim
from inahsim.store.draws import SOURCES
from inahsim.store.folder import Folder
from inahsim.store.metadata import RunRecord
from inahsim.version import __version__


@dataclass(frozen=True)
class Request:
    """The arguments of `run`, checked."""

    run: str | Path
    overrides: Overrides
    cases: str | Sequence[str] | None
    seeds: int
    workers: int | None
    threads: int | None
    snapshots: list[int]
    scheduler: str | None
    events: tuple[Event, ...]
    report: bool
    progress: bool
    kind: str = kinds.RESULTS


def carry_out(request: Request, out: Path) -> Results:
    run = load_run(request.run, request.overrides)
    chosen = run.select(request.cases)
    cases = [
        prepare(name, settings, request.events, named=len(chosen) > 1, kind=request.kind)
        for name, settings in chosen.items()
    ]
    check_snapshots(request.snapshots, cases)
    total = sum(case.replicates(request.seeds) for case in cases)
    if request.scheduler is None and not (out / paths.WORK).exists():
        # All is still to do, so a lack of memory can be refused before the folder is made.
        _share_out(request, cases, total)
    progress = Progress(request.progress)

    with contextlib.ExitStack() as stack:
        client = None
        if request.scheduler is not None:
            client = stack.enter_context(cluster.connect(request.scheduler))
        folder = stack.enter_context(claim(out, request.kind))
        others = check_folder(folder, run.cases, cases)
        missing = find_missing(folder, cases, request.seeds, request.snapshots, others)
        log = out / paths.WORK / "failures.log"
        log.unlink(missing_ok=True)

        failures = []
        if missing:
            failures = _simulate(request, missing, total, folder, client, progress)
        else:
            progress.say("Every replicate is already stored")
        results = _write_results(request, run, folder, progress) if folder.cases else None
        if failures or results is None:
            raise report_failures(failures, len(missing), log, results)
        return results


def _simulate(
    request: Request,
    missing: Sequence[Missing],
    total: int,
    folder: Folder,
    client: Any,
    progress: Progress,
) -> list[Failure]:
    cases = {each.case.name: each.case for each in missing}.values()
    persons = max(case.plan.persons for case in cases)
    if client is None:
        workers, threads = _share_out(request, cases, len(missing))
        where = f", {workers} at a time" if workers > 1 else ""
    else:
        workers, threads = 0, request.threads or 1
        where = f" on {request.scheduler}"
    stored = f" ({total - len(missing)} already stored)" if len(missing) < total else ""
    count = f"{len(missing):,} replicate{'s' * (len(missing) > 1)}"
    progress.say(f"Simulating {count} of {persons:,} people{where}{stored}")

    jobs = make_jobs(folder, missing, progress.say)
    cores = max(workers, 1) * threads
    with progress.counting(len(missing)), rehearsing(missing[0].case.settings, cores):
        if client is None:
            # Users' own events stay in this process, where their code and its state are.
            apart = not request.events and processes.worth_starting(
                workers,
                sum(each.case.plan.persons for each in missing),
                max(case.plan.bytes_needed(threads) for case in cases),
            )
            return run_locally(
                jobs, folder, progress, workers=workers, threads=threads, in_processes=apart
            )
        return cluster.run_on_cluster(client, jobs, folder, progress, threads=threads)


def _share_out(request: Request, cases: Collection[Case], replicates: int) -> tuple[int, int]:
    def bytes_for(persons: int) -> int:
        return max(case.plan.bytes_for(persons, request.threads or 1) for case in cases)

    return share_out(
        replicates,
        lambda threads: max(case.plan.bytes_needed(threads) for case in cases),
        max(case.plan.persons for case in cases),
        workers=request.workers,
        threads=request.threads,
        bytes_for=bytes_for,
    )


def _write_results(request: Request, run: Run, folder: Folder, progress: Progress) -> Results:
    progress.say("Writing the tables and the report" if request.report else "Writing the tables")
    stored = folder.cases
    # The run file's order, so that it does not matter in which order cases were added.
    order = [name for name in dict.fromkeys([*run.cases, *stored]) if name in stored]
    command = provenance.command(
        str(request.run),
        list(run.cases),
        {name: _asked_for(folder, name) for name in order},
        request.overrides,
        [event.name for event in request.events],
        request.kind,
    )
    texts = {name: run.texts.get(name, {}) for name in order}
    about = run.name, run.title, command, __version__, provenance.libraries()
    record = RunRecord(*about, run.title_ja, texts)
    earlier = folder.table_names
    languages = reports.languages(folder.path)
    is_run = request.kind == kinds.RESULTS
    results = results_of(folder.gather(record, order, summarise if is_run else summarise_draws))
    write_tables(results, earlier)
    if request.report:
        from inahsim.report import write_report

        for lang in languages:
            write_report(results, lang=lang)
    return results


def _asked_for(folder: Folder, case: str) -> int:
    """The seeds or draws that give a case's stored replicates."""
    last = max(folder.seeds(case))
    if folder.kind != kinds.SENSITIVITY:
        return last
    each = len(folder.cases[case].inputs.settings[SOURCES]) + 2
    return 1 << ((last - 1) // each).bit_length()
