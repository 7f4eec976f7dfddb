"""What the `care` and `expectancy` commands share: how files are read and results delivered."""

import sys
import tempfile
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


def show_option(*tables: str) -> Any:
    return typer.Option(metavar="TABLES", help=f"Any of {', '.join(tables)}, with commas; or all.")


def number(text: str, option: str) -> float:
    try:
        return float(text)
    except ValueError:
        raise InputError(f"{option}: '{text}' is not a number; give one") from None


class Inputs:
    """A command's files by kind. A reader's option without a kind is for the first file."""

    def __init__(
        self, files: Mapping[str, Path | None], where: list[str] | None, column: list[str] | None
    ) -> None:
        self._files = {kind: path for kind, path in files.items() if path is not None}
        self._where = self._by_kind(parse_pairs(where, "--where", "COLUMN=VALUE"), files)
        self._columns = self._by_kind(parse_pairs(column, "--column", "NAME=HEADER"), files)

    def _by_kind(
        self, given: Mapping[str, str], kinds: Mapping[str, object]
    ) -> dict[str, dict[str, str]]:
        options: dict[str, dict[str, str]] = {kind: {} for kind in self._files}
        for name, value in given.items():
            kind, colon, rest = name.partition(":")
            if not (colon and kind in kinds):
                kind, rest = next(iter(self._files)), name
            if kind not in self._files:
                raise InputError(f"{name}={value} is for a file that was not given; add --{kind}")
            options[kind][rest] = value
        return options

    def read(self, kind: str, **options: Sequence[str]) -> "pd.DataFrame":
        from inahsim.care import read_input

        where, columns = self._where[kind], self._columns[kind]
        return read_input(kind, self._files[kind], where=where, columns=columns, **options)

    def read_if_given(self, kind: str) -> "pd.DataFrame | None":
        return self.read(kind) if kind in self._files else None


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

    def send(self, table: Callable[[str], "pd.DataFrame"], drawing: str, drawn_table: str) -> None:
        """Deliver the tables asked for, and the figure that `drawing` makes of `drawn_table`."""
        from inahsim.care.presenting import output

        tables = {name: table(name) for name in self.names}
        written = []
        if self.figure:
            from inahsim.care.presenting import figures
            from inahsim.figures.style import save

            frame = tables[drawn_table] if drawn_table in tables else table(drawn_table)
            figure = getattr(figures, drawing)(frame, self.lang)
            with tempfile.TemporaryDirectory() as scratch:
                content = save(figure, Path(scratch) / self.figure.name).read_bytes()
            written += save_new({self.figure: content}, overwrite=self.overwrite)
        if self.out is None:
            sys.stdout.write(output.to_text(tables, self._format, self.lang))
        else:
            written += output.write(
                tables, self._format, self.lang, self.out, overwrite=self.overwrite
            )
        for path in written:
            typer.echo(f"wrote {path}", err=True)
