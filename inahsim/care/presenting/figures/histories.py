"""Figures of what was estimated from histories."""

from typing import Final

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from inahsim.care.common.states import DEAD
from inahsim.care.presenting.panels import (
    band_ticks,
    intervals,
    log_scale,
    new_panels,
    restyled,
    with_legend,
)
from inahsim.care.presenting.words import word
from inahsim.figures.style import line_style

_FEWEST_DRAWN: Final = 3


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


def deaths(rates: pd.DataFrame, lang: str) -> Figure:
    """Observed (points) and fitted (lines) death rates in each state."""
    figure, panels = new_panels(
        rates[rates["to"] == DEAD], ["sex"], lang, "age", "axis_deaths", 3.4
    )
    for axes, rows in panels:
        places = band_ticks(axes, list(rows["age"].unique()), lang)
        for index, (state, own) in enumerate(rows.groupby("from", sort=False)):
            # A rate from a death or two is mostly noise.
            seen = own["intensity"].where(own["moves"] >= _FEWEST_DRAWN)
            axes.plot(places, own["fitted"], **restyled(index, marker=""))
            axes.plot(places, seen, **restyled(index, linestyle=""))
            axes.plot([], [], label=word(str(state), lang), **line_style(index))
        log_scale(axes)
    return with_legend(figure, stacked=True)


def calendar(by_year: pd.DataFrame, lang: str) -> Figure:
    """Each calendar year's deaths, and those that the life table gives, per 1,000 person-years."""
    figure, panels = new_panels(by_year, [], lang, "year", "axis_per_1000")
    for axes, rows in panels:
        for index, name in enumerate(("deaths", "expected_deaths")):
            rate = 1000 * rows[name] / rows["person_years"]
            axes.plot(rows["year"], rate, label=word(name, lang), **line_style(index))
        axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
        axes.set_ylim(0, 1.1 * axes.get_ylim()[1])
    return with_legend(figure)


def years(expected: pd.DataFrame, lang: str) -> Figure:
    """Life expectancy and independent years from each state, at the first age, with intervals."""
    first = expected[expected["age"] == expected["age"].iloc[0]]
    figure, panels = new_panels(first, ["sex", "age"], lang, "axis_years", "", 3.2)
    names = [name for name in ("life_expectancy", "independent_years") if name in first]
    for axes, rows in panels:
        for index, name in enumerate(names):
            places = np.arange(len(rows)) + 0.3 * index - 0.15
            intervals(axes, rows, name, places, index, word(name, lang))
        axes.set_yticks(range(len(rows)), [word(state, lang) for state in rows["from"]])
        axes.set(ylim=(len(rows) - 0.5, -0.5), xlim=(0, 1.05 * first["life_expectancy_high"].max()))
    return with_legend(figure)
