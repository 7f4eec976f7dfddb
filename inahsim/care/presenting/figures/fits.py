"""Figures of a calibration."""

from typing import Final

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import (
    LogLocator,
    NullLocator,
)

from inahsim.care.presenting.panels import (
    band_ticks,
    log_scale,
    new_panels,
    restyled,
    with_legend,
)
from inahsim.care.presenting.words import word
from inahsim.errors import InputError
from inahsim.export.labels import age_label
from inahsim.figures import palette
from inahsim.figures.style import FONT_SIZE, line_style

_NAMED_MOVES: Final = 8


def fit(bands: pd.DataFrame, lang: str) -> Figure:
    """The RMSE of each band before and after, from `Calibration.fit`."""
    figure, panels = new_panels(
        bands[bands["age"] != "all"], ["sex"], lang, "age", "axis_rmse", 3.1
    )
    for axes, rows in panels:
        places = band_ticks(axes, list(rows["age"]), lang)
        for index, name in enumerate(("before", "after", "held_out")):
            axes.plot(places, rows[f"rmse_{name}"], label=word(name, lang), **line_style(index))
        log_scale(axes)
    return with_legend(figure)


def validation(curves: pd.DataFrame, lang: str) -> Figure:
    """Each band's RMSE in held-out years against the penalty, with the chosen one marked."""
    if curves["rmse_held_out"].isna().all():
        raise InputError("cross-validation needs the stocks of three years running")
    figure, panels = new_panels(curves, ["sex"], lang, "penalty", "axis_held_out", 3.2)
    for axes, rows in panels:
        for index, (age, own) in enumerate(rows.groupby("age", sort=False)):
            style = restyled(index, markevery=list(own["chosen"]), markersize=5)
            axes.plot(
                own["penalty"], own["rmse_held_out"], label=age_label(str(age), lang), **style
            )
        _penalty_axis(axes)
        log_scale(axes)
    return with_legend(figure)


def paths(changes: pd.DataFrame, lang: str) -> Figure:
    """Each cell's change against the penalty, by band. A vertical line marks the chosen one."""
    sizes = changes.assign(size=changes["change"].abs()).groupby(["from", "to"])["size"].sum()
    named = list(sizes.nlargest(_NAMED_MOVES).index)
    figure, panels = new_panels(changes, ["sex", "age"], lang, "penalty", "change", 1.7, across=4)
    for axes, rows in panels:
        axes.axvline(rows["penalty"][rows["chosen"]].iloc[0], color=palette.CENTRE, linewidth=0.8)
        for move, own in rows.groupby(["from", "to"]):
            faint = {"color": palette.GRID, "linewidth": 0.6, "zorder": 1}
            style = restyled(named.index(move), marker="") if move in named else faint
            axes.plot(own["penalty"], own["change"], **style)
        _penalty_axis(axes)
    lines = [
        Line2D([], [], label=" → ".join(word(s, lang) for s in move), **restyled(index, marker=""))
        for index, move in enumerate(named)
    ]
    figure.legend(
        handles=lines, loc="outside lower center", ncols=4, frameon=False, fontsize=FONT_SIZE - 1
    )
    return figure


def _penalty_axis(axes: Axes) -> None:
    axes.set_xscale("log")
    axes.xaxis.set_major_locator(LogLocator(numticks=4))
    axes.xaxis.set_major_formatter(lambda value, _: f"{value:.0e}".replace("e-0", "e-"))
    axes.xaxis.set_minor_locator(NullLocator())
