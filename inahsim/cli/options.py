"""The arguments and options that several commands share."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from inahsim.errors import InputError

if TYPE_CHECKING:
    from inahsim.results import Results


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
Out = Annotated[Path, option("DIR", "The folder for the results.", "--out")]
Cases = Annotated[
    str | None, option("NAME,...|all", "The cases to run; the first by default.", "--cases")
]
Until = Annotated[int | None, option("YEAR", "The last year.", "--until")]
Threads = Annotated[
    int | None,
    option("N", "Threads in a large replicate; by default the cores left over.", "--threads"),
]
Snapshots = Annotated[
    list[int] | None,
    option("YEAR", "Store the whole population in this year. May be repeated.", "--snapshot"),
]
Scheduler = Annotated[
    str | None, option("ADDRESS", "Run on this Dask scheduler's workers.", "--scheduler")
]
Report = Annotated[bool, typer.Option(help="Write report.html.")]
Quiet = Annotated[bool, typer.Option("--quiet", "-q", help="Print only warnings and errors.")]
LifeCourse = Annotated[bool, typer.Option("--life-course", help="Add the life-course tables.")]
Histories = Annotated[
    int | None, option("N", "Store the histories of about N people.", "--histories")
]
Region = Annotated[
    str | None, option("NAME", "One region alone, such as Akita or 秋田県.", "--region")
]


def of_region(folder: Path, region: str | None) -> "Results | Path":
    """The results of the region that `--region` names, or else the folder itself."""
    if region is None:
        return folder
    from inahsim.results import open_results

    return open_results(folder).region(region)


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
