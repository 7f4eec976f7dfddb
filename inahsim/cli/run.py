"""`inahsim run`."""

import signal
from pathlib import Path
from typing import Annotated

import typer

from inahsim.cli.options import Overrides, Persons, RunName, Workers, option

_INTERRUPTED = 128 + signal.SIGINT
_RESUME = "The finished replicates are stored; the same command does the rest."


def run(
    run: RunName,
    out: Annotated[Path, option("DIR", "The folder for the results.", "--out")],
    cases: Annotated[
        str | None, option("NAME,...|all", "The cases to run; the first by default.", "--cases")
    ] = None,
    seeds: Annotated[int, option("N", "Run seeds 1 to N of each case.", "--seeds")] = 1,
    persons: Persons = None,
    until: Annotated[int | None, option("YEAR", "The last year.", "--until")] = None,
    workers: Workers = None,
    threads: Annotated[
        int | None,
        option("N", "Threads in a large replicate; by default the cores left over.", "--threads"),
    ] = None,
    overrides: Overrides = None,
    snapshots: Annotated[
        list[int] | None,
        option("YEAR", "Store the whole population in this year. May be repeated.", "--snapshot"),
    ] = None,
    scheduler: Annotated[
        str | None, option("ADDRESS", "Run on this Dask scheduler's workers.", "--scheduler")
    ] = None,
    report: Annotated[bool, typer.Option(help="Write report.html.")] = True,
    quiet: Annotated[
        bool, typer.Option("--quiet", "-q", help="Print only warnings and errors.")
    ] = False,
) -> None:
    """Simulate a run and write its tables and report.

    Repeat the command to resume after an interruption, or to add seeds, cases or snapshots.
    """
    from inahsim import experiment
    from inahsim.results.headlines import describe

    try:
        results = experiment.run(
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
            report=report,
            progress=not quiet,
        )
    except experiment.ReplicateError as error:
        if error.results and not quiet:
            typer.echo(describe(error.results, out))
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
        typer.echo(describe(results, out))


def register(app: typer.Typer) -> None:
    app.command()(run)
