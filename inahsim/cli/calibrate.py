"""`inahsim calibrate`."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from inahsim import shell
from inahsim.cli.options import Overrides, Persons, RunName, Workers, option


def calibrate(
    run: RunName,
    out: Annotated[
        Path, option("DIR", "The folder for the rate set and the report.", "--out")
    ] = Path("calibration"),
    targets: Annotated[
        Path | None,
        option("FILE", "Figures to fit to: table,year,[sex,age,]item,value.", "--targets"),
    ] = None,
    fit: Annotated[
        list[str] | None,
        option("KEY[@POINT,...]", "A setting to fit, at those years or ages. Repeatable.", "--fit"),
    ] = None,
    plan: Annotated[
        str | None,
        option("NAME|FILE", "Targets, settings and priors; by default the run's own.", "--plan"),
    ] = None,
    seeds: Annotated[int | None, option("N", "Replicates in each trial.", "--seeds")] = None,
    persons: Persons = None,
    overrides: Overrides = None,
    workers: Workers = None,
    overwrite: Annotated[
        bool, typer.Option("--overwrite", help="Replace an earlier set and report in DIR.")
    ] = False,
    quiet: Annotated[
        bool, typer.Option("--quiet", "-q", help="Print only the table, warnings and errors.")
    ] = False,
) -> None:
    """Fit settings and their trends to observed figures, and print the parameters as CSV.

    Writes a rate set, for use as rates.households, and a report that gives every target's fit and
    names the parameters that the targets cannot pin down.
    """
    from inahsim import calibration

    found = calibration.calibrate(
        run,
        out,
        plan=plan,
        targets=targets,
        fit=fit or (),
        seeds=seeds,
        persons=persons,
        set=overrides,
        workers=workers,
        overwrite=overwrite,
        progress=not quiet,
    )
    found.parameters.to_csv(sys.stdout, index=False, lineterminator="\n")
    if not quiet:
        rate_set, report = found.files
        lines = [
            *found.summary(),
            f"Report: {report}",
            f"Use it: --set {shell.quote(f'rates.households={rate_set}')}",
        ]
        typer.echo("\n".join(lines), err=True)


def register(app: typer.Typer) -> None:
    app.command()(calibrate)
