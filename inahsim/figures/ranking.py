"""The sources of a forecast's uncertainty, ranked for each headline."""

from typing import Final

import numpy as np
import pandas as pd

from inahsim.export import labels
from inahsim.export.drawn import span
from inahsim.figures import palette
from inahsim.figures.chart import Bars, Chart, Dots, Key, Layer, Series
from inahsim.figures.scales import value_scale
from inahsim.figures.source import Source
from inahsim.store.summaries import INDICATORS

HEADLINES: Final = (
    *("population_m", "pct_65", "households_m", "pct_one_person"),
    *("pct_65_with_child", "pct_65_alone", "pct_65_level_3", "pct_65_institution"),
    "parents_per_person_60_64",
)
# Each index, with where its dot lies in a row.
_INDICES: Final = {"total": -0.17, "first": 0.17}


def ranked(source: Source, case: str, item: str, year: int) -> pd.DataFrame:
    """The sources from the largest total index down; none if the figure does not vary."""
    table = source.table(INDICATORS)
    rows = table[(table["case"] == case) & (table["item"] == item) & (table["year"] == year)]
    return rows[rows["total"].notna()].sort_values("total", ascending=False, kind="stable")


def _caption(source: Source, case: str, *sentences: str) -> str:
    return source.words.join(source.words("case", case=case), *sentences)


def sources(source: Source, case: str) -> Chart:
    words, lang = source.words, source.words.lang
    year = source.last_years(INDICATORS, [case])[-1]
    looks = (palette.stroke(place)._replace(dashes=()) for place in range(len(_INDICES)))
    keys = tuple(map(Key, (labels.label(f"{index}_index", lang) for index in _INDICES), looks))
    found = {item: ranked(source, case, item, year) for item in HEADLINES}
    x, panels = value_scale(words("of_variance"), [0, 100]), []
    for item, rows in found.items():
        if rows.empty:
            continue
        series, places = [], tuple(range(len(rows)))
        for key, (index, offset) in zip(keys, _INDICES.items(), strict=True):
            assert isinstance(key.look, palette.Stroke)
            values = (100 * rows[index + end].to_numpy() for end in ("", "_low", "_high"))
            mean, low, high = values
            series.append(
                Series(key.label, key.look, np.add(places, offset), mean, low, high, places)
            )
        names = tuple(labels.source_label(name, lang) for name in rows["source"])
        panels.append(Dots(labels.label(item, lang), x, names, tuple(series)))
    table = source.table(INDICATORS)
    note = labels.phrase("note_sobol", lang, count=span(table["draws"][table["case"] == case]))
    title = words("sources", year=year)
    return Chart(title, _caption(source, case, note), tuple(panels), keys, columns=2)


def _by_weight(shares: pd.DataFrame) -> list[str]:
    """A source that leads a headline in the end comes early, so it is never among "others"."""
    leaders = set(shares.groupby("item").tail(1).idxmax(axis=1))
    by_mean = shares.mean().sort_values(ascending=False, kind="stable").index
    return sorted(by_mean, key=lambda name: name not in leaders)


def sources_by_year(source: Source, case: str) -> Chart:
    """Total indices as parts of their sum, which interactions and chance take above 100%."""
    words, lang = source.words, source.words.lang
    table = source.table(INDICATORS)
    table = table[(table["case"] == case) & table["item"].isin(HEADLINES)]
    table = table[table["total"].notna() & table["year"].isin(source.spaced_years([case]))]
    shares = table.pivot(index=["item", "year"], columns="source", values="total")
    shares = 100 * shares.div(shares.sum(axis=1), axis=0).dropna()
    order = _by_weight(shares)
    shown = order if len(order) <= len(palette.KINDS) else order[: len(palette.KINDS) - 1]
    parts = [(labels.source_label(name, lang), shares[name]) for name in shown]
    if rest := order[len(shown) :]:
        parts.append((words("other_sources"), shares[rest].sum(axis=1)))
    keys = tuple(map(Key, (name for name, _ in parts), palette.KINDS))
    x, panels = value_scale(words("percent"), [0, 100], most=4), []
    for item in (item for item in HEADLINES if item in shares.index.unique("item")):
        amounts = np.array([part[item] for _, part in parts])
        ends = amounts.cumsum(axis=0)
        layers = map(Layer, (key.label for key in keys), palette.KINDS, ends - amounts, ends)
        years = tuple(map(str, shares.loc[item].index))
        panels.append(Bars(labels.label(item, lang), x, years, tuple(layers)))
    caption = _caption(source, case, words("shares_of_totals"))
    return Chart(words("sources_by_year"), caption, tuple(panels), keys, columns=2)
