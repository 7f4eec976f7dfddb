"""`inahsim figures` and `inahsim report`."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from inahsim.cli.options import Region, RunFolder, of_region, option, parse_pairs

_Language = Annotated[str, typer.Option(metavar="en|ja", help="The language of the text.")]


def figures(
    folder: RunFolder,
    out: Annotated[Path, typer.Option(metavar="FOLDER", help="Where the files go.")],
    format: Annotated[str, typer.Option(metavar="png|svg|pdf", help="The kind of file.")] = "png",
    lang: _Language = "en",
    figures: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAME,…",
            help="All by default: population, indicators, costs, differences, pyramid_marital, "
            "pyramid_care, household_types, living_arrangements, living_with_child, parents. "
            "Declared and life-course tables add theirs, by their names. "
            "A run with regions adds child_distance, child_distance_by_region, and map_NAME and "
            "trends_NAME for people, households, aged, alone, no_child, care and moves. "
            "A forecast has fan_TABLE for each table, and a sensitivity analysis has sources and "
            "sources_by_year.",
        ),
    ] = None,
    cases: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAME,…|all",
            help="The cases to compare, each of which also gets its own figures. "
            "By default all are compared, and the first gets its own.",
        ),
    ] = None,
    years: Annotated[
        list[str] | None,
        typer.Option(
            metavar="YEAR,…|all",
            help="The years of the pyramids, the bars, the lines by age and the differences.",
        ),
    ] = None,
    titles: Annotated[
        bool, typer.Option("--titles", help="Write each title into its figure, as for slides.")
    ] = False,
    overwrite: Annotated[
        bool, typer.Option("--overwrite", help="Replace files of the same names.")
    ] = False,
    region: Region = None,
    maps: Annotated[
        list[str] | None,
        option(
            "TABLE.ITEM",
            "Draw this item by region, as living_alone.alone. May be repeated.",
            "--map",
        ),
    ] = None,
    where: Annotated[
        list[str] | None,
        option("COLUMN=VALUE", "The part to map, as sex=female. May be repeated.", "--where"),
    ] = None,
) -> None:
    """Draw a run's figures, and print their files, titles and captions as CSV."""
    from inahsim.figures import write_figures
    from inahsim.store.csv_tables import to_csv

    written = write_figures(
        of_region(folder, region),
        out,
        format=format,
        figures=figures,
        cases=cases,
        years=years or None,
        lang=lang,
        titles=titles,
        overwrite=overwrite,
        maps=maps,
        where=parse_pairs(where, "--where", "COLUMN=VALUE"),
    )
    sys.stdout.write(to_csv(written))


def report(
    folder: RunFolder,
    lang: _Language = "en",
    out: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE.html",
            help="By default DIR/report.html, DIR/report-ja.html or DIR/regions/NAME.html.",
        ),
    ] = None,
    cases: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAME,…",
            help="The cases to compare; the first is shown in detail. Needs --out.",
        ),
    ] = None,
    overwrite: Annotated[
        bool, typer.Option("--overwrite", help="Replace a file that is not an earlier report.")
    ] = False,
    region: Region = None,
) -> None:
    """Write a run's report, one HTML file that works offline, and print its path."""
    from inahsim.report import write_report

    results = of_region(folder, region)
    typer.echo(write_report(results, out, lang=lang, cases=cases, overwrite=overwrite))


def register(app: typer.Typer) -> None:
    app.command()(figures)
    app.command()(report)
