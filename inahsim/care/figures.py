"""A figure for each method, drawn from the DataFrames that it returns."""

from collections.abc import Iterator, Sequence
from typing import Final

import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, NullFormatter, StrMethodFormatter

from inahsim.care import frames
from inahsim.care.states import DEAD
from inahsim.care.words import word
from inahsim.errors import InputError
from inahsim.export.labels import age_label, value_label
from inahsim.figures import palette
from inahsim.figures.style import FONT_SIZE, line_style, new_figure, style_axes

_MOST_PANELS: Final = 12
_MOST_AREAS: Final = 60
_OLDEST_DRAWN: Final = 105
_PLACES: Final = ("area", "year", "sex")


def _panels(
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


def _with_legend(figure: Figure, *, stacked: bool = False) -> Figure:
    handles, labels = figure.axes[0].get_legend_handles_labels()
    order = slice(None, None, -1 if stacked else 1)
    figure.legend(
        handles[order], labels[order], loc="outside right center", frameon=False, fontsize=FONT_SIZE
    )
    return figure


def _band_ticks(axes: Axes, labels: Sequence[str], lang: str) -> frames.Integers:
    places = np.arange(len(labels))
    step = -(-len(labels) // 8)
    texts = [age_label(label, lang).removesuffix("歳") for label in labels[::step]]
    axes.set_xticks(places[::step], texts, rotation=45)
    return places


def _log_scale(axes: Axes) -> None:
    axes.set_yscale("log", nonpositive="mask")
    axes.yaxis.set_major_formatter(StrMethodFormatter("{x:g}"))
    axes.yaxis.set_minor_formatter(NullFormatter())


def _stack(axes: Axes, x: "pd.Series[int]", layers: pd.DataFrame, lang: str) -> None:
    """Heavier states are darker, and lie lower."""
    shades = colormaps["Blues"](np.linspace(1, 0.12, layers.shape[1]))
    names = [word(name, lang) for name in layers.columns[::-1]]
    values = layers.to_numpy().T[::-1]
    axes.stackplot(x, values, labels=names, colors=shades, edgecolor=palette.EDGE, linewidth=0.3)
    axes.margins(x=0)
    axes.xaxis.set_major_locator(MaxNLocator(6, integer=True, steps=[1, 2, 5, 10]))
    axes.yaxis.set_major_formatter(StrMethodFormatter("{x:,.10g}"))


def derivation(worksheet: pd.DataFrame, lang: str) -> Figure:
    """Shares at each level by single age, from `Derivation.worksheet`."""
    figure, panels = _panels(worksheet, ["sex"], lang, "age", "axis_share")
    for axes, rows in panels:
        shares = rows.filter(like="pct_").rename(columns=lambda name: name.removeprefix("pct_"))
        _stack(axes, rows["age"], shares, lang)
        axes.set_ylim(0, 100)
    return _with_legend(figure, stacked=True)


def intensities(rates: pd.DataFrame, lang: str) -> Figure:
    """Observed (points) and fitted (lines) intensities of four broad kinds of move."""
    rank = {name: place for place, name in enumerate(dict.fromkeys([*rates["from"], DEAD]))}
    figure, panels = _panels(rates, ["sex"], lang, "age", "axis_intensity", 3.1)
    for axes, rows in panels:
        origin, to = rows["from"].map(rank), rows["to"].map(rank)
        dying = rows["to"] == DEAD
        labels = list(rows["age"].unique())
        places = _band_ticks(axes, labels, lang)
        kinds = {
            "death_in_care": (origin > 0) & dying,
            "recovery": to < origin,
            "onset": (origin == 0) & ~dying,
            "death_from_none": (origin == 0) & dying,
        }
        for index, (name, chosen) in enumerate(kinds.items()):
            cells = rows[chosen].assign(expected=rows["fitted"] * rows["person_years"])
            sums = cells.groupby("age")[["moves", "expected"]].sum().reindex(labels)
            years = cells.drop_duplicates(["age", "from"]).groupby("age")["person_years"].sum()
            means = sums.div(years.reindex(labels), axis=0)
            style = line_style(index)
            axes.plot(places, means["expected"], **style | {"marker": ""})
            axes.plot(places, means["moves"], **style | {"linestyle": ""})
            axes.plot([], [], label=word(name, lang), **style)
        _log_scale(axes)
    return _with_legend(figure)


def calibration(fit: pd.DataFrame, lang: str) -> Figure:
    """The RMSE of each band before and after, from `Calibration.fit`."""
    figure, panels = _panels(fit[fit["age"] != "all"], ["sex"], lang, "age", "axis_rmse", 3.1)
    for axes, rows in panels:
        places = _band_ticks(axes, list(rows["age"]), lang)
        for index, name in enumerate(("before", "after", "held_out")):
            axes.plot(places, rows[f"rmse_{name}"], label=word(name, lang), **line_style(index))
    figure.axes[0].set_ylim(bottom=0)
    return _with_legend(figure)


def projection(people: pd.DataFrame, lang: str) -> Figure:
    """People in every state but the first, from `Projection.people`."""
    totals = people[people["age"] == "all"]
    totals = totals[totals["sex"] != "all"] if totals["sex"].nunique() > 1 else totals
    states = [name for name in people.columns[5:] if name != "spending"]
    figure, panels = _panels(totals, ["sex"], lang, "year", "axis_people")
    for axes, rows in panels:
        _stack(axes, rows["year"], rows[states], lang)
    return _with_legend(figure, stacked=True)


def occupancy(shares: pd.DataFrame, lang: str) -> Figure:
    """The first cohort of each sex, by state as it ages."""
    first = shares.iloc[0]
    cohort = shares[(shares["start_age"] == first["start_age"]) & (shares["from"] == first["from"])]
    cohort = cohort[cohort["age"] <= max(_OLDEST_DRAWN, first["start_age"] + 5)]
    keys = ["sex"] if first["from"] == "all" else ["sex", "from"]
    figure, panels = _panels(cohort, keys, lang, "age", "axis_share")
    for axes, rows in panels:
        _stack(axes, rows["age"], 100 * rows[shares.columns[4:-1]], lang)
        axes.set_ylim(0, 100)
    return _with_legend(figure, stacked=True)


def sullivan(years: pd.DataFrame, lang: str) -> Figure:
    """One place's years by age; or several places' independent years at the first age."""
    places = [key for key in ("area", "year") if key in years and years[key].nunique() > 1]
    if places:
        return _areas(years, places, lang)
    figure, panels = _panels(years, _PLACES, lang, "age", "axis_years", 3.1)
    for axes, rows in panels:
        x = _band_ticks(axes, list(rows["age"]), lang)
        for index, name in enumerate(("life_expectancy", "independent_years", "care_years")):
            style = line_style(index)
            axes.plot(x, rows[name], label=word(name, lang), **style)
            bounds = rows[f"{name}_low"], rows[f"{name}_high"]
            axes.fill_between(x, *bounds, color=style["color"], alpha=palette.BAND_OPACITY, lw=0)
    figure.axes[0].set_ylim(bottom=0)
    return _with_legend(figure)


def _areas(years: pd.DataFrame, places: list[str], lang: str) -> Figure:
    first = years.drop_duplicates([key for key in _PLACES if key in years])
    first = first.assign(name=first[places].astype(str).agg(" ".join, axis=1))
    names = pd.Index(first["name"].unique())
    shown = min(len(names), _MOST_AREAS)
    figure, panels = _panels(first, ["sex", "age"], lang, "independent_years", "", 1.3 + shown / 6)
    for axes, rows in panels:
        mean = rows["independent_years"]
        spread = [mean - rows["independent_years_low"], rows["independent_years_high"] - mean]
        style = line_style(1) | {"linestyle": ""}
        axes.errorbar(mean, names.get_indexer(pd.Index(rows["name"])), xerr=spread, **style)
        # Too many names would run into each other.
        axes.set_yticks(*([range(shown), list(names)] if shown == len(names) else [[]]))
        axes.set_ylim(len(names) - 0.5, -0.5)
        style_axes(axes, grid="x")
    return figure


def precision(widths: pd.DataFrame, lang: str) -> Figure:
    """The width of the intervals against the size of the area."""
    figure, panels = _panels(
        widths.sort_values("size", kind="stable"), _PLACES, lang, "size", "axis_width"
    )
    for axes, rows in panels:
        for index, name in enumerate(("life_expectancy", "independent_years", "care_years")):
            width = rows[f"{name}_width"]
            axes.plot(rows["size"], width, label=word(name, lang), **line_style(index))
        axes.set_xscale("log")
        axes.xaxis.set_major_formatter(StrMethodFormatter("{x:,.0f}"))
        axes.xaxis.set_minor_formatter(NullFormatter())
    figure.axes[0].set_ylim(bottom=0)
    return _with_legend(figure)


def borderline(years: pd.DataFrame, lang: str) -> Figure:
    """Borderline years by age, beside life expectancy and any baseline."""
    names = [n for n in ("life_expectancy", "borderline_years", "baseline_years") if n in years]
    figure, panels = _panels(years, _PLACES, lang, "age", "axis_years")
    for axes, rows in panels:
        for index, name in enumerate(names):
            style = line_style(index) | {"markevery": 5}
            axes.plot(rows["age"], rows[name], label=word(name, lang), **style)
    figure.axes[0].set_ylim(bottom=0)
    return _with_legend(figure)
