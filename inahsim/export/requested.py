"""How declared tables and life-course tables are printed, and which of their figures get a mark."""

import re
from dataclasses import dataclass, fields, replace
from typing import Final

import pandas as pd

from inahsim.export.labels import label, phrase, value_label
from inahsim.export.layouts import Item, Layout, layout_of, with_unit
from inahsim.results.regions import REGION
from inahsim.tables.catalogue import ATTRIBUTE_PREFIX, Entry
from inahsim.tables.declared.cells import SIMULATED, mean_item
from inahsim.tables.declared.table import Table
from inahsim.tables.declared.vocabulary import COUNTED
from inahsim.tables.groups import ALL
from inahsim.tables.lives import LIFE_TABLES

FEW: Final = 50
# A cohort of which a larger percentage outlives the run is seen only in part.
MOST_CENSORED: Final = 1.0

_BAND: Final = re.compile(r"(\d+)(?:-(\d+)|\+)")
_STATE: Final = "years_state_"
_SIZE: Final = {SIMULATED: Item(SIMULATED, 0, has_interval=False)}
_SEEN: Final = {
    key: Item(key, 0, "ages_seen", has_interval=False)
    for key in ("from_age", "to_age", "pct_censored")
}
_THOUSANDS: Final = {
    "households": "thousand_households",
    "couples": "thousand_couples",
    **dict.fromkeys(("marriages", "divorces"), "thousand_events"),
}


def layout_for(name: str, entry: Entry, *, detail: bool) -> Layout:
    """The layout of any table, given what `Results.describe` says of it."""
    if own := entry.declared:
        items = {
            key: Item(key, 1 + (unit == "number")) for key, unit in entry.units.items()
        } | _SIZE
        rows = ("case", "year", *entry.dimensions)
        return _Declared(name, rows=rows, optional=("absent", "unknown"), items=items, own=own)
    layout = layout_of(name, detail=detail)
    if name not in LIFE_TABLES:
        return layout
    states = {
        key: Item(key.removeprefix(_STATE), 2, "by_care_state")
        for key in entry.units
        if detail and key.startswith(_STATE)
    }
    items = {**_SEEN, **layout.items, **states, **_SIZE}
    only = {"item": list(items)} | ({} if detail else {"sex": ["male", "female"]})
    layout = replace(layout, items=items, only=only, rows=("case", "sex", "cohort"))
    return _Life(**{each.name: getattr(layout, each.name) for each in fields(layout)})


def trait_label(name: str, lang: str) -> str:
    link, dot, rest = name.partition(".")
    if dot:
        trait = trait_label(rest, lang)
        return phrase("of_link", lang, link=label(link, lang, "traits"), trait=trait)
    return label(name, lang, "traits").removeprefix(ATTRIBUTE_PREFIX)


def _item(tidy: pd.DataFrame, item: str) -> "pd.Series[float]":
    """For each row, the mean of one item of its cell."""
    cell = [tidy[key] for key in tidy.columns[: list(tidy.columns).index("item")]]
    return tidy["mean"].where(tidy["item"] == item).groupby(cell, sort=False).transform("max")


@dataclass(frozen=True)
class _Life(Layout):
    def header(self, key: str, lang: str) -> tuple[str, ...]:
        if key.startswith(_STATE):
            return label("by_care_state", lang), label(self.item(key).name, lang, "care_states")
        return super().header(key, lang)

    def value(self, dimension: str, value: str, lang: str) -> str:
        return _band(value, lang) if dimension == "cohort" else value_label(dimension, value, lang)

    def marks(self, tidy: pd.DataFrame) -> "pd.Series[bool]":
        late = _item(tidy, "from_age") > LIFE_TABLES[self.table][1]
        return (late | (_item(tidy, "pct_censored") > MOST_CENSORED)) & ~tidy["item"].isin(
            _SEEN | _SIZE
        )

    def mark_note(self, lang: str) -> str:
        return phrase("note_censored", lang)


@dataclass(frozen=True, kw_only=True)
class _Declared(Layout):
    own: Table

    def title(self, lang: str) -> str:
        titles = self.own.title
        return titles.get(lang) or next(iter(titles.values()), self.table)

    def sentence(self, lang: str) -> str:
        own, joint = self.own, phrase("list_joint", lang)
        within = joint.join(trait_label(name, lang) for name in own.within)
        sentences = [
            own.described and phrase("note_where", lang, conditions=own.described),
            phrase("note_within", lang, dimensions=within) if within else "",
            phrase("note_of_total", lang) * (bool(own.by) and not within),
            phrase("note_year_before", lang) * COUNTED[own.count].is_event,
        ]
        return phrase("sentence_joint", lang).join(filter(None, sentences))

    def header(self, key: str, lang: str) -> tuple[str, ...]:
        own = self.own
        if key == "thousands":
            unit = label(_THOUSANDS.get(own.count, key), lang, "counted")
            return (with_unit(label(own.count, lang, "counted"), unit, lang),)
        if key.startswith("pct_"):
            name = key.removeprefix("pct_")
            return (with_unit(name.replace("_", " "), "percent", lang),)
        means = {mean_item(name): name for name in own.means}
        if key in means:
            return (phrase("mean_of", lang, trait=trait_label(means[key], lang)),)
        return (label(key, lang, "counted"),)

    def key(self, dimension: str, lang: str) -> str:
        return trait_label(dimension, lang)

    def value(self, dimension: str, value: str, lang: str) -> str:
        if dimension not in self.own.by:
            return super().value(dimension, value, lang)
        trait = self.own.by[dimension].path.rpartition(".")[2]
        if value in ("absent", "unknown"):
            return label(value, lang, "traits")
        if trait.startswith(ATTRIBUTE_PREFIX) and value != ALL:
            return value
        if trait == REGION:
            return value_label(REGION, value, lang)
        if trait in ("sex", "age", "youngest_child_age"):
            return value_label(trait.rpartition("_")[2], value, lang)
        if trait in ("care_state", "care_level"):
            return label(value, lang, "care_states")
        return _band(value, lang) if value[0].isdigit() else label(value, lang)

    def marks(self, tidy: pd.DataFrame) -> "pd.Series[bool]":
        return _item(tidy, SIMULATED).between(0, FEW, "neither") & (tidy["item"] != SIMULATED)

    def mark_note(self, lang: str) -> str:
        return phrase("note_few", lang, count=FEW)


def _band(value: str, lang: str) -> str:
    """Written so that no spreadsheet takes it for a date."""
    if (band := _BAND.fullmatch(value)) is None:
        return value
    return phrase(
        "number_band" if band[2] else "number_and_over", lang, first=band[1], last=band[2]
    )
