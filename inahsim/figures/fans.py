"""Fan charts of a forecast: any table's medians, within their 80% and 95% intervals."""

from typing import Final

import numpy as np
import pandas as pd

from inahsim.export import labels
from inahsim.export.layouts import Layout
from inahsim.export.regional import layout_in
from inahsim.figures import palette
from inahsim.figures.chart import Band, Chart, Key, Lines, Series, Values
from inahsim.figures.scales import Scale, group_scale, value_scale, year_scale
from inahsim.figures.source import Source
from inahsim.results.forecast import LEVELS, QUANTILES
from inahsim.store.draws import DRAWN
from inahsim.tables.declared.cells import SIMULATED
from inahsim.tables.groups import ALL
from inahsim.tables.lives import LIFE_TABLES

PREFIX: Final = "fan_"
_MOST_PANELS: Final = 12
_OF_COUNTING: Final = (SIMULATED, "from_age", "to_age", "pct_censored")
_MEDIAN: Final = palette.stroke(0)._replace(marker="")


def fan(source: Source, table: str, case: str) -> Chart:
    """A panel for each item, by year; or along its longest dimension if it has but one year."""
    words, lang = source.words, source.words.lang
    frame = source.table(table)
    layout = Layout(table)
    if table != DRAWN:
        layout = layout_in(source.results, table, detail=True)
    frame, in_part = _shown(frame[frame["case"] == case], layout)
    scales = layout.scales(frame)
    frame = frame.assign(**{name: frame[name] * scales for name in QUANTILES})
    names = list(frame.columns)
    dimensions = names[names.index("year") + 1 : names.index("item")]
    along = "year"
    if dimensions and frame["year"].nunique() == 1:
        along = max(dimensions, key=lambda name: (name == "cohort", frame[name].nunique()))
        dimensions.remove(along)
        frame = frame[frame[along] != ALL]
    parts = _parts(frame, dimensions, table)
    panels = []
    for rows in parts[:_MOST_PANELS]:
        x, at = _across(rows, along, layout, lang)
        bands = tuple(
            Band(look, at, *(rows[name].to_numpy() for name in LEVELS[level]))
            for level, look in palette.FANS.items()
        )
        none, lone = np.full(len(at), np.nan), (0,) * (len(at) == 1)
        look = palette.stroke(0) if lone else _MEDIAN
        median = Series(words("median"), look, at, rows["p50"].to_numpy(), none, none, lone)
        y = value_scale("", rows[list(QUANTILES)].to_numpy(), most=5)
        panels.append(Lines(_heading(rows, dimensions, layout, lang), x, y, (median,), bands))
    keys = [Key(words("interval", level=level), look) for level, look in palette.FANS.items()]
    caption = words.join(
        words("case", case=case),
        layout.sentence(lang),
        words("in_part_only") * in_part,
        source.seeds_note([case], "fans"),
        words("more_panels") * (len(parts) > _MOST_PANELS),
    )
    title = layout.title(lang)
    return Chart(title, caption, tuple(panels), (Key(words("median"), _MEDIAN), *keys[::-1]), 3)


def _shown(frame: pd.DataFrame, layout: Layout) -> tuple[pd.DataFrame, bool]:
    """The rows to draw, and whether they are of cohorts that are seen only in part.

    Those are left out if there are others, beside which they would look like a trend.
    """
    wanted = frame["p50"].notna() & ~frame["item"].isin(_OF_COUNTING)
    if layout.table not in LIFE_TABLES:
        return frame[wanted], False
    whole = wanted & ~layout.marks(frame)
    return frame[whole if whole.any() else wanted], not whole.any()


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


def _across(rows: pd.DataFrame, along: str, layout: Layout, lang: str) -> tuple[Scale, Values]:
    title = layout.key(along, lang)
    if along == "year":
        return year_scale(title, rows["year"].tolist(), 4), np.asarray(rows["year"], np.float64)
    groups = [layout.value(along, str(value), lang) for value in rows[along]]
    return group_scale(title, groups, most=2), np.arange(len(rows), dtype=np.float64)


def _heading(rows: pd.DataFrame, dimensions: list[str], layout: Layout, lang: str) -> str:
    first = rows.iloc[0]
    parts = [
        layout.value(name, str(first[name]), lang) for name in dimensions if first[name] != ALL
    ]
    return labels.phrase("list_joint", lang).join([*parts, layout.heading(first["item"], lang)])
