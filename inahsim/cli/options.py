"""The arguments and options that several commands share."""

from collections.abc import Sequence
from pathlib import Path
from typing import Annotated

import typer

from inahsim.errors import InputError


def option(metavar: str, text: str, name: str) -> typer.models.OptionInfo:
    info: typer.models.OptionInfo = typer.Option(name, metavar=metavar, help=text)
    return info


RUN_HELP = "A shipped run's name or a TOML file."
RunName = Annotated[str, typer.Argument(metavar="RUN", help=RUN_HELP)]
RunFolder = Annotated[Path, typer.Argument(metavar="DIR", help="The --out folder of a run.")]
Overrides = Annotated[
    list[str] | None, option("KEY=VALUE", "Change a setting. May be repeated.", "--set")
]
Persons = Annotated[int | None, option("N", "Simulated people in the base year.", "--persons")]
Workers = Annotated[
    int | None, option("N", "Replicates at a time; one a core by default.", "--workers")
]


def parse_pairs(
    texts: Sequence[str] | None, option: str, form: str = "NAME=VALUE"
) -> dict[str, str]:
    """The NAME=VALUE texts of a repeated option. `form` shows how one is written."""
    pairs: dict[str, str] = {}
    for text in texts or ():
        name, sign, value = (part.strip() for part in text.replace("＝", "=").partition("="))
        if not sign or not name:
            raise InputError(f"{option} takes {form}, not {text!r}")
        if pairs.setdefault(name, value) != value:
            raise InputError(f"{option} has {name} twice; give it once")
    return pairs
