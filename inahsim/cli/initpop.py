"""`inahsim initpop` and `inahsim snapshot`."""

import enum
import sys
from pathlib import Path
from typing import Annotated

import typer

from inahsim.cli.options import Overrides, Persons, RunName, option, parse_pairs

_Overwrite = Annotated[bool, typer.Option("--overwrite", help="Replace the file if it exists.")]


class _Table(enum.Enum):
    people = "people"
    couples = "couples"
    households = "households"


def initpop(
    run: RunName,
    out: Annotated[Path, option("FILE.h5", "The snapshot to write.", "--out")],
    persons: Persons = None,
    records: Annotated[
        Path | None,
        option("PERSONS.csv", "Take survey or register records, in place of building.", "--from"),
    ] = None,
    case: Annotated[str | None, option("NAME", "By default, the first.", "--case")] = None,
    overrides: Overrides = None,
    where: Annotated[
        list[str] | None, option("COLUMN=VALUE", "Keep only these rows of --from.", "--where")
    ] = None,
    column: Annotated[
        list[str] | None,
        option("FIELD=HEADER", "Read a field of --from under this header.", "--column"),
    ] = None,
    overwrite: _Overwrite = False,
    quiet: Annotated[
        bool, typer.Option("--quiet", "-q", help="Print only the table, warnings and errors.")
    ] = False,
) -> None:
    """Build and store a starting population, and print target against result.

    Start a run from the file with --set initpop.snapshot=FILE.h5.
    """
    from inahsim.builder.initpop import build_population

    report = build_population(
        run,
        out,
        persons=persons,
        records=records,
        case=case,
        set=overrides,
        where=parse_pairs(where, "--where"),
        columns=parse_pairs(column, "--column"),
        overwrite=overwrite,
        progress=not quiet,
    )
    report.to_csv(sys.stdout, index=False, float_format="%.3f", lineterminator="\n")


def snapshot(
    file: Annotated[
        Path, typer.Argument(metavar="FILE.h5", help="From initpop, or from run --snapshot.")
    ],
    out: Annotated[Path | None, option("FILE.csv", "By default, standard output.", "--out")] = None,
    table: Annotated[_Table, typer.Option(help="The table to write.")] = _Table.people,
    overwrite: _Overwrite = False,
) -> None:
    """Write a stored population as CSV. `initpop --from` reads the people back."""
    from inahsim.population.snapshot import load_population

    load_population(file).to_csv(out or sys.stdout, table=table.value, overwrite=overwrite)


def register(app: typer.Typer) -> None:
    app.command()(initpop)
    app.command()(snapshot)
