"""`inahsim care`: make care tables, and project people by care state."""

from functools import partial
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
    number,
    show_option,
)
from inahsim.cli.options import parse_pairs
from inahsim.errors import InputError

if TYPE_CHECKING:
    import pandas as pd

_DERIVED = ("table", "levels", "worksheet", "changes", "gaps")
_ESTIMATED = ("table", "intensities", "mean_ages", "hazards", "probabilities", "accounts")
_CALIBRATED = ("table", "fit", "changes", "stocks")
_PROJECTED = ("people", "factors")

_Table = Annotated[Path, typer.Argument(help="A care table: a file, fukawa-2013 or fukawa-2015.")]
_Stocks = Annotated[Path, typer.Argument(help="year,sex,age and a column for each state.")]
_Folder = Annotated[Path, typer.Argument(help="The folder to write into.")]


def _by_sex(texts: list[str] | None, option: str) -> dict[str, float]:
    return {sex: number(age, option) for sex, age in parse_pairs(texts, option, "male=76").items()}


def derive(
    recipients: Annotated[
        Path,
        typer.Argument(help="sex,age,level_2,level_3[,population][,deaths]; or care_1 to care_5."),
    ],
    life_table: Annotated[Path | None, typer.Option(help="Used instead of the deaths.")] = None,
    population: Annotated[Path | None, typer.Option(help="People by sex and age.")] = None,
    overrides: Annotated[
        Path | None, typer.Option(help="Cells to set: sex,age,from,to,value.")
    ] = None,
    half_age: Annotated[
        list[str] | None,
        typer.Option(metavar="SEX=AGE", help="The age at which half are at level 0."),
    ] = None,
    zero_age: Annotated[
        list[str] | None,
        typer.Option(metavar="SEX=AGE", help="The age at which nobody is at level 0."),
    ] = None,
    table: Annotated[
        Path | None,
        typer.Option("--against", help="A care table to compare with, for --show gaps."),
    ] = None,
    show: Annotated[str | None, show_option(*_DERIVED)] = None,
    where: Where = None,
    column: Column = None,
    format: Format = None,
    lang: Lang = "en",
    out: Out = None,
    figure: FigureFile = None,
    overwrite: Overwrite = False,
) -> None:
    """Derive the four-level care table from recipients, population and mortality."""
    from inahsim import care

    if table is None and "gaps" in (show or ""):
        raise InputError("the gaps are from another care table; name it with --against")
    offered = _DERIVED if table else _DERIVED[:-1]
    show = show or ("gaps" if table else "table")
    delivery = Delivery(offered, show, format, lang, out, figure, overwrite)
    files = {"recipients": recipients, "life-table": life_table, "population": population}
    inputs = Inputs(files | {"overrides": overrides, "table": table}, where, column)
    result = care.derive(
        inputs.read("recipients"),
        life_table=inputs.read_if_given("life-table"),
        population=inputs.read_if_given("population"),
        overrides=inputs.read_if_given("overrides"),
        half_age=_by_sex(half_age, "--half-age"),
        zero_age=_by_sex(zero_age, "--zero-age"),
    )

    def part(name: str) -> "pd.DataFrame":
        return result.gaps(inputs.read("table")) if name == "gaps" else getattr(result, name)

    delivery.send(part, "derivation", "worksheet")


def estimate(
    register: Annotated[Path | None, typer.Argument(help="id,birth,sex,entry,exit,death.")] = None,
    records: Annotated[Path | None, typer.Argument(help="id,date,level.")] = None,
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
        str | None, typer.Option(metavar="DATE", help="When observation starts.")
    ] = None,
    until: Annotated[
        str | None, typer.Option(metavar="DATE", help="When it ends. Default: the last date.")
    ] = None,
    first_age: Annotated[int, typer.Option(help="Where the first band starts.")] = 65,
    last_age: Annotated[int, typer.Option(help="Where the open band starts.")] = 95,
    width: Annotated[int, typer.Option(help="The years in a band.")] = 5,
    smooth: Annotated[bool, typer.Option(help="Smooth over age by Poisson regression.")] = True,
    drop_invalid: Annotated[
        bool, typer.Option("--drop-invalid", help="Drop and count rows that cannot be right.")
    ] = False,
    show: Annotated[str, show_option(*_ESTIMATED)] = "table",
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
        if since or until or drop_invalid:
            raise InputError("a panel takes no --since, --until or --drop-invalid; use --where")
        if figure:
            raise InputError("a panel gives no intensities to draw; leave out --figure")
        delivery = Delivery(("table", "moves"), show, format, lang, out, None, overwrite)
        rows = Inputs(files, where, column).read("panel")
        found = care.estimate_from_panel(rows, first_age=first_age, last_age=last_age, width=width)
        delivery.send(partial(getattr, found), "", "")
        return
    if given not in (["register", "records"], ["counts", "person-years"]):
        raise InputError("give REGISTER and RECORDS, or --panel, or --counts and --person-years")
    if counts and (since, until, first_age, last_age, width, drop_invalid) != (
        None,
        None,
        65,
        95,
        5,
        False,
    ):
        raise InputError("counts bring their own period and bands; leave out the options for those")
    offered = _ESTIMATED[:2] if counts else _ESTIMATED
    delivery = Delivery(offered, show, format, lang, out, figure, overwrite)
    inputs = Inputs(files, where, column)
    first, second = map(inputs.read, given)
    if counts:
        result = care.estimate_from_counts(first, second, smooth=smooth)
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
        )
        for source, fate, rows, _ in result.accounts.to_numpy():
            if not fate.startswith("dropped"):
                typer.echo(f"{source}: {rows:>9,} {fate}", err=True)
    delivery.send(partial(getattr, result), "intensities", "intensities")


