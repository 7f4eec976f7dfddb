"""`inahsim new` and `inahsim check`."""

import sys
import warnings
from pathlib import Path
from typing import Annotated

import typer

from inahsim import shell
from inahsim.cli.accounts import accounts_on_success
from inahsim.cli.options import RUN_HELP, Overrides, RunName
from inahsim.errors import InputError

_DECIMALS = 3


def new(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="The folder for the project.")],
    source: Annotated[str, typer.Option("--from", metavar="RUN", help=RUN_HELP)] = "fukawa-2012",
) -> None:
    """Write a commented run file, with rate and target tables to edit."""
    from inahsim.project import new_project

    path = new_project(folder, source=source)
    run, out = (shell.quote(name) for name in (path, path.parent / "results"))
    folders = "rates/, initpop/ and regions/"
    if not (path.parent / "regions").is_dir():
        folders = "rates/ and initpop/"
    typer.echo(
        f"Wrote {path}, with its tables in {folders}. Edit them, then:\n"
        f"  inahsim check {run}\n"
        f"  inahsim run {run} --out {out}"
    )


def check(
    run: RunName,
    cases: Annotated[
        str, typer.Option(metavar="NAME,...|all", help="The cases whose files are read.")
    ] = "all",
    overrides: Overrides = None,
    regions: Annotated[
        bool, typer.Option("--regions", help="Print each region's people, moves and factors.")
    ] = False,
) -> None:
    """List every problem in a run's settings and files, or print what they imply."""
    from inahsim.project import check_run

    with accounts_on_success():
        with warnings.catch_warnings(record=True) as told:
            found = check_run(run, overrides or (), cases=cases)
        for each in told:
            warnings.showwarning(each.message, each.category, each.filename, each.lineno)
        for problem in found.problems:
            typer.echo(f"error: {problem}", err=True)
        if found.problems:
            raise typer.Exit(2)
    if regions and found.regions.empty:
        raise InputError("--regions needs a run with regions; name them in regions.people")
    table, keys = (found.regions, "region") if regions else (found.implied, "year")
    # Adding 0 turns the -0.0 of rounding into 0.0.
    figures = table.set_index(["case", keys]).round(_DECIMALS) + 0.0
    figures.to_csv(sys.stdout, lineterminator="\n")
    for note in found.notes:
        typer.echo(note, err=True)
    typer.echo("No problems found." + " See the warnings above." * bool(told), err=True)


def register(app: typer.Typer) -> None:
    app.command()(new)
    app.command()(check)
