"""The charts that only a run with regions has, by name."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Final

import numpy as np

from inahsim.export import labels
from inahsim.figures import measures, palette
from inahsim.figures.chart import Bars, Chart, Key, Lines
from inahsim.figures.lines import line_keys, lines_of
from inahsim.figures.maps import map_chart, region_names, smallest_note, trends_chart
from inahsim.figures.measures import Measure
from inahsim.figures.portraits import caption, stack
from inahsim.figures.requested import Requested
from inahsim.figures.scales import group_scale, value_scale, year_scale
from inahsim.figures.source import Source
from inahsim.results.regional_indicators import REGIONAL_INDICATORS
from inahsim.results.regions import BY_REGION, REGION
from inahsim.store import kinds
from inahsim.tables.groups import ALL, SEX_LABELS

DISTANCE: Final = "child_distance"
_DISTANCES: Final = ("with_child", "in_region", "elsewhere", "no_child")
_MOVES: Final = ("moved_in", "moved_out")
_KINDS: Final[Mapping[str, Callable[[Source, Measure, str], Chart]]] = {
    "map": map_chart,
    "trends": trends_chart,
}


def regional_charts(source: Source) -> dict[str, Requested]:
    results = source.results
    charts: dict[str, Requested] = {}
    if results.kind == kinds.SENSITIVITY or not (results.regions or results.region_name):
        return {}
    if results.has_table(REGIONAL_INDICATORS):
        for name in measures.HEADLINES:
            charts |= _pair(source, name, measures.headline(source, name))
    # A forecast has fans of these, since medians do not add up.
    own = {DISTANCE: _distance, DISTANCE + BY_REGION: _distance_by_region, "moves": _moves}
    for table, make in own.items() if results.kind == kinds.RESULTS else ():
        if results.has_table(table):
            charts[table] = Requested(table, True, partial(make, source))
    return charts


def asked_charts(
    source: Source, maps: Sequence[str], where: Mapping[str, str]
) -> dict[str, Requested]:
    """A map and small panels of each item that is written TABLE.ITEM."""
    charts: dict[str, Requested] = {}
    for text in maps:
        name = "_".join([text.replace(".", "_"), *map(str, where.values())])
        charts |= _pair(source, name, measures.named(source, text, where))
    return charts


def _pair(source: Source, name: str, measure: Measure) -> dict[str, Requested]:
    return {
        f"{kind}_{name}": Requested(measure.table, True, partial(make, source, measure))
        for kind, make in _KINDS.items()
    }


def _keys(source: Source) -> tuple[Key, ...]:
    names = (labels.label(item, source.words.lang, DISTANCE) for item in _DISTANCES)
    return tuple(map(Key, names, palette.KINDS))


def _distance(source: Source, case: str) -> Chart:
    lang, years, keys = source.words.lang, source.spaced_years([case]), _keys(source)
    x, panels = value_scale(source.words("percent"), [0, 100]), []
    cells = partial(source.cells, DISTANCE, ("item", _DISTANCES), ("year", years), case=case)
    for sex in SEX_LABELS:
        if np.isfinite(shares := cells(sex=sex, age=ALL).mean).any():
            title = labels.value_label("sex", sex, lang)
            panels.append(Bars(title, x, tuple(map(str, years)), stack(keys, shares)))
    return Chart(labels.title(DISTANCE, lang), caption(source, case), tuple(panels), keys, 1)


def _distance_by_region(source: Source, case: str) -> Chart:
    """Regions are ranked by the share with no child in the region."""
    words, table, keys = source.words, DISTANCE + BY_REGION, _keys(source)
    regions = Measure(table, {}, "", "").regions(source, case)
    names, x, panels = region_names(source, regions), value_scale(words("percent"), [0, 100]), []
    cells = partial(source.cells, table, ("item", _DISTANCES), (REGION, regions), case=case)
    for year in source.last_years(table, [case]):
        if np.isfinite(shares := cells(year=year, sex=ALL, age=ALL).mean).any():
            order = np.argsort(shares[:2].sum(axis=0), kind="stable")
            rows = tuple(names[row] for row in order)
            panels.append(Bars(words("in_year", year=year), x, rows, stack(keys, shares[:, order])))
    said = panels and words.join(caption(source, case), smallest_note(source, case))
    return Chart(labels.title(table, words.lang), said or "", tuple(panels), keys, columns=1)


def _moves(source: Source, case: str) -> Chart:
    """One region's moves in and out, over time and by age."""
    words, lang = source.words, source.words.lang
    names = [labels.label(item, lang) for item in _MOVES]
    years, last = source.years("events", [case]), source.last_years("moves", [case])[-1]
    ages = source.ages("moves")
    cells = source.cells("events", ("item", _MOVES), ("year", years), case=case)
    aged = source.cells("moves", ("item", _MOVES), ("age", ages), case=case, year=last, sex=ALL)
    x = year_scale(labels.label("year", lang), years)
    groups = group_scale(words("age"), [age.replace("-", "–") for age in ages], most=5)
    parts = (
        (words("all_ages"), x, years, cells),
        (words("in_year", year=last), groups, range(len(ages)), aged),
    )
    panels = tuple(
        Lines(
            title, x, value_scale(words("thousands"), *own[:3], zero=True), lines_of(names, at, own)
        )
        for title, x, at, own in parts
        if np.isfinite(own.mean).any()
    )
    said = caption(source, case, "note_step", "bands")
    return Chart(labels.title("moves", lang), said, panels, line_keys(names), columns=2)
