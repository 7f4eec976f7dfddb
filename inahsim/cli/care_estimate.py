"""`inahsim care estimate`: a care table from histories."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from inahsim.cli.care_inputs import Inputs
from inahsim.cli.care_options import (
    Column,
    Delivery,
    FigureFile,
    Format,
    Groups,
    Lang,
    Out,
    Overwrite,
    StartAges,
    StartStates,
    Where,
    draw_option,
    groups_of,
    show_option,
)
from inahsim.errors import InputError

if TYPE_CHECKING:
    import pandas as pd

    from inahsim.care import Estimate

_ESTIMATED = (
    *("table", "intensities", "years", "mean_ages", "hazards", "probabilities", "accounts"),
    *("calendar", "stocks", "progression"),
)
_DRAWINGS = {
    "intensities": "intensities",
    "deaths": "intensities",
    "calendar": "calendar",
    "stocks": "stocks",
    "years": "years",
}
_WHY_EMPTY = {
    "stocks": "nobody is observed on the day of --stocks-on",
    "progression": "each sex needs someone at 要支援 or 要介護 1 who progresses, and one who dies",
}


def estimate(
    register: Annotated[
        Path | None, typer.Argument(help="id,birth,sex,entry,exit, and death or exit_reason.")
    ] = None,
    records: Annotated[Path | None, typer.Argument(help="id,date,level[,expires].")] = None,
    counts: Annotated[
        Path | None, typer.Option(help="Counted moves, instead of the two files of histories.")
    ] = None,
    person_years: Annotated[
        Path | None, typer.Option(help="[sex,][age,]state,person_years, with --counts.")
    ] = None,
    panel: Annotated[
        Path | None, typer.Option(help="id,year,sex,age,care_state: people seen once a year.")
    ] = None,
    since: Annotated[
        str | None,
        typer.Option(metavar="DATE", help="When observation starts. Default: when deaths do."),
    ] = None,
    until: Annotated[
        str | None, typer.Option(metavar="DATE", help="When it ends. Default: when deaths do.")
    ] = None,
    first_age: Annotated[int, typer.Option(help="Where the first band starts.")] = 65,
    last_age: Annotated[int, typer.Option(help="Where the open band starts.")] = 95,
    width: Annotated[int, typer.Option(help="The years in a band.")] = 5,
    smooth: Annotated[bool, typer.Option(help="Smooth over age by Poisson regression.")] = True,
    drop_invalid: Annotated[
        bool, typer.Option("--drop-invalid", help="Drop and count rows that cannot be right.")
    ] = False,
    standard: Annotated[
        Path | None, typer.Option(help="A larger area's care table, to borrow strength from.")
    ] = None,
    life_table: Annotated[
        Path | None, typer.Option(help="What the deaths are checked against. Default: Japan's.")
    ] = None,
    death_reason: Annotated[
        list[str] | None,
        typer.Option(help="A reason for leaving that means death, such as a code."),
    ] = None,
    grace_days: Annotated[
        int, typer.Option(help="A certificate lapses if so many days pass without another.")
    ] = 60,
    stocks_on: Annotated[
        str, typer.Option(metavar="MM-DD", help="The day on which stocks are counted.")
    ] = "03-31",
    age: StartAges = None,
    start: StartStates = None,
    group: Groups = None,
    show: Annotated[str, show_option(*_ESTIMATED)] = "table",
    draw: Annotated[str | None, draw_option(_DRAWINGS)] = None,
    where: Where = None,
    column: Column = None,
    format: Format = None,
    lang: Lang = "en",
    out: Out = None,
    figure: FigureFile = None,
    overwrite: Overwrite = False,
) -> None:
    """Estimate a nine-state care table from certification histories."""
    from inahsim import care

    files = {
        "register": register,
        "records": records,
        "counts": counts,
        "person-years": person_years,
        "panel": panel,
    }
    given = [kind for kind, path in files.items() if path]
    if given == ["panel"]:
        if since or until or drop_invalid or standard:
            raise InputError("a panel takes no --since, --until, --drop-invalid or --standard")
        if figure:
            raise InputError("a panel gives no intensities to draw; leave out --figure")
        delivery = Delivery(("table", "moves"), show, format, lang, out, None, overwrite, {})
        rows = Inputs(files, where, column).read("panel")
        found = care.estimate_from_panel(rows, first_age=first_age, last_age=last_age, width=width)
        delivery.send(lambda name: getattr(found, name))
        return
    if given not in (["register", "records"], ["counts", "person-years"]):
        raise InputError("give REGISTER and RECORDS, or --panel, or --counts and --person-years")
    options = (since, until, first_age, last_age, width, drop_invalid, life_table, death_reason)
    if counts and options != (None, None, 65, 95, 5, False, None, None):
        raise InputError("counts bring their own period and bands; leave out the options for those")
    offered = _ESTIMATED[:3] if counts else _ESTIMATED
    drawings = {name: table for name, table in _DRAWINGS.items() if table in offered}
    delivery = Delivery(offered, show, format, lang, out, figure, overwrite, drawings, draw)
    inputs = Inputs(files | {"standard": standard, "life-table": life_table}, where, column)
    first, second = map(inputs.read, given)
    known = inputs.read_if_given("standard")
    if counts:
        result = care.estimate_from_counts(first, second, smooth=smooth, standard=known)
    else:
        result = care.estimate(
            first,
            second,
            since=since,
            until=until,
            first_age=first_age,
            last_age=last_age,
            width=width,
            smooth=smooth,
            drop_invalid=drop_invalid,
            standard=known,
            life_table=inputs.read_if_given("life-table"),
            death_reasons=death_reason or (),
            grace_days=grace_days,
            stocks_on=stocks_on,
        )
        _tell(result)

    def part(name: str) -> "pd.DataFrame":
        if name == "years":
            return result.years(ages=age, start=start, groups=groups_of(group))
        table: pd.DataFrame = getattr(result, name)
        if table.empty and name == show:
            raise InputError(f"there is no table of {name}: {_WHY_EMPTY[name]}")
        return table

    delivery.send(part)


def _tell(result: "Estimate") -> None:
    for source, fate, rows, _ in result.accounts.to_numpy():
        if not fate.startswith("dropped"):
            typer.echo(f"{source}: {rows:>9,} {fate}", err=True)
    years = result.calendar
    typer.echo(
        f"observed from {years['first_day'].iloc[0]} to {years['last_day'].iloc[-1]}: "
        f"{years['person_years'].sum():,.0f} person-years and {years['deaths'].sum():,} deaths, "
        f"{years['deaths'].sum() / years['expected_deaths'].sum():.2f} times the life table's",
        err=True,
    )
    for row in result.years(start=["all"]).itertuples():
        typer.echo(
            f"{row.sex} at {row.age}: life expectancy {row.life_expectancy:.1f} years "
            f"(95% interval {row.life_expectancy_low:.1f} to {row.life_expectancy_high:.1f})",
            err=True,
        )
