"""What the methods' figures share: a panel for each sex or place, legends and axes."""

from collections.abc import Iterator, Sequence
from typing import Any, Final

import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, NullFormatter, StrMethodFormatter

from inahsim.care.common import frames
from inahsim.care.presenting.words import word
from inahsim.errors import InputError
from inahsim.export.labels import age_label, value_label
from inahsim.figures import palette
from inahsim.figures.style import FONT_SIZE, line_style, new_figure, style_axes

_MOST_PANELS: Final = 12


def new_panels(
    frame: pd.DataFrame, keys: Sequence[str], lang: str, x: str, y: str, height: float = 2.9
) -> tuple[Figure, Iterator[tuple[Axes, pd.DataFrame]]]:
    parts = list(frames.groups(frames.named(frame, "figure"), keys))
    if len(parts) > _MOST_PANELS:
        raise InputError(f"the figure would have {len(parts)} panels; select fewer with --where")
    across = min(len(parts), 2)
    down = -(-len(parts) // across)
    figure = new_figure(height=height * down)
    grid = figure.subplots(down, across, sharey=True, squeeze=False).ravel()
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


def stack(axes: Axes, x: "pd.Series[int]", layers: pd.DataFrame, lang: str) -> None:
    """Heavier states are darker, and lie lower."""
    shades = colormaps["Blues"](np.linspace(1, 0.12, layers.shape[1]))
    names = [word(name, lang) for name in layers.columns[::-1]]
    values = layers.to_numpy().T[::-1]
    axes.stackplot(x, values, labels=names, colors=shades, edgecolor=palette.EDGE, linewidth=0.3)
    axes.margins(x=0)
    axes.xaxis.set_major_locator(MaxNLocator(6, integer=True, steps=[1, 2, 5, 10]))
    axes.yaxis.set_major_formatter(StrMethodFormatter("{x:,.10g}"))
