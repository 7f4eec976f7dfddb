"""Figures of Sullivan's years and borderline years."""

from typing import Any, Final, Literal

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import NullFormatter, StrMethodFormatter

from inahsim.care.presenting.panels import (
    PLACES,
    band_ticks,
    intervals,
    new_panels,
    restyled,
    with_legend,
)
from inahsim.care.presenting.words import word
from inahsim.figures import palette
from inahsim.figures.style import FONT_SIZE, line_style, style_axes
from inahsim.files import age_bounds

_INTERVAL_OPACITY: Final = 0.18
_MOST_AREAS: Final = 60


def sullivan(years: pd.DataFrame, lang: str) -> Figure:
    """One place's years by age; or several places' independent years at the first age."""
    places = [key for key in ("area", "year") if key in years and years[key].nunique() > 1]
    if places:
        return _areas(years, places, lang)
    figure, panels = new_panels(years, PLACES, lang, "age", "axis_years", 3.1)
    for axes, rows in panels:
        x = band_ticks(axes, list(rows["age"]), lang)
        for index, name in enumerate(("life_expectancy", "independent_years", "care_years")):
            style = line_style(index)
            axes.plot(x, rows[name], label=word(name, lang), **style)
            bounds = rows[f"{name}_low"], rows[f"{name}_high"]
            axes.fill_between(x, *bounds, color=style["color"], alpha=_INTERVAL_OPACITY, lw=0)
    figure.axes[0].set_ylim(bottom=0)
    return with_legend(figure)


def _areas(years: pd.DataFrame, places: list[str], lang: str) -> Figure:
    first = years.drop_duplicates([key for key in PLACES if key in years])
    first = first.assign(name=first[places].astype(str).agg(" ".join, axis=1))
    first["age"] = [str(age_bounds(label)[0]) for label in first["age"]]
    names = pd.Index(first["name"].unique())
    shown = min(len(names), _MOST_AREAS)
    figure, panels = new_panels(
        first, ["sex", "age"], lang, "independent_years", "", 1.3 + shown / 6
    )
    for axes, rows in panels:
        intervals(axes, rows, "independent_years", names.get_indexer(pd.Index(rows["name"])), 1)
        # Too many names would run into each other.
        axes.set_yticks(*([range(shown), list(names)] if shown == len(names) else [[]]))
        axes.set_ylim(len(names) - 0.5, -0.5)
    return figure


def scenarios(what_ifs: pd.DataFrame, lang: str) -> Figure:
    """Independent years and years in care under each what-if."""
    figure, panels = new_panels(what_ifs, [*PLACES], lang, "axis_years", "axis_ratios", 3.1)
    for axes, rows in panels:
        places, left = range(len(rows)), np.zeros(len(rows))
        for name, fill in zip(
            ("independent_years", "care_years"), palette.GRADES[1::2], strict=True
        ):
            style: dict[str, Any] = {
                "color": fill.colour,
                "edgecolor": palette.EDGE,
                "linewidth": 0.3,
            }
            drawn = axes.barh(places, rows[name], left=left, label=word(name, lang), **style)
            left += rows[name].to_numpy()
            where: Literal["center", "edge"] = "edge" if name == "care_years" else "center"
            axes.bar_label(
                drawn,
                [f"{v:.2f}" for v in rows[name]],
                label_type=where,
                padding=2,
                size=FONT_SIZE - 1,
            )
        ratios = rows[["mortality_ratio", "prevalence_ratio"]].to_numpy()
        axes.set_yticks(places, [f"{a:g} / {b:g}" for a, b in ratios])
        axes.set(ylim=(len(rows) - 0.5, -0.5), xlim=(0, 1.18 * what_ifs["life_expectancy"].max()))
        style_axes(axes, grid="x")
    return with_legend(figure)


def precision(widths: pd.DataFrame, lang: str) -> Figure:
    """The width of the intervals against the size of the area."""
    figure, panels = new_panels(
        widths.sort_values("size", kind="stable"), PLACES, lang, "size", "axis_width"
    )
    for axes, rows in panels:
        for index, name in enumerate(("life_expectancy", "independent_years", "care_years")):
            width = rows[f"{name}_width"]
            axes.plot(rows["size"], width, label=word(name, lang), **line_style(index))
        axes.set_xscale("log")
        axes.xaxis.set_major_formatter(StrMethodFormatter("{x:,.0f}"))
        axes.xaxis.set_minor_formatter(NullFormatter())
    figure.axes[0].set_ylim(bottom=0)
    return with_legend(figure)


def borderline(years: pd.DataFrame, lang: str) -> Figure:
    """Borderline years by age, beside life expectancy and any baseline."""
    names = [n for n in ("life_expectancy", "borderline_years", "baseline_years") if n in years]
    figure, panels = new_panels(years, PLACES, lang, "age", "axis_years")
    for axes, rows in panels:
        for index, name in enumerate(names):
            style = restyled(index, markevery=5)
            axes.plot(rows["age"], rows[name], label=word(name, lang), **style)
    figure.axes[0].set_ylim(bottom=0)
    return with_legend(figure)
