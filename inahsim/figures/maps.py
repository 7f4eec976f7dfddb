"""One measure in every region: on a tile map, as ranked dots, and in small panels over time."""

import math
from collections.abc import Sequence
from typing import Final

import numpy as np

from inahsim.export import labels
from inahsim.figures import palette, tiling
from inahsim.figures.chart import Chart, Dots, Key, Lines, Multiples, Series, Tile, Tiles, Values
from inahsim.figures.measures import Measure
from inahsim.figures.scales import Scale, number, snug_scale, value_scale, year_scale
from inahsim.figures.source import Cells, Source
from inahsim.results.regional_indicators import REGIONAL_INDICATORS
from inahsim.results.regions import BY_REGION, REGION, region_label
from inahsim.store import kinds
from inahsim.tables.groups import ALL

_MOST_CLASSES: Final = 8
_LONGEST_INTERVAL: Final = 12  # characters that fit a tile
_MOST_COLUMNS: Final = 8
_ROW_SPREAD: Final = 0.7
_OWN: Final = palette.stroke(1)._replace(dashes=(), marker="")
_WHOLE: Final = palette.Stroke(palette.EDGE, (1.2, 1.4), "", hollow=False)


def region_names(source: Source, regions: Sequence[str]) -> list[str]:
    """As printed. The whole is Japan if the regions are its prefectures."""
    lang = source.words.lang
    is_japan = tiling.places_of([name for name in regions if name != ALL]) is not None
    whole = source.words("japan") if is_japan else labels.label("all_regions", lang)
    return [whole if name == ALL else region_label(name, lang) for name in regions]


def smallest_note(source: Source, case: str) -> str:
    """How few simulated people a region's figure may rest on."""
    results, table = source.results, "population" + BY_REGION
    frame = source.table(table)
    frame = frame[(frame["case"] == case) & (frame["item"] == "population_m")]
    people = frame[frame["year"] == frame["year"].min()].set_index(REGION)["mean"]
    persons = number(float(f"{results.persons(case) * people.min() / people.sum():.2g}"), 0)
    region = region_label(str(people.idxmin()), source.words.lang)
    return source.words("smallest", region=region, persons=persons)


def _caption(source: Source, measure: Measure, case: str, interval: str) -> str:
    notes = measure.note, source.seeds_note([case], interval), smallest_note(source, case)
    return source.words.join(source.words("case", case=case), *notes)


def _rows(source: Source, measure: Measure, case: str) -> tuple[list[str], list[str]]:
    """The regions, and those followed by the whole where it is on the same scale."""
    regions = measure.regions(source, case)
    has_whole = measure.table == REGIONAL_INDICATORS and not measure.fixed["item"].endswith("_m")
    return regions, [*regions, ALL] if has_whole else regions


def map_chart(source: Source, measure: Measure, case: str) -> Chart:
    """The prefectures on tiles, a panel a year. Other regions are ranked."""
    regions, rows = _rows(source, measure, case)
    years = source.last_years(measure.table, [case])
    means = measure.cells(source, case, regions, years).mean.T
    years = [year for year, own in zip(years, means, strict=True) if np.isfinite(own).any()]
    if not years:
        return Chart(measure.title, "", (), (), columns=1)
    cells, names = measure.cells(source, case, rows, years), region_names(source, rows)
    title = (
        measure.title if years[1:] else source.words("of_year", title=measure.title, year=years[0])
    )
    if (places := tiling.places_of(regions)) is None:
        panel, keys = _ranked(source, measure, cells, names, years)
        caption = _caption(source, measure, case, "region_whiskers")
        return Chart(title, caption, (panel,), keys, columns=1)
    scale = value_scale("", cells.mean, most=_MOST_CLASSES)
    fills = palette.classes(scale.ticks)
    panels = []
    for at, year in enumerate(years):
        mean, low, high = (values[:, at] for values in cells[:3])
        # By the value as printed, so that a tile agrees with the legend.
        looks = [_fill(round(float(value), measure.decimals), scale, fills) for value in mean]
        texts = [number(value, measure.decimals).replace("nan", "–") for value in mean]
        intervals = _intervals(source, low, high, measure.decimals)
        tiles = map(Tile, names, [*places, tiling.NATION], looks, texts, intervals)
        panels.append(Tiles(source.words("of_year", title=measure.title, year=year), tuple(tiles)))
    ranges = zip(scale.labels, scale.labels[1:], fills, strict=False)
    keys = tuple(Key(source.words("class", low=a, high=b), fill) for a, b, fill in ranges)
    caption = _caption(source, measure, case, "tile_intervals")
    return Chart(title, caption, tuple(panels), keys, columns=1)


