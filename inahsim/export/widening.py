"""Turn a tidy result table into a sheet."""

import numpy as np
import pandas as pd

from inahsim.export.labels import label, value_label
from inahsim.export.layouts import Layout
from inahsim.export.sheet import Column, Sheet


def _dimensions(tidy: pd.DataFrame) -> list[str]:
    names = list(tidy.columns)
    return names[names.index("year") + 1 : names.index("item")]


def printable(tidy: pd.DataFrame, layout: Layout) -> pd.DataFrame:
    """The rows that the layout shows: those it selects, less optional ones that are all zero."""
    for dimension, values in layout.only.items():
        tidy = tidy[tidy[dimension].isin(values)]
    for key in ("item", *_dimensions(tidy)):
        for value in layout.optional:
            rows = tidy[key] == value
            if not tidy.loc[rows, "mean"].fillna(0).any():
                tidy = tidy[~rows]
    tidy = tidy.assign(marked=layout.marks(tidy))
    # A year with nothing in it, such as the base year's events, is not worth a row.
    return tidy[tidy["year"].isin(tidy.loc[tidy["mean"].notna(), "year"])]


def widen(tidy: pd.DataFrame, layout: Layout, *, lang: str, intervals: bool, note: str) -> Sheet:
    table, across = layout.table, layout.across
    fixed = {dimension for dimension, values in layout.only.items() if len(values) == 1}
    if tidy["case"].nunique() == 1:
        fixed.add("case")
    keys = [k for k in layout.rows or ("case", *_dimensions(tidy), "year") if k not in fixed]

    # Values keep the table's own order, which is not the alphabet's.
    orders = {key: pd.Index(tidy[key].unique()) for key in (*keys, across)}
    if "year" in orders:
        orders["year"] = orders["year"].sort_values()
    if across == "item":
        known = [item for item in layout.items if item in orders["item"]]
        orders["item"] = pd.Index(known + [item for item in orders["item"] if item not in known])
    places = np.column_stack([orders[key].get_indexer(pd.Index(tidy[key])) for key in keys])
    stub_places, row_of = np.unique(places, axis=0, return_inverse=True)
    column_of = orders[across].get_indexer(pd.Index(tidy[across]))

    def grid(figures: "pd.Series[float]") -> list[list[float]]:
        values = np.full((len(orders[across]), len(stub_places)), np.nan)
        values[column_of, row_of.ravel()] = figures.astype(float)
        return list(values.tolist())

    def header(value: str) -> tuple[str, ...]:
        if across == "item":
            return layout.header(value, lang)
        if across == "year":
            return (str(value),)
        return (label(across, lang, table), value_label(across, str(value), lang, table))

    def key_cell(key: str, place: int) -> str | int:
        value = orders[key][place]
        return int(value) if key == "year" else layout.value(key, str(value), lang)

    scales = layout.scales(tidy)
    means, lows, highs = (grid(tidy[name] * scales) for name in ("mean", "low", "high"))
    marks = grid(tidy["marked"])
    columns = tuple(
        Column(
            header=header(value),
            values=tuple(means[i]),
            decimals=layout.item(value).decimals if across == "item" else layout.decimals,
            intervals=tuple(zip(lows[i], highs[i], strict=True))
            if intervals and layout.item(value).has_interval
            else None,
            marked=frozenset(row for row, mark in enumerate(marks[i]) if mark == 1),
        )
        for i, value in enumerate(orders[across])
    )
    return Sheet(
        name=table,
        title=layout.title(lang),
        stub_headers=tuple(layout.key(key, lang) for key in keys),
        stub=tuple(tuple(map(key_cell, keys, row)) for row in stub_places.tolist()),
        columns=columns,
        note=note,
    )
