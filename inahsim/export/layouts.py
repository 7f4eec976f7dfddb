"""How each result table is laid out, read from `layouts.toml`."""

import functools
import tomllib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import pandas as pd

from inahsim.export.labels import age_label, label, phrase, title, value_label
from inahsim.tables.catalogue import ATTRIBUTE_PREFIX

DIFFERENCES = "differences"
_ROUNDING_ERROR = 1e-12


@dataclass(frozen=True)
class Item:
    """How one item is headed and rounded."""

    name: str
    decimals: int
    heading: str = ""
    unit: str = ""
    has_interval: bool = True  # not what only says what the other figures rest on
    scale: int = 1  # what its values are multiplied by, to suit the unit that is printed


@dataclass(frozen=True)
class Layout:
    table: str
    unit: str = ""
    note: str = ""
    decimals: int = 1
    rows: Sequence[str] = ()
    across: str = "item"
    only: Mapping[str, Sequence[str]] = field(default_factory=dict)
    optional: Sequence[str] = ()
    items: Mapping[str, Item] = field(default_factory=dict)

    def item(self, key: str) -> Item:
        return self.items.get(key) or Item(key, self.decimals)

    def title(self, lang: str) -> str:
        return with_unit(title(self.table, lang), self.unit, lang)

    def sentence(self, lang: str) -> str:
        """What opens the note."""
        return phrase("sentence_joint", lang).join(phrase(key, lang) for key in self.note.split())

    def key(self, dimension: str, lang: str) -> str:
        return label(dimension, lang, self.table)

    def value(self, dimension: str, value: str, lang: str) -> str:
        return value_label(dimension, value, lang, self.table)

    def marks(self, tidy: pd.DataFrame) -> "pd.Series[bool]":
        """The rows whose figure gets a dagger."""
        if "within_noise" not in tidy:
            return pd.Series(False, tidy.index)
        # A difference that is zero in every seed is exact, not noise.
        return (tidy["within_noise"].fillna(False) & (tidy["sd"] > _ROUNDING_ERROR)).astype(bool)

    def scales(self, tidy: pd.DataFrame) -> "pd.Series[float]":
        """What each row's figures are multiplied by."""
        scales = {key: self.item(key).scale for key in tidy["item"].unique()}
        return tidy["item"].map(scales).astype(float)

    def mark_note(self, lang: str) -> str:
        return phrase("note_noise", lang)

    def heading(self, key: str, lang: str) -> str:
        """An item's name where it stands alone, under no group."""
        if self.table == "summary":
            return label(key if self.item(key).scale == 1 else self.item(key).name, lang)
        return phrase("header_joint", lang).join(self.header(key, lang))

    def header(self, key: str, lang: str) -> tuple[str, ...]:
        if self.table.startswith(ATTRIBUTE_PREFIX):
            return (key,)
        item = self.item(key)
        is_age = key in self.items and item.name[0].isdigit()
        name = age_label(item.name, lang) if is_age else label(item.name, lang, self.table)
        if item.heading:
            return (with_unit(label(item.heading, lang), item.unit, lang), name)
        return (with_unit(name, item.unit, lang),)


def with_unit(text: str, unit: str, lang: str) -> str:
    return phrase("with_unit", lang, text=text, unit=label(unit, lang)) if unit else text


@functools.cache
def _entries() -> dict[str, Any]:
    return tomllib.loads(Path(__file__).with_name("layouts.toml").read_text(encoding="utf-8"))


def layout_of(table: str, *, detail: bool) -> Layout:
    if table == DIFFERENCES:
        summary = layout_of("summary", detail=detail)
        items = {
            key: replace(
                item, decimals=item.decimals + 1, unit=item.unit.replace("percent", "points")
            )
            for key, item in summary.items.items()
        }
        return replace(summary, table=table, items=items, rows=("case", "year"))
    entry = dict(_entries().get("attribute" if table.startswith(ATTRIBUTE_PREFIX) else table, {}))
    groups, headline = entry.pop("groups", []), entry.pop("headline", {})
    layout = Layout(table, **(entry if detail else entry | headline))
    items = {}
    for group in groups:
        names = group["items"]
        for key in names:
            items[key] = Item(
                names[key] if isinstance(names, dict) else key,
                group.get("decimals", layout.decimals),
                group.get("heading", ""),
                group.get("unit", ""),
            )
    return replace(layout, items=items)