def _fill(value: float, scale: Scale, fills: Sequence[palette.Fill]) -> palette.Fill:
    if math.isnan(value):
        return palette.UNGRADED
    return fills[int(np.searchsorted(scale.ticks[1:-1], value, side="right"))]


def _intervals(source: Source, low: Values, high: Values, decimals: int) -> list[str]:
    """A run's are symmetric. A forecast's lose decimals until they fit."""

    def text(first: float, last: float) -> str:
        if not first < last:
            return ""
        if source.results.kind == kinds.RESULTS:
            return f"±{number((last - first) / 2, decimals)}"
        return f"[{number(first, decimals)}, {number(last, decimals)}]"

    texts = list(map(text, low, high))
    fits = decimals == 0 or max(map(len, texts)) <= _LONGEST_INTERVAL
    return texts if fits else _intervals(source, low, high, decimals - 1)


def _ranked(
    source: Source, measure: Measure, cells: Cells, names: Sequence[str], years: Sequence[int]
) -> tuple[Dots, tuple[Key, ...]]:
    order = np.argsort(-cells.mean[:, -1], kind="stable")
    offsets = (np.arange(len(years)) - (len(years) - 1) / 2) * _ROW_SPREAD / len(years)
    series = []
    for at, year in enumerate(years):
        mean, low, high = (values[order, at] for values in cells[:3])
        marked = tuple(np.flatnonzero(np.isfinite(mean)).tolist())
        look, rows = palette.stroke(at)._replace(dashes=()), np.arange(len(order)) + offsets[at]
        name = source.words("in_year", year=year)
        series.append(Series(name, look, rows, mean, low, high, marked))
    x = value_scale("", *cells[:3], zero=True)
    panel = Dots(measure.title, x, tuple(names[row] for row in order), tuple(series))
    return panel, tuple(Key(each.label, each.look) for each in series)


def trends_chart(source: Source, measure: Measure, case: str) -> Chart:
    """A small panel for each region, all on the same scales."""
    regions, rows = _rows(source, measure, case)
    years = source.years(measure.table, [case])
    cells, names = measure.cells(source, case, rows, years), region_names(source, rows)
    if not np.isfinite(cells.mean).any():
        return Chart(measure.title, "", (), (), columns=1)
    columns = min(
        _MOST_COLUMNS, max(min(len(regions), 3), math.ceil(math.sqrt(1.3 * len(regions))))
    )
    x = year_scale("", years, most=3)
    if columns > _MOST_COLUMNS // 2:
        x = x._replace(ticks=(years[0], years[-1]), labels=(str(years[0]), str(years[-1])))
    y = snug_scale(np.array(cells[:3]))
    at, none = np.array(years, dtype=float), np.full(len(years), np.nan)

    def line(row: int) -> Series:
        mean, low, high = (values[row] for values in cells[:3])
        # A lone point has no line, and needs a marker.
        points = tuple(np.flatnonzero(np.isfinite(mean)).tolist())
        lone = points if len(points) == 1 else ()
        look = _OWN._replace(marker="o") if lone else _OWN
        return Series(names[row], look, at, mean, low, high, lone)

    whole = (Series(names[-1], _WHOLE, at, cells.mean[-1], none, none, ()),) * (rows != regions)
    parts = tuple(Lines(names[row], x, y, (line(row), *whole)) for row in range(len(regions)))
    keys = (Key(source.words("own_line"), _OWN), *(Key(each.label, _WHOLE) for each in whole))
    title = source.words("over_time", title=measure.title)
    caption = _caption(source, measure, case, "bands")
    return Chart(title, caption, (Multiples(measure.title, parts, columns),), keys, columns=1)
