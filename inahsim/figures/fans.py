"""Fan charts of a forecast: any table's medians, within their 80% and 95% intervals."""

from typing import Final

import numpy as np
import pandas as pd

from inahsim.export import labels
from inahsim.export.layouts import layout_of, with_unit
from inahsim.figures import palette
from inahsim.figures.chart import Band, Chart, Key, Lines, Series
from inahsim.figures.scales import Scale, group_scale, value_scale, year_scale
from inahsim.figures.source import Source
from inahsim.results.forecast import LEVELS, QUANTILES
from inahsim.store.draws import DRAWN
from inahsim.tables.groups import ALL

PREFIX: Final = "fan_"
_MOST_PANELS: Final = 12
_MEDIAN: Final = palette.stroke(0)._replace(marker="")


def fan(source: Source, table: str, case: str) -> Chart:
    """A panel for each item, by year; or along its longest dimension if it has but one year."""
    words, lang = source.words, source.words.lang
    frame = source.table(table)
    frame = frame[(frame["case"] == case) & frame["p50"].notna()]
    names = list(frame.columns)
    dimensions = names[names.index("year") + 1 : names.index("item")]
    along = "year"
    if dimensions and frame["year"].nunique() == 1:
        along = max(dimensions, key=lambda name: frame[name].nunique())
        dimensions.remove(along)
        frame = frame[frame[along] != ALL]
    parts = _parts(frame, dimensions, table)
    panels = []
    for rows in parts[:_MOST_PANELS]:
        x, at = _across(rows, along, table, lang)
        bands = tuple(
            Band(look, at, *(rows[name].to_numpy() for name in LEVELS[level]))
            for level, look in palette.FANS.items()
        )
        none, lone = np.full(len(at), np.nan), (0,) * (len(at) == 1)
        look = palette.stroke(0) if lone else _MEDIAN
        median = Series(words("median"), look, at, rows["p50"].to_numpy(), none, none, lone)
        y = value_scale("", rows[list(QUANTILES)].to_numpy(), most=5)
        panels.append(Lines(_heading(rows, dimensions, table, lang), x, y, (median,), bands))
    keys = [Key(words("interval", level=level), look) for level, look in palette.FANS.items()]
    layout = layout_of(table, detail=True)
    caption = words.join(
        words("case", case=case),
        layout.note and labels.phrase(layout.note, lang),
        source.seeds_note([case], "fans"),
        words("more_panels") * (len(parts) > _MOST_PANELS),
    )
    title = with_unit(labels.title(table, lang), layout.unit, lang)
    return Chart(title, caption, tuple(panels), (Key(words("median"), _MEDIAN), *keys[::-1]), 3)


def _parts(frame: pd.DataFrame, dimensions: list[str], table: str) -> list[pd.DataFrame]:
    """The rows of each panel: the totals, split by the last dimensions until several vary."""
    for whole in range(len(dimensions), -1, -1):
        rows = frame
        for name in dimensions[:whole]:
            rows = rows[rows[name] == ALL] if (rows[name] == ALL).any() else rows
        groups = rows.groupby([*dimensions, "item"], sort=False)
        parts = [
            part for _, part in groups if not np.allclose(part["p2.5"], part["p97.5"], 1e-9, 0)
        ]
        if len(parts) > 1:
            break
    if table == DRAWN:
        # Numbers that are the same in all years come after the paths.
        parts.sort(key=lambda part: part["p90"].nunique() == 1)
    return parts or [part for _, part in groups]


def _across(rows: pd.DataFrame, along: str, table: str, lang: str) -> tuple[Scale, np.ndarray]:
    title = labels.label(along, lang, table)
    if along == "year":
        return year_scale(title, rows["year"].tolist(), 4), rows["year"].to_numpy(float)
    groups = [labels.value_label(along, str(value), lang, table) for value in rows[along]]
    return group_scale(title, groups, most=3), np.arange(len(rows), dtype=float)


def _heading(rows: pd.DataFrame, dimensions: list[str], table: str, lang: str) -> str:
    first = rows.iloc[0]
    header = layout_of(table, detail=True).header(first["item"], lang)
    if table == "summary":
        header = (labels.label(first["item"], lang),)
    values = ((name, str(first[name])) for name in dimensions if first[name] != ALL)
    parts = [labels.value_label(name, value, lang, table) for name, value in values]
    item = labels.phrase("header_joint", lang).join(header)
    return labels.phrase("list_joint", lang).join([*parts, item])
