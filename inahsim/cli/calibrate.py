"""`inahsim calibrate`."""

import sys
from pathlib import Path
from typing import Annotated

import typer


def _option(metavar: str, text: str, name: str) -> typer.models.OptionInfo:
    option: typer.models.OptionInfo = typer.Option(name, metavar=metavar, help=text)
    return option


def calibrate(
    run: Annotated[str, typer.Argument(metavar="RUN", help="A shipped run's name or a TOML file.")],
    out: Annotated[
        Path, _option("DIR", "The folder for the rate set and the report.", "--out")
    ] = Path("calibration"),
    targets: Annotated[
        Path | None,
        _option("FILE", "Figures to fit to: table,year,[sex,age,]item,value.", "--targets"),
    ] = None,
    fit: Annotated[
        list[str] | None,
        _option(
            "KEY[@POINT,...]", "A setting to fit, at those years or ages. Repeatable.", "--fit"
        ),
    ] = None,
    plan: Annotated[
        str | None,
        _option("NAME|FILE", "Targets, settings and priors; by default the run's own.", "--plan"),
    ] = None,
    seeds: Annotated[int | None, _option("N", "Replicates in each trial.", "--seeds")] = None,
    persons: Annotated[
        int | None, _option("N", "Simulated people in the base year.", "--persons")
    ] = None,
    overrides: Annotated[
        list[str] | None, _option("KEY=VALUE", "Change a setting. May be repeated.", "--set")
    ] = None,
    workers: Annotated[
        int | None, _option("N", "Replicates at a time; one a core by default.", "--workers")
    ] = None,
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
            f"Use it: --set rates.households={rate_set}",
        ]
        typer.echo("\n".join(lines), err=True)


def register(app: typer.Typer) -> None:
    app.command()(calibrate)
