"""`inahsim export`."""

from pathlib import Path
from typing import Annotated

import typer

from inahsim.cli.options import Region, RunFolder, of_region


def export(
    folder: RunFolder,
    out: Annotated[
        Path, typer.Option(metavar="PATH", help="A file, such as tables.docx, or a folder.")
    ],
    format: Annotated[
        str | None,
        typer.Option(
            metavar="csv|xlsx|latex|docx|markdown", help="By default the suffix of --out decides."
        ),
    ] = None,
    lang: Annotated[str, typer.Option(metavar="en|ja", help="The language of labels.")] = "en",
    tables: Annotated[
        list[str] | None,
        typer.Option("--tables", "--table", metavar="NAME,…", help="By default all."),
    ] = None,
    years: Annotated[
        list[str] | None,
        typer.Option(
            "--years",
            "--year",
            metavar="YEARS",
            help="Such as 2030,2060 or 2020-2060:10 or all. By default the run's table years.",
        ),
    ] = None,
    cases: Annotated[
        list[str] | None,
        typer.Option("--cases", "--case", metavar="NAME,…", help="By default all."),
    ] = None,
    intervals: Annotated[
        bool, typer.Option("--intervals", help="Add the 95% interval of each mean.")
    ] = False,
    detail: Annotated[
        bool, typer.Option("--detail", help="Print every sex, age and item of each table.")
    ] = False,
    overwrite: Annotated[
        bool, typer.Option("--overwrite", help="Replace files that are not an untouched export.")
    ] = False,
    level: Annotated[
        int | None,
        typer.Option(metavar="80|95", help="The percent of a forecast's intervals; 80 by default."),
    ] = None,
    region: Region = None,
) -> None:
    """Write a run's tables as papers print them, in English or Japanese."""
    from inahsim.export import paper

    files = paper.export(
        of_region(folder, region),
        out,
        format=format,
        tables=tables,
        years=years,
        cases=cases,
        lang=lang,
        intervals=intervals,
        detail=detail,
        overwrite=overwrite,
        level=level,
    )
    written = files[0] if len(files) == 1 else f"{len(files)} files in {out}"
    typer.echo(f"Wrote {written}", err=True)


def register(app: typer.Typer) -> None:
    app.command()(export)
