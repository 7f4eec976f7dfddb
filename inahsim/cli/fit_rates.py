"""`inahsim fit-rates`."""

import sys
from pathlib import Path
from typing import Annotated

import typer


def fit_rates(
    statistics: Annotated[Path, typer.Argument(help="The folder of tables.")],
    out: Annotated[Path, typer.Option(help="The folder for the rate set.")],
    overwrite: Annotated[
        bool, typer.Option("--overwrite", help="Replace other parameters in that folder.")
    ] = False,
) -> None:
    """Fit a rate set to statistics, and print the fit errors.

    The folder may hold life_tables.csv, fertility.csv, marriages_by_age.csv, divorces_by_age.csv
    and the other tables that docs/concepts/rates.md lists. Those that it lacks are taken from the
    shipped set. Use the result with --set rates.set=FOLDER.
    """
    from inahsim.rates import fitting

    fitting.fit_rates(statistics, out, overwrite=overwrite).to_csv(
        sys.stdout, index=False, lineterminator="\n"
    )
    typer.echo(f"The rate set is in {out}", err=True)


def register(app: typer.Typer) -> None:
    app.command("fit-rates")(fit_rates)
