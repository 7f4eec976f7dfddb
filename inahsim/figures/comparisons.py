"""Charts that set the cases side by side."""

from collections.abc import Sequence
from typing import Final

import numpy as np

from inahsim.export import labels
from inahsim.export.regional import IN_THOUSANDS
from inahsim.figures import palette
from inahsim.figures.chart import Chart, Dots, Key, Lines, Series
from inahsim.figures.lines import line_keys, lines_of
from inahsim.figures.scales import value_scale, year_scale
from inahsim.figures.source import Cells, Source
from inahsim.store.kinds import FORECAST

_POPULATION: Final = ("population_m", "pct_65", "households_m", "pct_75")
_OLD_AGE: Final = ("pct_65_with_child", "pct_65_alone", "pct_65_institution", "pct_65_level_3")
_COSTS: Final = ("medical", "care_by_age", "care_by_level")
_DIFFERENCES: Final = (
    "population_m",
    "pct_65",
    "pct_65_with_child",
    "pct_65_institution",
    "pct_65_level_3",
    "parents_per_person_60_64",
)
# The share of a row over which the dots of several years are spread.
_ROW_SPREAD: Final = 0.7
# The most that the labels of an axis can hold beside the names of the cases.
_AXIS_CHARACTERS: Final = 24


def _in_unit(source: Source, item: str, cells: Cells) -> tuple[str, Cells]:
    """One region is counted in thousands, where the nation is in millions."""
    if source.results.region_name and item in IN_THOUSANDS:
        return IN_THOUSANDS[item], cells.times(1000)
    return item, cells


def _over_time(
    source: Source, table: str, items: Sequence[str], unit: str = "", ticks: int = 6
) -> tuple[Lines, ...]:
    lang = source.words.lang
    years = source.years(table, source.cases)
    x = year_scale(labels.label("year", lang), years, ticks)
    panels = []
    for item in items:
        cells = source.cells(table, ("case", source.cases), ("year", years), item=item)
        name, cells = _in_unit(source, item, cells)
        if np.isfinite(cells.mean).any():
            y = value_scale(unit, cells.mean, cells.low, cells.high)
            series = lines_of(source.cases, years, cells)
            panels.append(Lines(labels.label(name, lang, table), x, y, series))
    return tuple(panels)


def _caption(source: Source, note: str = "") -> str:
    overlap = source.words("overlap") if len(source.cases) > 1 else ""
    return source.words.join(note, overlap, source.seeds_note(source.cases, "bands"))


def population(source: Source) -> Chart:
    panels = _over_time(source, "population", _POPULATION)
    title = source.words("population")
    return Chart(title, _caption(source), panels, line_keys(source.cases), columns=2)


def indicators(source: Source) -> Chart:
    panels = _over_time(source, "summary", _OLD_AGE)
    caption = _caption(source, labels.phrase("note_levels", source.words.lang))
    return Chart(source.words("indicators"), caption, panels, line_keys(source.cases), columns=2)


def costs(source: Source) -> Chart:
    lang = source.words.lang
    panels = _over_time(source, "costs", _COSTS, source.words("trillion_yen"), ticks=4)
    caption = _caption(source, labels.phrase("note_prices", lang))
    return Chart(labels.title("costs", lang), caption, panels, line_keys(source.cases), columns=3)


def differences(source: Source) -> Chart:
    words, lang = source.words, source.words.lang
    cases = [case for case in source.cases if case != source.reference]
    years = source.last_years("differences", cases) if cases else []
    names = [words("in_year", year=year) for year in years]
    rows = np.arange(len(cases), dtype=float)
    offsets = (np.arange(len(years)) - (len(years) - 1) / 2) * _ROW_SPREAD / max(len(years), 1)
    panels = []
    for item in _DIFFERENCES if years else ():
        cells = source.cells("differences", ("year", years), ("case", cases), item=item)
        heading, (mean, low, high, _) = _in_unit(source, item, cells)
        if not np.isfinite(mean).any():
            continue
        series = []
        for i, name in enumerate(names):
            marked = tuple(np.flatnonzero(np.isfinite(mean[i])).tolist())
            at = rows + offsets[i]
            series.append(Series(name, palette.stroke(i), at, mean[i], low[i], high[i], marked))
        unit = words("points" if item.startswith("pct_") else "difference")
        x = value_scale(unit, mean, low, high, zero=True, most=4)
        if sum(map(len, x.labels)) > _AXIS_CHARACTERS:
            x = value_scale(unit, mean, low, high, zero=True, most=2)
        panels.append(Dots(labels.label(heading, lang), x, tuple(cases), tuple(series)))
    pairing = "note_shared_draws" if source.results.kind == FORECAST else "note_reference"
    caption = words.join(
        labels.phrase(pairing, lang, case=source.reference),
        source.seeds_note(cases, "whiskers", paired=True),
    )
    keys = tuple(Key(name, palette.stroke(i)._replace(dashes=())) for i, name in enumerate(names))
    return Chart(labels.title("differences", lang), caption, tuple(panels), keys, columns=2)
