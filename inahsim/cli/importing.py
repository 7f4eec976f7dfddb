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
    file: Annotated[Path, typer.Argument(help="A CSV, TSV, aligned text, xls or xlsx file.")],
    where: Annotated[
        list[str] | None,
        typer.Option(
            metavar="COLUMN=VALUE",
            help="Keep only these rows. Also sets sheet, header, encoding, delimiter, decimal, "
            "unit and bands.",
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

    table = import_table(
        kind, file, where=parse_pairs(where, "--where"), columns=parse_pairs(column, "--column")
    )
    if not quiet:
        headers = ", ".join(
            name if name == header else f"{name} from {header}"
            for name, header in table.attrs["headers"].items()
        )
        skipped = "; ".join(f"{why}: {rows:,}" for why, rows in table.attrs["skipped"].items())
        lines = [f"read {headers}", *([f"left out ({skipped})"] if skipped else [])]
        for line in (*lines, *table.attrs["remarks"]):
            print(f"{table.attrs['source']}: {line}", file=sys.stderr)
    table.to_csv(sys.stdout, index=False, float_format="%.12g", lineterminator="\n")


def register(app: typer.Typer) -> None:
    app.command("import")(_import)
