"""`inahsim care`: make care tables, and project people by care state."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from inahsim.cli.care_estimate import estimate
from inahsim.cli.care_inputs import Inputs
from inahsim.cli.care_options import (
    Column,
    Delivery,
    FigureFile,
    Format,
    Insured,
    Insurer,
    Lang,
    Out,
    Overwrite,
    Where,
    Year,
    number,
    show_option,
)
from inahsim.cli.care_stocks import calibrate, project, stocks
from inahsim.cli.options import parse_pairs
from inahsim.errors import InputError

if TYPE_CHECKING:
    import pandas as pd

_DERIVED = ("table", "levels", "worksheet", "changes", "gaps")

_Folder = Annotated[Path, typer.Argument(help="The folder to write into.")]


def _by_sex(texts: list[str] | None, option: str) -> dict[str, float]:
    return {sex: number(age, option) for sex, age in parse_pairs(texts, option, "male=76").items()}


def _multiples(text: str) -> tuple[str, list[float]]:
    whom, _, values = text.rpartition("=")
    return whom.strip() or "all", [number(each, "--death-multiples") for each in values.split(",")]


def derive(
    recipients: Annotated[
        Path,
        typer.Argument(help="sex,age,level_2,level_3[,population][,deaths]; or care_1 to care_5."),
    ],
    life_table: Annotated[
        Path | None, typer.Option(help="Used instead of the deaths: a file, or japan.")
    ] = None,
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
    death_multiples: Annotated[
        list[str] | None,
        typer.Option(
            metavar="[WHOM=]A,B,C",
            help="Deaths at levels 1 to 3 over level 0's, for all or as in 85+=2,4,6.",
        ),
    ] = None,
    table: Annotated[
        Path | None,
        typer.Option("--against", help="A care table to compare with, for --show gaps."),
    ] = None,
    insured: Insured = None,
    insurer: Insurer = None,
    years: Year = None,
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
    delivery = Delivery(
        offered, show, format, lang, out, figure, overwrite, {"derivation": "worksheet"}
    )
    files = {"recipients": recipients, "life-table": life_table, "population": population}
    inputs = Inputs(files | {"overrides": overrides, "table": table}, where, column)
    result = care.derive(
        inputs.counts("recipients", insured, insurer, years),
        life_table=inputs.read_if_given("life-table"),
        population=inputs.read_if_given("population"),
        overrides=inputs.read_if_given("overrides"),
        half_age=_by_sex(half_age, "--half-age"),
        zero_age=_by_sex(zero_age, "--zero-age"),
        death_multiples=dict(map(_multiples, death_multiples or ())),
    )

    def part(name: str) -> "pd.DataFrame":
        return result.gaps(inputs.read("table")) if name == "gaps" else getattr(result, name)

    delivery.send(part)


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
    for command in (stocks, derive, estimate, calibrate, project, examples, made_up_histories):
        group.command()(command)
    app.add_typer(group, name="care", help="Make care tables, and project people by care state.")
