"""What the `care` and `expectancy` commands share: their options, and how results are delivered."""

import sys
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from inahsim.cli.options import parse_pairs
from inahsim.disk.saving import save_new
from inahsim.errors import InputError

if TYPE_CHECKING:
    import pandas as pd

Where = Annotated[
    list[str] | None,
    typer.Option(
        metavar="[INPUT:]COLUMN=VALUE",
        help="Keep only these rows of the first file, or of another: life-table:year=2015.",
    ),
]
Column = Annotated[
    list[str] | None,
    typer.Option(metavar="[INPUT:]NAME=HEADER", help="The header under which a column is found."),
]
Format = Annotated[
    str | None,
    typer.Option(help="csv, xlsx, latex, docx or markdown. Default: as --out ends, or csv."),
]
Lang = Annotated[str, typer.Option(help="The language of headers and figures: en or ja.")]
Out = Annotated[Path | None, typer.Option(help="A file or folder to write, instead of printing.")]
FigureFile = Annotated[
    Path | None, typer.Option("--figure", help="Also draw a figure: a .png, .svg or .pdf file.")
]
Overwrite = Annotated[bool, typer.Option("--overwrite", help="Replace files that exist.")]
LifeTable = Annotated[
    Path | None, typer.Option(help="A national life table: a file, japan or, say, japan-2015.")
]
StartAges = Annotated[
    list[int] | None, typer.Option(help="A starting age for years. Default: the table's first.")
]
StartStates = Annotated[
    list[str] | None,
    typer.Option("--from", help="A starting state, or all for the table's mix. Default: each."),
]
Groups = Annotated[
    list[str] | None,
    typer.Option(metavar="NAME=STATE,...", help="Also sum the years in these states."),
]
Insured = Annotated[
    Path | None,
    typer.Option(
        help="The official report's workbook of the insured. That of the certified then stands "
        "in for the counts."
    ),
]
Insurer = Annotated[
    list[str] | None,
    typer.Option(metavar="NAME", help="In the report: an insurer or a prefecture. Default: 全国."),
]
Year = Annotated[
    list[str] | None,
    typer.Option("--year", help="The year of the report's count: 2024 for the end of 令和5年度."),
]


def show_option(*tables: str) -> Any:
    return typer.Option(metavar="TABLES", help=f"Any of {', '.join(tables)}, with commas; or all.")


def draw_option(drawings: Mapping[str, str]) -> Any:
    return typer.Option(metavar="FIGURE", help=f"What --figure shows: {', '.join(drawings)}.")


def groups_of(texts: list[str] | None) -> dict[str, list[str]]:
    given = parse_pairs(texts, "--group", "light=support_1,support_2")
    return {name: [state.strip() for state in text.split(",")] for name, text in given.items()}


def year(text: str, option: str) -> int:
    from inahsim.files.dates import year_named

    if (found := year_named(text.removesuffix("末"))) is None:
        raise InputError(f"{option}: '{text}' is no year; write it as 2024 or 令和6年")
    return found


def years_of_counts(texts: list[str] | None) -> list[int]:
    """The report counts at the end of a fiscal year, in the next March."""
    return [year(text, "--year") + ("年度" in text) for text in texts or ()]


def number(text: str, option: str) -> float:
    try:
        return float(text)
    except ValueError:
        raise InputError(f"{option}: '{text}' is not a number; give one") from None


@dataclass
class Delivery:
    """Checked when it is made, so that a slip in the options shows before the work starts."""

    offered: Sequence[str]
    show: str
    format: str | None
    lang: str
    out: Path | None
    figure: Path | None
    overwrite: bool
    drawings: Mapping[str, str]
    """Each figure that is offered, the usual one first, with the table that it is drawn from."""
    draw: str | None = None

    def __post_init__(self) -> None:
        from inahsim.care.presenting.output import check_request

        asked = self.offered if self.show == "all" else self.show.replace(" ", "").split(",")
        self.names = list(dict.fromkeys(asked))
        if unknown := [name for name in self.names if name not in self.offered]:
            choices = ", ".join(self.offered)
            raise InputError(f"--show {unknown[0]}: there is no such table here; choose {choices}")
        self._format = check_request(self.format, self.lang, self.out, len(self.names))
        if self.figure and self.figure.suffix.lower() not in (".png", ".svg", ".pdf"):
            raise InputError(f"{self.figure}: a figure's name must end in .png, .svg or .pdf")
        if self.draw and self.draw not in self.drawings:
            raise InputError(f"--draw {self.draw}: choose from {', '.join(self.drawings)}")
        if self.draw and not self.figure:
            raise InputError(f"--draw {self.draw}: name its file with --figure")

    def send(self, table: Callable[[str], "pd.DataFrame"]) -> None:
        """Deliver the tables and the figure that were asked for."""
        from inahsim.care.presenting import output

        tables = {name: table(name) for name in self.names}
        written = []
        if self.figure:
            from inahsim.care.presenting import figures
            from inahsim.figures.style import render

            # Failing a choice, the figure is that of the first table shown that has one.
            shown = (d for n in self.names for d, drawn in self.drawings.items() if drawn == n)
            drawing = self.draw or next(shown, next(iter(self.drawings)))
            drawn = self.drawings[drawing]
            frame = tables[drawn] if drawn in tables else table(drawn)
            if frame.empty:
                raise InputError(f"there is no figure to draw: the table {drawn} is empty")
            figure = getattr(figures, drawing)(frame, self.lang)
            content = render(figure, self.figure.suffix.lower()[1:])
            written += save_new({self.figure: content}, overwrite=self.overwrite)
        if self.out is None:
            sys.stdout.write(output.to_text(tables, self._format, self.lang))
        else:
            written += output.write(
                tables, self._format, self.lang, self.out, overwrite=self.overwrite
            )
        for path in written:
            typer.echo(f"wrote {path}", err=True)
