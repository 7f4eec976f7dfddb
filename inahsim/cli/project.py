"""`inahsim new` and `inahsim check`."""

import shlex
import sys
from pathlib import Path
from typing import Annotated

import typer

_RUN_HELP = "A shipped run's name or a TOML file."
_DECIMALS = 3


def new(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="The folder for the project.")],
    source: Annotated[str, typer.Option("--from", metavar="RUN", help=_RUN_HELP)] = "fukawa-2012",
) -> None:
    """Write a commented run file, with rate and target tables to edit."""
    from inahsim.project import new_project

    path = new_project(folder, source=source)
    run, out = (shlex.quote(str(name)) for name in (path, path.parent / "results"))
    typer.echo(
        f"Wrote {path}, with its tables in rates/ and initpop/. Edit them, then:\n"
        f"  inahsim check {run}\n"
        f"  inahsim run {run} --out {out}"
    )


def check(
    run: Annotated[str, typer.Argument(metavar="RUN", help=_RUN_HELP)],
    cases: Annotated[
        str, typer.Option(metavar="NAME,...|all", help="The cases whose files are read.")
    ] = "all",
    overrides: Annotated[
        list[str] | None,
        typer.Option("--set", metavar="KEY=VALUE", help="Change a setting. May be repeated."),
    ] = None,
) -> None:
    """List every problem in a run's settings and files, or print what they imply."""
    from inahsim.project import check_run

    found = check_run(run, overrides or (), cases=cases)
    for problem in found.problems:
        typer.echo(f"error: {problem}", err=True)
    if found.problems:
        raise typer.Exit(2)
    # Adding 0 turns the -0.0 of rounding into 0.0.
    figures = found.implied.set_index(["case", "year"]).round(_DECIMALS) + 0.0
    figures.to_csv(sys.stdout, lineterminator="\n")
    typer.echo("No problems found.", err=True)


def register(app: typer.Typer) -> None:
    app.command()(new)
    app.command()(check)