def calibrate(
    table: _Table,
    stocks: _Stocks,
    life_table: Annotated[Path | None, typer.Option(help="Deaths must meet it too.")] = None,
    alpha: Annotated[float, typer.Option(help="1 is the lasso, 0 a ridge.")] = 0.95,
    penalty: Annotated[
        float | None, typer.Option(help="Default: the best by cross-validation.")
    ] = None,
    keep_zeros: Annotated[
        bool, typer.Option("--keep-zeros", help="Leave impossible moves impossible.")
    ] = False,
    show: Annotated[str, show_option(*_CALIBRATED)] = "table",
    where: Where = None,
    column: Column = None,
    format: Format = None,
    lang: Lang = "en",
    out: Out = None,
    figure: FigureFile = None,
    overwrite: Overwrite = False,
) -> None:
    """Change a care table as little as will make it meet several years' stocks."""
    from inahsim import care

    delivery = Delivery(_CALIBRATED, show, format, lang, out, figure, overwrite)
    inputs = Inputs({"table": table, "stocks": stocks, "life-table": life_table}, where, column)
    moves = inputs.read("table")
    result = care.calibrate(
        moves,
        inputs.read("stocks", states=list(moves["from"].unique())),
        life_table=inputs.read_if_given("life-table"),
        alpha=alpha,
        penalty=penalty,
        keep_zeros=keep_zeros,
    )
    fit = result.fit.iloc[-1]
    typer.echo(
        f"RMSE {fit.rmse_before:,.1f} -> {fit.rmse_after:,.1f} people; "
        f"R2 {fit.r2_before:.5f} -> {fit.r2_after:.5f}; {len(result.changes)} cells changed",
        err=True,
    )
    delivery.send(partial(getattr, result), "calibration", "fit")


def project(
    table: _Table,
    stocks: _Stocks,
    population: Annotated[Path, typer.Argument(help="An official projection by sex and age.")],
    costs: Annotated[Path | None, typer.Option(help="state,cost: a year's spending.")] = None,
    until: Annotated[int | None, typer.Option(help="The last year.")] = None,
    use_entry: Annotated[
        bool, typer.Option("--use-entry", help="New cohorts hold the table's entry shares.")
    ] = False,
    show: Annotated[str, show_option(*_PROJECTED)] = "people",
    where: Where = None,
    column: Column = None,
    format: Format = None,
    lang: Lang = "en",
    out: Out = None,
    figure: FigureFile = None,
    overwrite: Overwrite = False,
) -> None:
    """Project people and spending by care state, held to an official projection."""
    from inahsim import care

    delivery = Delivery(_PROJECTED, show, format, lang, out, figure, overwrite)
    files = {"table": table, "stocks": stocks, "population": population, "costs": costs}
    inputs = Inputs(files, where, column)
    moves = inputs.read("table")
    result = care.project(
        moves,
        inputs.read("stocks", states=list(moves["from"].unique())),
        inputs.read("population"),
        costs=inputs.read_if_given("costs"),
        until=until,
        use_entry=use_entry,
    )
    delivery.send(partial(getattr, result), "projection", "people")


def examples(folder: _Folder, overwrite: Overwrite = False) -> None:
    """Write the inputs of the worked examples: published figures and made-up data."""
    from inahsim import care

    written = care.write_examples(folder, overwrite=overwrite)
    typer.echo(f"wrote {len(written)} files; {folder / 'README.txt'} says what each is", err=True)


def made_up_histories(
    folder: _Folder,
    people: Annotated[int, typer.Option(help="How many are in the register.")] = 42_000,
    seed: Annotated[int, typer.Option(help="Another seed gives another town.")] = 1,
    overwrite: Overwrite = False,
) -> None:
    """Write made-up certification histories, and the care table that they were drawn from."""
    from inahsim import care

    for path in care.write_made_up_histories(folder, people, seed=seed, overwrite=overwrite):
        typer.echo(f"wrote {path} (made up: no real person is in it)", err=True)


def register(app: typer.Typer) -> None:
    group = typer.Typer(no_args_is_help=True, rich_markup_mode=None)
    for command in (derive, estimate, calibrate, project, examples, made_up_histories):
        group.command()(command)
    app.add_typer(group, name="care", help="Make care tables, and project people by care state.")
