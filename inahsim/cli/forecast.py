"""`inahsim forecast`, `inahsim sensitivity` and `inahsim probability`."""

import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from inahsim.cli.options import (
    Cases,
    Histories,
    LifeCourse,
    Out,
    Overrides,
    Persons,
    Quiet,
    Region,
    Report,
    RunName,
    Scheduler,
    Snapshots,
    Threads,
    Until,
    Workers,
    option,
    parse_pairs,
)
from inahsim.cli.run import attend
from inahsim.errors import InputError

_Draws = Annotated[
    int | None,
    typer.Option(
        "--draws",
        "--seeds",
        metavar="N",
        help="Draws of each case: 200 by default for a forecast. "
        "For a sensitivity analysis a power of two, 64 by default.",
    ),
]


def _command(name: str) -> Callable[..., None]:
    def command(
        run: RunName,
        out: Out,
        draws: _Draws = None,
        cases: Cases = None,
        persons: Persons = None,
        until: Until = None,
        workers: Workers = None,
        threads: Threads = None,
        overrides: Overrides = None,
        snapshots: Snapshots = None,
        life_course: LifeCourse = False,
        histories: Histories = None,
        scheduler: Scheduler = None,
        report: Report = True,
        quiet: Quiet = False,
    ) -> None:
        from inahsim import experiment

        work = partial(
            getattr(experiment, name),
            run,
            out,
            **({} if draws is None else {"draws": draws}),
            cases=cases,
            persons=persons,
            until=until,
            workers=workers,
            threads=threads,
            set=overrides,
            snapshots=snapshots or (),
            scheduler=scheduler,
            life_course=life_course or None,
            histories=histories,
            report=report,
            progress=not quiet,
        )
        attend(work, out, quiet=quiet)

    return command


_FORECAST = """Forecast with intervals: each draw has its own rates and parameters.

The run file's [uncertainty] adds distributions of your own, or fixes inputs. Repeat the command to
resume after an interruption, or to add draws or cases.
"""
_SENSITIVITY = """Find which source of a forecast's uncertainty matters most, by Sobol indices.

Each draw takes two replicates more than there are sources. Repeat the command to resume after an
interruption, or to add draws or cases.
"""


def probability(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="The --out folder of a forecast.")],
    item: Annotated[str, typer.Argument(metavar="ITEM", help="Such as households_m.")],
    above: Annotated[float | None, option("X", "A threshold to be above.", "--above")] = None,
    below: Annotated[float | None, option("X", "A threshold to be below.", "--below")] = None,
    table: Annotated[str, option("NAME", "The table that has the item.", "--table")] = "summary",
    year: Annotated[int | None, option("YEAR", "Print only this year.", "--year")] = None,
    where: Annotated[
        list[str] | None,
        option("COLUMN=VALUE", "Print only such rows, as sex=female. May be repeated.", "--where"),
    ] = None,
    reference: Annotated[
        str | None, option("CASE", "Test each other case minus this one.", "--reference")
    ] = None,
    region: Region = None,
) -> None:
    """Print the share of a forecast's draws that pass a threshold, as CSV."""
    from inahsim.results import Forecast, open_results
    from inahsim.store.csv_tables import to_csv

    found = open_results(folder)
    if not isinstance(found, Forecast):
        raise InputError(f"{folder} holds no forecast; make one with `inahsim forecast`")
    found = found if region is None else found.region(region)
    rows = parse_pairs(where, "--where", "COLUMN=VALUE") | ({"year": str(year)} if year else {})
    frame = found.probability(
        item, above=above, below=below, table=table, where=rows, reference=reference
    )
    sys.stdout.write(to_csv(frame))


def register(app: typer.Typer) -> None:
    app.command("forecast", help=_FORECAST)(_command("forecast"))
    app.command("sensitivity", help=_SENSITIVITY)(_command("sensitivity"))
    app.command()(probability)
