"""What can be drawn by region: the headline indicators, or an item that a user names."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Final, NamedTuple

from inahsim.errors import InputError
from inahsim.export import labels
from inahsim.export.regional import layout_in
from inahsim.figures.source import Cells, Source
from inahsim.results.holdings import check_known
from inahsim.results.regional_indicators import REGIONAL_INDICATORS
from inahsim.results.regions import BY_REGION, REGION, find_region
from inahsim.tables.groups import ALL

# The name in a figure's name: the item of the regional indicators, and the phrase of its note.
HEADLINES: Final = {
    "people": ("pct_population_change", ""),
    "households": ("pct_households_change", ""),
    "aged": ("pct_65", ""),
    "alone": ("pct_65_alone", ""),
    "no_child": ("pct_65_no_child_in_region", "note_none_in_region"),
    "care": ("pct_65_in_care", "note_in_care"),
    "moves": ("net_moves_per_1000", "note_net_moves"),
}
# These run from the base year, and may have either sign.
SINCE_BASE: Final = ("people", "households", "moves")


class Measure(NamedTuple):
    table: str
    fixed: Mapping[str, str]  # the item, and the place on each dimension but the region
    title: str
    note: str
    decimals: int = 1
    scale: int = 1

    def regions(self, source: Source, case: str) -> list[str]:
        frame = source.table(self.table)
        return [name for name in frame[REGION][frame["case"] == case].unique() if name != ALL]

    def cells(self, source: Source, case: str, regions: list[str], years: list[int]) -> Cells:
        """[region, year]."""
        found = source.cells(
            self.table, (REGION, regions), ("year", years), case=case, **self.fixed
        )
        return found.times(self.scale)


def headline(source: Source, name: str) -> Measure:
    (item, note), lang = HEADLINES[name], source.words.lang
    said = labels.phrase(note, lang) if note else ""
    title = labels.label(item, lang)
    if name in SINCE_BASE:
        title = source.words(item, year=source.years("summary", source.cases)[0])
    return Measure(REGIONAL_INDICATORS, {"item": item}, title, said)


def named(source: Source, text: str, where: Mapping[str, str]) -> Measure:
    """The measure written TABLE.ITEM. Dimensions that `where` leaves open are totals."""
    results, lang = source.results, source.words.lang
    name, _, item = text.partition(".")
    table = _table(source, name)
    frame, layout = source.table(table), layout_in(results, table, detail=True)
    items = frame["item"].unique().tolist()
    if not item:
        raise InputError(f"--map takes TABLE.ITEM, as {name}.{items[0]}; it has {', '.join(items)}")
    check_known("item", item, items)
    dimensions = [key for key in results.describe(table).dimensions if key != REGION]
    if unknown := [key for key in where if key not in dimensions]:
        remedy = f"choose from {', '.join(dimensions)}" if dimensions else "leave it out"
        raise InputError(f"--where cannot pick {unknown[0]!r} in the table {name}; {remedy}")
    fixed, parts = {}, []
    for key in dimensions:
        values, value = frame[key].unique().tolist(), str(where.get(key, ALL))
        if key not in where and ALL not in values:
            raise InputError(f"the table {name} has no total; add --where {key}={values[0]}")
        fixed[key] = value = find_region(value, values) if values == results.regions else value
        check_known(key, value, values)
        if value != ALL:
            part = layout.key(key, lang), layout.value(key, value, lang)
            parts.append(
                part[1] if key == "sex" else labels.phrase("header_joint", lang).join(part)
            )
    what = labels.phrase("list_joint", lang).join([layout.heading(item, lang), *parts])
    plain = replace(layout, table=table.removesuffix(BY_REGION))
    title = source.words("item_of", title=plain.title(lang), item=what)
    shown = layout.item(item)
    fixed["item"] = item
    return Measure(table, fixed, title, layout.sentence(lang), shown.decimals, shown.scale)


def _table(source: Source, name: str) -> str:
    results = source.results
    if not results.regions:
        raise InputError(
            "--map draws all regions; leave out --region"
            if results.region_name
            else f"the run in {results.folder} has no regions to map; leave out --map"
        )
    tables = [each for each in results.table_names if REGION in results.describe(each).dimensions]
    if name in tables:
        return name
    plain = {each.removesuffix(BY_REGION): each for each in tables}
    check_known("regional table", name, plain)
    return plain[name]
