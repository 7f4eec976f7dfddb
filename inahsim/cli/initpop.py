"""`inahsim initpop` and `inahsim snapshot`."""

import enum
import sys
from pathlib import Path
from typing import Annotated

import typer

from inahsim.cli.importing import parse_pairs

_Overwrite = Annotated[bool, typer.Option("--overwrite", help="Replace the file if it exists.")]


class _Table(enum.Enum):
    people = "people"
    couples = "couples"
    households = "households"


def _option(name: str, metavar: str, text: str) -> typer.models.OptionInfo:
    option: typer.models.OptionInfo = typer.Option(name, metavar=metavar, help=text)
    return option


def initpop(
    run: Annotated[str, typer.Argument(metavar="RUN", help="A shipped run's name or a TOML file.")],
    out: Annotated[Path, _option("--out", "FILE.h5", "The snapshot to write.")],
    persons: Annotated[int | None, _option("--persons", "N", "Simulated people.")] = None,
    records: Annotated[
        Path | None,
        _option("--from", "PERSONS.csv", "Take survey or register records, in place of building."),
    ] = None,
    case: Annotated[str | None, _option("--case", "NAME", "By default, the first.")] = None,
    overrides: Annotated[
        list[str] | None, _option("--set", "KEY=VALUE", "Change a setting. May be repeated.")
    ] = None,
    where: Annotated[
        list[str] | None, _option("--where", "COLUMN=VALUE", "Keep only these rows of --from.")
    ] = None,
    column: Annotated[
        list[str] | None,
        _option("--column", "FIELD=HEADER", "Read a field of --from under this header."),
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
        where=parse_pairs("--where", where),
        columns=parse_pairs("--column", column),
        overwrite=overwrite,
        progress=not quiet,
    )
    report.to_csv(sys.stdout, index=False, float_format="%.3f", lineterminator="\n")


def snapshot(
    file: Annotated[
        Path, typer.Argument(metavar="FILE.h5", help="From initpop, or from run --snapshot.")
    ],
    out: Annotated[
        Path | None, _option("--out", "FILE.csv", "By default, standard output.")
    ] = None,
    table: Annotated[_Table, typer.Option(help="The table to write.")] = _Table.people,
    overwrite: _Overwrite = False,
) -> None:
    """Write a stored population as CSV. `initpop --from` reads the people back."""
    from inahsim.population.snapshot import load_population

    load_population(file).to_csv(out or sys.stdout, table=table.value, overwrite=overwrite)


def register(app: typer.Typer) -> None:
    app.command()(initpop)
    app.command()(snapshot)
