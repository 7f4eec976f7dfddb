"""What the methods' figures share: a panel for each sex or place, legends and axes."""

from collections.abc import Iterator, Sequence
from typing import Any, Final

import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, NullFormatter, StrMethodFormatter
from numpy.typing import ArrayLike

from inahsim.care.common import frames
from inahsim.care.presenting.words import word
from inahsim.errors import InputError
from inahsim.export.labels import age_label, value_label
from inahsim.figures import palette
from inahsim.figures.style import FONT_SIZE, line_style, new_figure, style_axes

PLACES: Final = ("area", "year", "sex")
_MOST_ROWS: Final = 6


def new_panels(
    frame: pd.DataFrame,
    keys: Sequence[str],
    lang: str,
    x: str,
    y: str,
    height: float = 2.9,
    across: int = 2,
) -> tuple[Figure, Iterator[tuple[Axes, pd.DataFrame]]]:
    parts = list(frames.groups(frames.named(frame, "figure"), keys))
    if len(parts) > _MOST_ROWS * across:
        raise InputError(f"the figure would have {len(parts)} panels; select fewer places or bands")
    across = min(len(parts), across)
    down = -(-len(parts) // across)
    figure = new_figure(height=height * down)
    # Many small panels each need their own scale.
    grid = figure.subplots(down, across, sharey=across <= 2, squeeze=False).ravel()
    for axes in grid[len(parts) :]:
        axes.set_visible(False)
    for index, (axes, (key, _)) in enumerate(zip(grid, parts, strict=False)):
        names = (
            word(str(v), lang) if k == "from" else value_label(k, str(v), lang)
            for k, v in key.items()
        )
        axes.set(title=", ".join(names), xlabel=x and word(x, lang))
        axes.set_ylabel("" if index % across else y and word(y, lang))
        style_axes(axes)
    return figure, zip(grid, (rows for _, rows in parts), strict=False)


def restyled(index: int, **changes: object) -> dict[str, Any]:
    return line_style(index) | changes


def with_legend(figure: Figure, *, stacked: bool = False) -> Figure:
    handles, labels = figure.axes[0].get_legend_handles_labels()
    order = slice(None, None, -1 if stacked else 1)
    figure.legend(
        handles[order], labels[order], loc="outside right center", frameon=False, fontsize=FONT_SIZE
    )
    return figure


def band_ticks(axes: Axes, labels: Sequence[str], lang: str) -> frames.Integers:
    places = np.arange(len(labels))
    step = -(-len(labels) // 8)
    texts = [age_label(label, lang).removesuffix("歳") for label in labels[::step]]
    axes.set_xticks(places[::step], texts, rotation=45)
    return places


def log_scale(axes: Axes) -> None:
    axes.set_yscale("log", nonpositive="mask")
    axes.yaxis.set_major_formatter(StrMethodFormatter("{x:,.10g}"))
    axes.yaxis.set_minor_formatter(NullFormatter())


def intervals(
    axes: Axes, rows: pd.DataFrame, name: str, places: ArrayLike, index: int, label: str = ""
) -> None:
    """A column's values and intervals, lying across."""
    spread = [rows[name] - rows[f"{name}_low"], rows[f"{name}_high"] - rows[name]]
    axes.errorbar(rows[name], places, xerr=spread, label=label, **restyled(index, linestyle=""))
    style_axes(axes, grid="x")


def _layers(layers: pd.DataFrame, lang: str) -> tuple[list[str], frames.Floats, frames.Floats]:
    """Names, values and colours from the bottom up. Heavier states are darker, and lie lower."""
    shades = colormaps["Blues"](np.linspace(1, 0.12, layers.shape[1]))
    return [word(name, lang) for name in layers.columns[::-1]], layers.to_numpy().T[::-1], shades


def stack(axes: Axes, x: "pd.Series[int]", layers: pd.DataFrame, lang: str) -> None:
    names, values, shades = _layers(layers, lang)
    axes.stackplot(x, values, labels=names, colors=shades, edgecolor=palette.EDGE, linewidth=0.3)
    axes.margins(x=0)
    axes.xaxis.set_major_locator(MaxNLocator(6, integer=True, steps=[1, 2, 5, 10]))
    axes.yaxis.set_major_formatter(StrMethodFormatter("{x:,.10g}"))


def bars(axes: Axes, x: Sequence[int], layers: pd.DataFrame, lang: str) -> None:
    names, values, shades = _layers(layers, lang)
    edge: dict[str, Any] = {"edgecolor": palette.EDGE, "linewidth": 0.3}
    for name, own, top, shade in zip(names, values, values.cumsum(axis=0), shades, strict=True):
        axes.bar(x, own, bottom=top - own, label=name, color=shade, **edge)
    axes.yaxis.set_major_formatter(StrMethodFormatter("{x:,.10g}"))
