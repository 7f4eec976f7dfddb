"""The `inahsim care` commands on stocks: `stocks`, `calibrate` and `project`."""

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from inahsim.cli.care_inputs import Inputs
from inahsim.cli.care_options import (
    Column,
    Delivery,
    FigureFile,
    Format,
    Insured,
    Insurer,
    Lang,
    LifeTable,
    Out,
    Overwrite,
    Where,
    Year,
    draw_option,
    number,
    show_option,
    year,
    years_of_counts,
)

if TYPE_CHECKING:
    pass

_CALIBRATED = ("table", "fit", "changes", "stocks", "mixing", "validation", "paths", "kinds")
_FIT_DRAWINGS = {"fit": "fit", "validation": "validation", "paths": "paths"}
_PROJECTED = ("people", "factors")
_PEOPLE_DRAWINGS = {"states": "people", "ages": "people"}
_USUAL_ALPHA = "0.95"
_ALPHAS = "0,0.25,0.5,0.75,0.95,1"

_Table = Annotated[Path, typer.Argument(help="A care table: a file, fukawa-2013 or fukawa-2015.")]
_Stocks = Annotated[Path, typer.Argument(help="year,sex,age and a column for each state.")]


def stocks(
    workbooks: Annotated[
        list[Path],
        typer.Argument(help="Those of the certified and the insured; of several years, in order."),
    ],
    insurer: Insurer = None,
    years: Year = None,
    population: Annotated[
        Path | None, typer.Option(help="People by age, in whose proportions the insured are split.")
    ] = None,
    deaths: Annotated[Path | None, typer.Option(help="[sex,]age,deaths, to add.")] = None,
    where: Where = None,
    column: Column = None,
    format: Format = None,
    lang: Lang = "en",
    out: Out = None,
    figure: FigureFile = None,
    overwrite: Overwrite = False,
) -> None:
    """People by age and state from 介護保険事業状況報告. `--insurer all` gives every insurer."""
    from inahsim import care

    drawings = {"shares": "stocks"}
    delivery = Delivery(["stocks"], "all", format, lang, out, figure, overwrite, drawings)
    inputs = Inputs({"population": population, "deaths": deaths}, where, column)
    counted = care.read_report(
        *workbooks,
        insurers=insurer or ["全国"],
        years=years_of_counts(years),
        population=inputs.read_if_given("population"),
        deaths=inputs.read_if_given("deaths"),
    )
    delivery.send(lambda _: counted)


def calibrate(
    table: _Table,
    stocks: _Stocks,
    life_table: LifeTable = None,
    alpha: Annotated[
        str | None,
        typer.Option(
            help="1 is the lasso, 0 a ridge. Of several with commas, the best is taken; `best` "
            f"tries {_ALPHAS}, as does --show mixing. Default: {_USUAL_ALPHA}."
        ),
    ] = None,
    penalty: Annotated[
        float | None, typer.Option(help="Default: the best by cross-validation.")
    ] = None,
    keep_zeros: Annotated[
        bool, typer.Option("--keep-zeros", help="Leave impossible moves impossible.")
    ] = False,
    by_kind: Annotated[
        bool | None,
        typer.Option(
            "--by-kind/--no-by-kind",
            help="First scale each broad kind of move by one factor. Default: where moves out of "
            "care clearly differ as a whole.",
        ),
    ] = None,
    insured: Insured = None,
    insurer: Insurer = None,
    years: Year = None,
    show: Annotated[str, show_option(*_CALIBRATED)] = "table",
    draw: Annotated[str | None, draw_option(_FIT_DRAWINGS)] = None,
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

    delivery = Delivery(
        _CALIBRATED, show, format, lang, out, figure, overwrite, _FIT_DRAWINGS, draw
    )
    alpha = alpha or ("best" if "mixing" in show else _USUAL_ALPHA)
    alphas = [number(each, "--alpha") for each in alpha.replace("best", _ALPHAS).split(",")]
    inputs = Inputs({"table": table, "stocks": stocks, "life-table": life_table}, where, column)
    moves = inputs.read("table")
    result = care.calibrate(
        moves,
        inputs.counts("stocks", insured, insurer, years, states=list(moves["from"].unique())),
        life_table=inputs.read_if_given("life-table"),
        alpha=alphas,
        penalty=penalty,
        keep_zeros=keep_zeros,
        by_kind=by_kind,
    )
    fit = result.mixing[result.mixing["chosen"]].iloc[0]
    typer.echo(
        f"RMSE {fit.rmse_before:,.1f} -> {fit.rmse_after:,.1f} people; "
        f"R2 {fit.r2_before:.5f} -> {fit.r2_after:.5f}; {len(result.changes)} cells changed"
        + (f"; alpha {fit.alpha:g} is the best" if len(alphas) > 1 else ""),
        err=True,
    )
    delivery.send(partial(getattr, result))


def project(
    table: _Table,
    stocks: _Stocks,
    population: Annotated[Path, typer.Argument(help="An official projection by sex and age.")],
    costs: Annotated[Path | None, typer.Option(help="state,cost: a year's spending.")] = None,
    until: Annotated[str | None, typer.Option(metavar="YEAR", help="The last year.")] = None,
    use_entry: Annotated[
        bool | None,
        typer.Option(
            "--use-entry/--no-use-entry",
            help="New cohorts hold the table's entry shares, or start in the first state a year "
            "early. Default: the latter, unless it is far from those shares.",
        ),
    ] = None,
    insured: Insured = None,
    insurer: Insurer = None,
    years: Year = None,
    show: Annotated[str, show_option(*_PROJECTED)] = "people",
    draw: Annotated[str | None, draw_option(_PEOPLE_DRAWINGS)] = None,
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

    delivery = Delivery(
        _PROJECTED, show, format, lang, out, figure, overwrite, _PEOPLE_DRAWINGS, draw
    )
    files = {"table": table, "stocks": stocks, "population": population, "costs": costs}
    inputs = Inputs(files, where, column)
    moves = inputs.read("table")
    result = care.project(
        moves,
        inputs.counts("stocks", insured, insurer, years, states=list(moves["from"].unique())),
        inputs.read("population"),
        costs=inputs.read_if_given("costs"),
        until=None if until is None else year(until, "--until"),
        use_entry=use_entry,
    )
    delivery.send(partial(getattr, result))
