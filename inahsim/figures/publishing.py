"""A run's figures, as matplotlib figures or as files."""

from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd

from inahsim.disk.saving import save_new
from inahsim.errors import InputError
from inahsim.export.selection import Names, Years
from inahsim.figures.selection import Chosen, choose
from inahsim.figures.source import Source, opened

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from inahsim.results import Results


def _figure(chosen: Chosen, titles: bool) -> "Figure":
    from inahsim.figures.drawing import draw  # The report does without matplotlib.

    return draw(chosen.chart, titled=titles)


def make_figures(
    results: "Results | str | Path",
    *,
    figures: Names = None,
    cases: Names = None,
    years: Years = None,
    lang: str = "en",
    titles: bool = False,
    maps: Names = None,
    where: Mapping[str, str] | None = None,
) -> "dict[str, Figure]":
    """The figures of a run or its folder, by the names that their English files would have.

    Without `cases`, figures that compare cases show all, and the others show the first.
    `years` picks the years of pyramids, bars, lines by age, differences and maps.
    `maps` are items to draw by region, as "living_alone.alone", in place of the usual figures;
    `where` picks their part of the table, as {"sex": "female"}.
    """
    source = Source(opened(results), cases=cases, years=years, lang=lang)
    return {each.stem: _figure(each, titles) for each in choose(source, figures, maps, where)}


def write_figures(
    results: "Results | str | Path",
    out: str | Path,
    *,
    format: str = "png",
    figures: Names = None,
    cases: Names = None,
    years: Years = None,
    lang: str = "en",
    titles: bool = False,
    overwrite: bool = False,
    maps: Names = None,
    where: Mapping[str, str] | None = None,
) -> pd.DataFrame:
    """Write the figures of `make_figures` into a folder, as png, svg or pdf.

    Returns figure, case, file, title and caption. No file is written if any would replace a
    different one, unless `overwrite` is set.
    """
    from inahsim.figures.style import FORMATS, render

    out = Path(out).expanduser()
    if format not in FORMATS:
        raise InputError(f"{format!r} is not a format for figures; choose png, svg or pdf")
    if any(place.is_file() for place in (out, *out.parents)) or (
        out.suffix[1:].lower() in FORMATS and not out.is_dir()
    ):
        raise InputError(f"{out} names a file; give --out a folder for the figures")
    source = Source(opened(results), cases=cases, years=years, lang=lang)
    ending = f".{format}" if lang == "en" else f"-{lang}.{format}"
    files: dict[Path, bytes] = {}
    rows: list[tuple[Any, ...]] = []
    for chosen in choose(source, figures, maps, where):
        path = out / f"{chosen.stem}{ending}"
        files[path] = render(_figure(chosen, titles), format)
        chart = chosen.chart
        rows.append((chosen.figure, chosen.case, str(path), chart.title, chart.caption))
    save_new(files, overwrite=overwrite)
    return pd.DataFrame(rows, columns=["figure", "case", "file", "title", "caption"])


def family_figure(
    results: "Results | str | Path",
    id: int | None = None,
    *,
    case: str | None = None,
    seed: int = 1,
    lang: str = "en",
) -> "Figure":
    """A sampled person with their parents, spouses and children; by default an eventful life."""
    from inahsim.figures.family import draw_family

    return draw_family(opened(results).histories(case, seed).family(id), lang)
