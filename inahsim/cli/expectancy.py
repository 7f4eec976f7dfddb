"""`inahsim expectancy`: years of independent life, by three methods."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from inahsim.cli.care_options import (
    Column,
    Delivery,
    FigureFile,
    Format,
    Inputs,
    Lang,
    Out,
    Overwrite,
    Where,
    show_option,
)
from inahsim.cli.options import parse_pairs

if TYPE_CHECKING:
    import pandas as pd

_BORDERLINE = ("borderline", "gains")
_MULTISTATE = ("multistate", "occupancy")

_Areas = Annotated[
    Path,
    typer.Argument(
        help="[area,][sex,]age,population,deaths, then in_care or prevalence[,surveyed]."
    ),
]


def sullivan(
    file: _Areas,
    mortality_ratio: Annotated[float, typer.Option(help="Multiply the death rates.")] = 1.0,
    prevalence_ratio: Annotated[float, typer.Option(help="Multiply the shares in care.")] = 1.0,
    life_table: Annotated[
        Path | None, typer.Option(help="The national life table, which gives the fractions lived.")
    ] = None,
    nation: Annotated[
        Path | None,
        typer.Option(help="The nation's population and deaths, to correct the death rates."),
    ] = None,
    death_years: Annotated[float, typer.Option(help="The years that the deaths cover.")] = 1.0,
    details: Annotated[
        bool, typer.Option("--details", help="Add the life table and the variance's parts.")
    ] = False,
    where: Where = None,
    column: Column = None,
    format: Format = None,
    lang: Lang = "en",
    out: Out = None,
    figure: FigureFile = None,
    overwrite: Overwrite = False,
) -> None:
    """Independent years from deaths and the share in care, with 95% intervals."""
    from inahsim import care

    delivery = Delivery(["sullivan"], "all", format, lang, out, figure, overwrite)
    inputs = Inputs({"sullivan": file, "life-table": life_table, "nation": nation}, where, column)
    years = care.sullivan_expectancy(
        inputs.read("sullivan"),
        mortality_ratio=mortality_ratio,
        prevalence_ratio=prevalence_ratio,
        life_table=inputs.read_if_given("life-table"),
        nation=inputs.read_if_given("nation"),
        death_years=death_years,
        details=details,
    )
    delivery.send(lambda _: years, "sullivan", "sullivan")


def precision(
    file: _Areas,
    total_population: Annotated[
        float, typer.Option(help="The people of all ages in the place that the file describes.")
    ],
    size: Annotated[
        list[float] | None,
        typer.Option(help="An area's total population. Default: 10,000 to 1,000,000."),
    ] = None,
    death_years: Annotated[float, typer.Option(help="The years of deaths pooled.")] = 1.0,
    trials: Annotated[
        int, typer.Option(help="Simulated areas of each size.", max=1_000_000)
    ] = 10_000,
    seed: Annotated[int, typer.Option(help="The seed of the simulation.")] = 1,
    where: Where = None,
    column: Column = None,
    format: Format = None,
    lang: Lang = "en",
    out: Out = None,
    figure: FigureFile = None,
    overwrite: Overwrite = False,
) -> None:
    """The width and coverage of Sullivan's intervals in areas of other sizes."""
    from inahsim import care

    delivery = Delivery(["precision"], "all", format, lang, out, figure, overwrite)
    widths = care.sullivan_precision(
        Inputs({"sullivan": file}, where, column).read("sullivan"),
        total_population=total_population,
        sizes=size,
        death_years=death_years,
        trials=trials,
        seed=seed,
    )
    delivery.send(lambda _: widths, "precision", "precision")


def borderline(
    file: Annotated[Path, typer.Argument(help="sex,age,death_rate,progression_rate.")],
    improve: Annotated[
        float | None,
        typer.Option(metavar="FRACTION", help="Lower progression by this much. Gains take 0.1."),
    ] = None,
    ages: Annotated[str | None, typer.Option(help="Only in this band, such as 70-74.")] = None,
    show: Annotated[str, show_option(*_BORDERLINE)] = "borderline",
    where: Where = None,
    column: Column = None,
    format: Format = None,
    lang: Lang = "en",
    out: Out = None,
    figure: FigureFile = None,
    overwrite: Overwrite = False,
) -> None:
    """Years until a person at support level or care level 1 reaches care level 2 or dies."""
    from inahsim import care

    delivery = Delivery(_BORDERLINE, show, format, lang, out, figure, overwrite)
    rates = Inputs({"borderline": file}, where, column).read("borderline")
    if improve is None:
        improve = 0.1 if "gains" in delivery.names else 0.0

    def part(name: str) -> "pd.DataFrame":
        method = care.borderline_gains if name == "gains" else care.borderline_expectancy
        return method(rates, improve=improve, ages=ages)

    delivery.send(part, "borderline", "borderline")


def multistate(
    file: Annotated[Path, typer.Argument(help="A care table: a file, fukawa-2013 or fukawa-2015.")],
    age: Annotated[
        list[int] | None, typer.Option(help="A starting age. Default: the table's first.")
    ] = None,
    start: Annotated[
        list[str] | None,
        typer.Option("--from", help="A starting state, or all for the table's mix. Default: each."),
    ] = None,
    group: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME=STATE,...", help="Also sum the years in these states."),
    ] = None,
    show: Annotated[str, show_option(*_MULTISTATE)] = "multistate",
    where: Where = None,
    column: Column = None,
    format: Format = None,
    lang: Lang = "en",
    out: Out = None,
    figure: FigureFile = None,
    overwrite: Overwrite = False,
) -> None:
    """Expected years in each care state, from any age and state."""
    from inahsim import care

    delivery = Delivery(_MULTISTATE, show, format, lang, out, figure, overwrite)
    table = Inputs({"table": file}, where, column).read("table")
    given = parse_pairs(group, "--group", "light=support_1,support_2")
    groups = {name: [state.strip() for state in text.split(",")] for name, text in given.items()}

    def part(name: str) -> "pd.DataFrame":
        if name == "occupancy":
            return care.occupancy(table, ages=age, start=start)
        return care.multistate_expectancy(table, ages=age, start=start, groups=groups)

    delivery.send(part, "occupancy", "occupancy")


def register(app: typer.Typer) -> None:
    group = typer.Typer(no_args_is_help=True, rich_markup_mode=None)
    for command in (sullivan, precision, borderline, multistate):
        group.command()(command)
    app.add_typer(group, name="expectancy", help="Years of independent life, by three methods.")
