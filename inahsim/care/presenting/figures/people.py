"""Figures of people by state."""

from typing import Final

import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from inahsim.care.common.states import CERTIFIED_STATES
from inahsim.care.presenting.panels import (
    PLACES,
    band_ticks,
    bars,
    new_panels,
    stack,
    with_legend,
)
from inahsim.export.labels import age_label

_OLDEST_DRAWN: Final = 105


def derivation(worksheet: pd.DataFrame, lang: str) -> Figure:
    """Shares at each level by single age, from `Derivation.worksheet`."""
    figure, panels = new_panels(worksheet, ["sex"], lang, "age", "axis_share")
    for axes, rows in panels:
        layers = rows.filter(like="pct_").rename(columns=lambda name: name.removeprefix("pct_"))
        stack(axes, rows["age"], layers, lang)
        axes.set_ylim(0, 100)
    return with_legend(figure, stacked=True)


def states(people: pd.DataFrame, lang: str) -> Figure:
    """People in every state but the first, from `Projection.people`."""
    totals = people[people["age"] == "all"]
    totals = totals[totals["sex"] != "all"] if totals["sex"].nunique() > 1 else totals
    names = [name for name in people.columns[5:] if name != "spending"]
    figure, panels = new_panels(totals, ["sex"], lang, "year", "axis_people")
    for axes, rows in panels:
        stack(axes, rows["year"], rows[names], lang)
    return with_legend(figure, stacked=True)


def ages(people: pd.DataFrame, lang: str) -> Figure:
    """The same people by band of age."""
    bands = people[people["age"] != "all"]
    bands = bands[bands["sex"] != "all"] if bands["sex"].nunique() > 1 else bands
    bands = bands.assign(in_need=bands["population"] - bands[people.columns[4]])
    figure, panels = new_panels(bands, ["sex"], lang, "year", "axis_in_need")
    for axes, rows in panels:
        layers = rows.pivot_table("in_need", "year", "age", sort=False)
        layers = layers.rename(columns=lambda age: age_label(age, lang))
        stack(axes, layers.index.to_series(), layers, lang)
    return with_legend(figure, stacked=True)


def stocks(counted: pd.DataFrame, lang: str) -> Figure:
    """The certified by state in each year, from `Estimate.stocks`."""
    figure, panels = new_panels(counted, ["sex"], lang, "year", "axis_people")
    for axes, rows in panels:
        by_year = rows.groupby("year")[list(CERTIFIED_STATES[1:])].sum()
        bars(axes, list(by_year.index), by_year, lang)
        axes.xaxis.set_major_locator(MaxNLocator(6, integer=True, min_n_ticks=1))
    return with_legend(figure, stacked=True)


def shares(counted: pd.DataFrame, lang: str) -> Figure:
    """The share of each band in each certified state, from `read_report`."""
    figure, panels = new_panels(counted, PLACES, lang, "age", "axis_share", 3.1)
    for axes, rows in panels:
        layers = 100 * rows[list(CERTIFIED_STATES[1:])].div(rows["population"], axis=0)
        bars(axes, list(band_ticks(axes, list(rows["age"]), lang)), layers, lang)
    return with_legend(figure, stacked=True)


def occupancy(held: pd.DataFrame, lang: str) -> Figure:
    """The first cohort of each sex, by state as it ages."""
    first = held.iloc[0]
    cohort = held[(held["start_age"] == first["start_age"]) & (held["from"] == first["from"])]
    cohort = cohort[cohort["age"] <= max(_OLDEST_DRAWN, first["start_age"] + 5)]
    keys = ["sex"] if first["from"] == "all" else ["sex", "from"]
    figure, panels = new_panels(cohort, keys, lang, "age", "axis_share")
    for axes, rows in panels:
        stack(axes, rows["age"], 100 * rows[held.columns[4:-1]], lang)
        axes.set_ylim(0, 100)
    return with_legend(figure, stacked=True)
