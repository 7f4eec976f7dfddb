"""A figure for each method, drawn from the DataFrames that it returns."""

from typing import Final

import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import NullFormatter, StrMethodFormatter

from inahsim.care.common.states import DEAD
from inahsim.care.presenting.panels import (
    band_ticks,
    log_scale,
    new_panels,
    restyled,
    stack,
    with_legend,
)
from inahsim.care.presenting.words import word
from inahsim.figures.style import line_style, style_axes
from inahsim.files import age_bounds

_INTERVAL_OPACITY: Final = 0.18
_MOST_AREAS: Final = 60
_OLDEST_DRAWN: Final = 105
_PLACES: Final = ("area", "year", "sex")


def derivation(worksheet: pd.DataFrame, lang: str) -> Figure:
    """Shares at each level by single age, from `Derivation.worksheet`."""
    figure, panels = new_panels(worksheet, ["sex"], lang, "age", "axis_share")
    for axes, rows in panels:
        shares = rows.filter(like="pct_").rename(columns=lambda name: name.removeprefix("pct_"))
        stack(axes, rows["age"], shares, lang)
        axes.set_ylim(0, 100)
    return with_legend(figure, stacked=True)


def intensities(rates: pd.DataFrame, lang: str) -> Figure:
    """Observed (points) and fitted (lines) intensities of four broad kinds of move."""
    rank = {name: place for place, name in enumerate(dict.fromkeys([*rates["from"], DEAD]))}
    figure, panels = new_panels(rates, ["sex"], lang, "age", "axis_intensity", 3.1)
    for axes, rows in panels:
        origin, to = rows["from"].map(rank), rows["to"].map(rank)
        dying = rows["to"] == DEAD
        labels = list(rows["age"].unique())
        places = band_ticks(axes, labels, lang)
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
            axes.plot(places, means["expected"], **restyled(index, marker=""))
            axes.plot(places, means["moves"], **restyled(index, linestyle=""))
            axes.plot([], [], label=word(name, lang), **line_style(index))
        log_scale(axes)
    return with_legend(figure)


def calibration(fit: pd.DataFrame, lang: str) -> Figure:
    """The RMSE of each band before and after, from `Calibration.fit`."""
    figure, panels = new_panels(fit[fit["age"] != "all"], ["sex"], lang, "age", "axis_rmse", 3.1)
    for axes, rows in panels:
        places = band_ticks(axes, list(rows["age"]), lang)
        for index, name in enumerate(("before", "after", "held_out")):
            axes.plot(places, rows[f"rmse_{name}"], label=word(name, lang), **line_style(index))
        log_scale(axes)
    return with_legend(figure)


def projection(people: pd.DataFrame, lang: str) -> Figure:
    """People in every state but the first, from `Projection.people`."""
    totals = people[people["age"] == "all"]
    totals = totals[totals["sex"] != "all"] if totals["sex"].nunique() > 1 else totals
    states = [name for name in people.columns[5:] if name != "spending"]
    figure, panels = new_panels(totals, ["sex"], lang, "year", "axis_people")
    for axes, rows in panels:
        stack(axes, rows["year"], rows[states], lang)
    return with_legend(figure, stacked=True)


def occupancy(shares: pd.DataFrame, lang: str) -> Figure:
    """The first cohort of each sex, by state as it ages."""
    first = shares.iloc[0]
    cohort = shares[(shares["start_age"] == first["start_age"]) & (shares["from"] == first["from"])]
    cohort = cohort[cohort["age"] <= max(_OLDEST_DRAWN, first["start_age"] + 5)]
    keys = ["sex"] if first["from"] == "all" else ["sex", "from"]
    figure, panels = new_panels(cohort, keys, lang, "age", "axis_share")
    for axes, rows in panels:
        stack(axes, rows["age"], 100 * rows[shares.columns[4:-1]], lang)
        axes.set_ylim(0, 100)
    return with_legend(figure, stacked=True)


def sullivan(years: pd.DataFrame, lang: str) -> Figure:
    """One place's years by age; or several places' independent years at the first age."""
    places = [key for key in ("area", "year") if key in years and years[key].nunique() > 1]
    if places:
        return _areas(years, places, lang)
    figure, panels = new_panels(years, _PLACES, lang, "age", "axis_years", 3.1)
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
    first = years.drop_duplicates([key for key in _PLACES if key in years])
    first = first.assign(name=first[places].astype(str).agg(" ".join, axis=1))
    first["age"] = [str(age_bounds(label)[0]) for label in first["age"]]
    names = pd.Index(first["name"].unique())
    shown = min(len(names), _MOST_AREAS)
    figure, panels = new_panels(
        first, ["sex", "age"], lang, "independent_years", "", 1.3 + shown / 6
    )
    for axes, rows in panels:
        mean = rows["independent_years"]
        spread = [mean - rows["independent_years_low"], rows["independent_years_high"] - mean]
        style = restyled(1, linestyle="")
        axes.errorbar(mean, names.get_indexer(pd.Index(rows["name"])), xerr=spread, **style)
        # Too many names would run into each other.
        axes.set_yticks(*([range(shown), list(names)] if shown == len(names) else [[]]))
        axes.set_ylim(len(names) - 0.5, -0.5)
        style_axes(axes, grid="x")
    return figure


def precision(widths: pd.DataFrame, lang: str) -> Figure:
    """The width of the intervals against the size of the area."""
    figure, panels = new_panels(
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
    return with_legend(figure)


def borderline(years: pd.DataFrame, lang: str) -> Figure:
    """Borderline years by age, beside life expectancy and any baseline."""
    names = [n for n in ("life_expectancy", "borderline_years", "baseline_years") if n in years]
    figure, panels = new_panels(years, _PLACES, lang, "age", "axis_years")
    for axes, rows in panels:
        for index, name in enumerate(names):
            style = restyled(index, markevery=5)
            axes.plot(rows["age"], rows[name], label=word(name, lang), **style)
    figure.axes[0].set_ylim(bottom=0)
    return with_legend(figure)
