"""`inahsim import`: show a table as the reader understands it."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from inahsim.cli.options import parse_pairs


def _import(
    kind: Annotated[
        str,
        typer.Argument(
            help="mortality, fertility, tfr, population, marriage, divorce or migration."
        ),
    ],
    file: Annotated[
        Path, typer.Argument(help="CSV, TSV, aligned text or a workbook; also in a gzip or zip.")
    ],
    where: Annotated[
        list[str] | None,
        typer.Option(
            metavar="COLUMN=VALUE",
            help="Keep only these rows. Also sets sheet, header, encoding, delimiter, decimal, "
            "unit, bands and sum.",
        ),
    ] = None,
    column: Annotated[
        list[str] | None,
        typer.Option(metavar="FIELD=HEADER", help="Read a field from the column with this header."),
    ] = None,
    quiet: Annotated[
        bool, typer.Option("--quiet", help="Do not say which columns and rows were used.")
    ] = False,
) -> None:
    """Print a file as a run would read it: tidy CSV, by single years of age."""
    from inahsim.files import import_table
    from inahsim.files.account import account, unannounced

    with unannounced():
        table = import_table(
            kind, file, where=parse_pairs(where, "--where"), columns=parse_pairs(column, "--column")
        )
    if not quiet:
        print(*account(table.attrs), sep="\n", file=sys.stderr)
    table.to_csv(sys.stdout, index=False, float_format="%.12g", lineterminator="\n")


def register(app: typer.Typer) -> None:
    app.command("import")(_import)
