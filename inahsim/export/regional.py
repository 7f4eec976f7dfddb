"""How the tables by region are printed, and the tables of one region."""

from dataclasses import replace
from typing import Final

from inahsim.export.labels import phrase
from inahsim.export.layouts import Item, Layout, layout_of
from inahsim.export.requested import layout_for
from inahsim.results import Results
from inahsim.results.regional_indicators import REGIONAL_INDICATORS
from inahsim.results.regions import BY_REGION, REGION, region_label
from inahsim.tables.groups import ALL

# These take several pages for 47 regions, so they are printed only when they are named.
LONG_TABLES: Final = ("destinations" + BY_REGION, "care_by_arrangement" + BY_REGION)
_SMALLER: Final = {"millions": "thousands", "million_households": "thousand_households"}
IN_THOUSANDS: Final = {"population_m": "population_k", "households_m": "households_k"}


def is_by_region(results: Results, name: str) -> bool:
    """Whether this is a shipped table with rows for each region."""
    if not results.has_table(name) or not (name.endswith(BY_REGION) or name == REGIONAL_INDICATORS):
        return False
    return results.describe(name).declared is None


def layout_in(results: Results, name: str, *, detail: bool) -> Layout:
    """The layout of any table of these results."""
    entry = results.describe(name)
    if not is_by_region(results, name):
        layout = layout_for(name, entry, detail=detail)
        return _finer(layout) if results.region_name and not entry.declared else layout
    layout = layout_of(name.removesuffix(BY_REGION), detail=True)
    layout = replace(_finer(layout), table=name, rows=("case", "year", *entry.dimensions))
    if name == "destinations" + BY_REGION:
        return replace(layout, across="to", rows=("case", "year", REGION))
    if detail:
        return layout
    if name == "pyramid" + BY_REGION:
        only = {"sex": [ALL], "item": ["total"]}
        return replace(layout, only=only, across="age", rows=("case", "year", REGION))
    only = {key: [ALL] for key in entry.dimensions if key in ("sex", "age")}
    return replace(layout, only=only, note=layout.note + " note_all_ages" * ("age" in only))


def _finer(layout: Layout) -> Layout:
    """Thousands in place of millions, and a decimal for what is counted in thousands."""

    def finer(key: str, item: Item) -> Item:
        if not key.endswith("_m"):
            return replace(item, decimals=item.decimals or 1)
        name, unit = IN_THOUSANDS.get(item.name, item.name), _SMALLER.get(item.unit, item.unit)
        return replace(item, name=name, unit=unit, decimals=item.decimals - 1, scale=1000)

    items = {key: finer(key, item) for key, item in layout.items.items()}
    return replace(layout, items=items, decimals=layout.decimals or 1)


def region_title(results: Results, title: str, lang: str) -> str:
    """The title, after the region's name if these are one region's results."""
    if results.region_name is None:
        return title
    return phrase("of_region", lang, region=region_label(results.region_name, lang), title=title)


def region_note(results: Results, case: str, lang: str) -> str:
    """Whose figures these are, and how many simulated people they rest on."""
    if results.region_name is None:
        return ""
    region = region_label(results.region_name, lang)
    return phrase("note_region", lang, region=region, persons=f"{results.persons(case):,}")
