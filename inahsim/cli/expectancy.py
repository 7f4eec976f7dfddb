"""`inahsim expectancy`: years of independent life, by three methods."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from inahsim.cli.care_inputs import Inputs
from inahsim.cli.care_options import (
    Column,
    Delivery,
    FigureFile,
    Format,
    Groups,
    Insured,
    Insurer,
    Lang,
    LifeTable,
    Out,
    Overwrite,
    StartAges,
    StartStates,
    Where,
    Year,
    groups_of,
    show_option,
)
from inahsim.errors import InputError

if TYPE_CHECKING:
    import pandas as pd

_SULLIVAN = ("sullivan", "scenarios")
_BORDERLINE = ("borderline", "gains")
_MULTISTATE = ("multistate", "occupancy")

_Areas = Annotated[
    Path,
    typer.Argument(
        help="[area,][sex,]age,population,deaths, then in_care, care_2 to care_5, "
        "or prevalence[,surveyed]."
    ),
]


def sullivan(
    file: _Areas,
    mortality_ratio: Annotated[float, typer.Option(help="Multiply the death rates.")] = 1.0,
    prevalence_ratio: Annotated[float, typer.Option(help="Multiply the shares in care.")] = 1.0,
    life_table: LifeTable = None,
    nation: Annotated[
        Path | None,
        typer.Option(help="The nation's population and deaths, to correct the death rates."),
    ] = None,
    death_years: Annotated[
        float | None,
        typer.Option(help="The years that the deaths cover. Default: as the header says, or 1."),
    ] = None,
    nation_death_years: Annotated[
        float | None,
        typer.Option(
            help="Those of the nation's. Default: 1 or the same, as the life table shows."
        ),
    ] = None,
    details: Annotated[
        bool, typer.Option("--details", help="Add the life table and the variance's parts.")
    ] = False,
    ratio: Annotated[
        list[float] | None, typer.Option(help="A what-if for --show scenarios. Default: 0.9, 0.8.")
    ] = None,
    insured: Insured = None,
    insurer: Insurer = None,
    years: Year = None,
    population: Annotated[
        Path | None, typer.Option(help="With --insured: people by age, to split the insured by.")
    ] = None,
    deaths: Annotated[Path | None, typer.Option(help="With --insured: [sex,]age,deaths.")] = None,
    show: Annotated[str, show_option(*_SULLIVAN)] = "sullivan",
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

    drawings = {name: name for name in _SULLIVAN}
    delivery = Delivery(_SULLIVAN, show, format, lang, out, figure, overwrite, drawings)
    if (population or deaths) and not insured:
        raise InputError("--population and --deaths are for the official report; add --insured")
    if ratio and "scenarios" not in delivery.names:
        raise InputError("--ratio is for the table of what-ifs; add --show scenarios")
    if (mortality_ratio, prevalence_ratio) != (1, 1) and "sullivan" not in delivery.names:
        raise InputError("the table of what-ifs has its own ratios; give them with --ratio")
    files = {"sullivan": file, "life-table": life_table, "nation": nation}
    inputs = Inputs(files | {"population": population, "deaths": deaths}, where, column)
    data = inputs.counts("sullivan", insured, insurer, years)
    common: dict[str, Any] = {
        "life_table": inputs.read_if_given("life-table"),
        "nation": inputs.read_if_given("nation"),
        "death_years": death_years,
        "nation_death_years": nation_death_years,
    }

    def part(name: str) -> "pd.DataFrame":
        if name == "scenarios":
            return care.sullivan_scenarios(data, ratios=ratio or (0.9, 0.8), **common)
        ratios: dict[str, Any] = {
            "mortality_ratio": mortality_ratio,
            "prevalence_ratio": prevalence_ratio,
        }
        return care.sullivan_expectancy(data, details=details, **ratios, **common)

    delivery.send(part)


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

    delivery = Delivery(
        ["precision"], "all", format, lang, out, figure, overwrite, {"precision": "precision"}
    )
    widths = care.sullivan_precision(
        Inputs({"sullivan": file}, where, column).read("sullivan"),
        total_population=total_population,
        sizes=size,
        death_years=death_years,
        trials=trials,
        seed=seed,
    )
    delivery.send(lambda _: widths)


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

    delivery = Delivery(
        _BORDERLINE, show, format, lang, out, figure, overwrite, {"borderline": "borderline"}
    )
    rates = Inputs({"borderline": file}, where, column).read("borderline")
    if improve is None:
        improve = 0.1 if "gains" in delivery.names else 0.0

    def part(name: str) -> "pd.DataFrame":
        method = care.borderline_gains if name == "gains" else care.borderline_expectancy
        return method(rates, improve=improve, ages=ages)

    delivery.send(part)


def multistate(
    file: Annotated[Path, typer.Argument(help="A care table: a file, fukawa-2013 or fukawa-2015.")],
    age: StartAges = None,
    start: StartStates = None,
    group: Groups = None,
    show: Annotated[str, show_option(*_MULTISTATE)] = "multistate",
    where: Where = None,
    column: Column = None,
    format: Format = None,
    lang: Lang = "en",
    out: Out = None,
    figure: FigureFile = None,
    overwrite: Overwrite = False,
) -> None:
    """Expected years in each care state, from any age and state.

    For their intervals, use `care estimate --show years`: a table does not say how sure it is.
    """
    from inahsim import care

    delivery = Delivery(
        _MULTISTATE, show, format, lang, out, figure, overwrite, {"occupancy": "occupancy"}
    )
    table = Inputs({"table": file}, where, column).read("table")
    groups = groups_of(group)

    def part(name: str) -> "pd.DataFrame":
        if name == "occupancy":
            return care.occupancy(table, ages=age, start=start)
        return care.multistate_expectancy(table, ages=age, start=start, groups=groups)

    delivery.send(part)


def register(app: typer.Typer) -> None:
    group = typer.Typer(no_args_is_help=True, rich_markup_mode=None)
    for command in (sullivan, precision, borderline, multistate):
        group.command()(command)
    app.add_typer(group, name="expectancy", help="Years of independent life, by three methods.")
