"""`inahsim validate`."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from inahsim.cli.options import RunFolder


def validate(
    folder: RunFolder,
    against: Annotated[
        str | None,
        typer.Option(
            metavar="NAME",
            help="The reference figures: fukawa-2012, backtest-2010, japan-2020 or inputs. "
            "By default those of the shipped run that this one is, or starts like.",
        ),
    ] = None,
    markdown: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Also write the comparison as Markdown.")
    ] = None,
    overwrite: Annotated[
        bool, typer.Option("--overwrite", help="Replace FILE even if it has been edited.")
    ] = False,
    strict: Annotated[
        bool, typer.Option("--strict", help="Exit with status 1 if any bound is missed.")
    ] = False,
) -> None:
    """Print a run's figures beside published ones, cell by cell, as CSV."""
    from inahsim import validation
    from inahsim.store.csv_tables import to_csv

    cells = validation.validate(folder, against=against, markdown=markdown, overwrite=overwrite)
    sys.stdout.write(to_csv(cells.round(4)))
    typer.echo(validation.verdict(cells), err=True)
    if strict and (cells["verdict"] == "miss").any():
        raise typer.Exit(1)


def register(app: typer.Typer) -> None:
    app.command()(validate)
