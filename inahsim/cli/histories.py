"""`inahsim histories` and `inahsim family`."""

from pathlib import Path
from typing import Annotated

import typer

from inahsim.cli.options import RunFolder, option
from inahsim.errors import InputError

_Case = Annotated[str | None, option("NAME", "By default the first case.", "--case")]
_Seed = Annotated[int, option("N", "The replicate.", "--seed")]
_Overwrite = Annotated[bool, typer.Option("--overwrite", help="Replace files of the same names.")]


def histories(
    folder: RunFolder,
    out: Annotated[Path, option("FOLDER", "Where the files go.", "--out")],
    format: Annotated[str, option("csv|parquet|stata", "The kind of file.", "--format")] = "csv",
    case: _Case = None,
    seed: _Seed = 1,
    relatives: Annotated[
        bool, typer.Option("--relatives", help="Add spouses, parents and children to the panel.")
    ] = False,
    overwrite: _Overwrite = False,
) -> None:
    """Write the yearly panel and the spells of a run made with --histories."""
    from inahsim.export import write_histories

    files = write_histories(
        folder, out, format=format, case=case, seed=seed, relatives=relatives, overwrite=overwrite
    )
    typer.echo(f"Wrote {len(files)} files in {out}", err=True)


def family(
    folder: RunFolder,
    out: Annotated[Path, option("FILE", "A .png, .svg or .pdf file.", "--out")],
    id: Annotated[
        int | None, option("N", "An id from the panel; by default an eventful life.", "--id")
    ] = None,
    case: _Case = None,
    seed: _Seed = 1,
    lang: Annotated[str, option("en|ja", "The language of the text.", "--lang")] = "en",
    overwrite: _Overwrite = False,
) -> None:
    """Draw one family's story, from a run made with --histories."""
    from inahsim.disk.saving import save_new
    from inahsim.figures import family_figure
    from inahsim.figures.style import FORMATS, render

    if (format := out.suffix[1:].lower()) not in FORMATS:
        raise InputError(f"{out}: a figure's name must end in .png, .svg or .pdf")
    figure = family_figure(folder, id, case=case, seed=seed, lang=lang)
    save_new({out.expanduser(): render(figure, format)}, overwrite=overwrite)
    typer.echo(f"Wrote {out}", err=True)


def register(app: typer.Typer) -> None:
    app.command()(histories)
    app.command()(family)
