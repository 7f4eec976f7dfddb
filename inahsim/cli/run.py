"""`inahsim run`."""

import signal
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from inahsim.cli.options import (
    Cases,
    Histories,
    LifeCourse,
    Out,
    Overrides,
    Persons,
    Quiet,
    Report,
    RunName,
    Scheduler,
    Snapshots,
    Threads,
    Until,
    Workers,
    option,
)

if TYPE_CHECKING:
    from inahsim.results import Results

_INTERRUPTED = 128 + signal.SIGINT
_RESUME = "The finished replicates are stored; the same command does the rest."


def run(
    run: RunName,
    out: Out,
    cases: Cases = None,
    seeds: Annotated[int, option("N", "Run seeds 1 to N of each case.", "--seeds")] = 1,
    persons: Persons = None,
    until: Until = None,
    workers: Workers = None,
    threads: Threads = None,
    overrides: Overrides = None,
    snapshots: Snapshots = None,
    life_course: LifeCourse = False,
    histories: Histories = None,
    scheduler: Scheduler = None,
    report: Report = True,
    quiet: Quiet = False,
) -> None:
    """Simulate a run and write its tables and report.

    Repeat the command to resume after an interruption, or to add seeds, cases, tables,
    snapshots or histories.
    """
    from inahsim import experiment

    work = partial(
        experiment.run,
        run,
        out,
        cases=cases,
        seeds=seeds,
        persons=persons,
        until=until,
        workers=workers,
        threads=threads,
        set=overrides,
        snapshots=snapshots or (),
        scheduler=scheduler,
        life_course=life_course or None,
        histories=histories,
        report=report,
        progress=not quiet,
    )
    attend(work, out, quiet=quiet)


def attend(work: Callable[[], "Results"], out: Path, *, quiet: bool) -> None:
    """Do the work, and say what came of it or how to go on."""
    from inahsim import experiment

    try:
        results = work()
    except experiment.ReplicateError as error:
        if error.results and not quiet:
            typer.echo(_describe(error.results, out))
        typer.echo(f"error: {error}", err=True)
        raise typer.Exit(1) from None
    except KeyboardInterrupt:
        typer.echo(f"Interrupted. {_RESUME}", err=True)
        raise typer.Exit(_INTERRUPTED) from None
    except OSError as error:
        if error.errno is None:  # such as a library that did not load, which repeating cannot mend
            raise
        typer.echo(f"error: {error}. {_RESUME}", err=True)
        raise typer.Exit(1) from None
    if not quiet:
        typer.echo(_describe(results, out))


def _describe(results: "Results", out: Path) -> str:
    from inahsim.results import Sensitivity
    from inahsim.results.headlines import describe, places

    if not isinstance(results, Sensitivity):
        return describe(results, out)
    from inahsim.figures.source import Source
    from inahsim.report.ranking import leading_sources

    lines, source = [], Source(results)
    for case in source.cases:
        lines += [f"{results.title}, case {case} (total Sobol indices)", ""]
        lines += [*(f"{each.topic}: {each.text}" for each in leading_sources(source, case)), ""]
    return "\n".join([*lines, *places(results, out)])


def register(app: typer.Typer) -> None:
    app.command()(run)
