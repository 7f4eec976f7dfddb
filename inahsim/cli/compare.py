"""`inahsim compare`."""

import sys
from typing import Annotated

import typer

from inahsim.cli.options import Region, RunFolder, of_region


def compare(
    folder: RunFolder,
    precision: Annotated[
        float | None,
        typer.Option(
            metavar="X",
            help="Count the seeds needed for an interval of plus or minus X, in the item's unit. "
            "By default 0.1 for pct_ items and 1% of the reference's value for others.",
        ),
    ] = None,
    table: Annotated[str, typer.Option(metavar="NAME", help="The table to compare.")] = "summary",
    reference: Annotated[
        str | None, typer.Option(metavar="CASE", help="The case to subtract; the first by default.")
    ] = None,
    year: Annotated[
        list[int] | None,
        typer.Option("--year", metavar="YEAR", help="Print only this year. May be repeated."),
    ] = None,
    region: Region = None,
) -> None:
    """Print each case minus the first, paired by seed, with intervals, as CSV."""
    from inahsim import experiment
    from inahsim.store.csv_tables import to_csv

    frame = experiment.compare(
        of_region(folder, region), precision=precision, table=table, reference=reference, years=year
    )
    sys.stdout.write(to_csv(frame))


def register(app: typer.Typer) -> None:
    app.command()(compare)
