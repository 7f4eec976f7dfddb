"""Charts of declared tables and life-course tables."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Final, NamedTuple

import numpy as np
import pandas as pd

from inahsim.export import labels
from inahsim.export.requested import MOST_CENSORED, layout_for
from inahsim.figures import palette
from inahsim.figures.chart import Chart, Key, Lines, Series
from inahsim.figures.lines import line_keys, lines_of
from inahsim.figures.scales import value_scale, year_scale
from inahsim.figures.source import Source
from inahsim.tables.declared.cells import SIMULATED
from inahsim.tables.groups import ALL
from inahsim.tables.lives import LIFE_TABLES

_MOST_PANELS: Final = 6
_MOST_LINES: Final = 12
_SEXES: Final = ("male", "female")
_OF_LIVES: Final = {
    "life_family": (
        "pct_ever_married",
        "pct_ever_widowed",
        "years_parent_in_care",
        "years_double_care",
    ),
    "life_old_age": (
        "pct_ever_in_care",
        "pct_ever_in_institution",
        "years_alone",
        "years_widowed",
        "years_in_care",
        "years_in_institution",
    ),
    "life_end": ("alone", "institution", "pct_with_spouse", "pct_no_child"),
}


class Requested(NamedTuple):
    table: str
    of_one_case: bool
    make: Callable[[str], Chart]  # given the case


def requested_charts(source: Source) -> dict[str, Requested]:
    """A declared table has a chart of its totals in each case, and one for each dimension."""
    charts = {}
    for table in source.results.table_names:
        if table in LIFE_TABLES:
            charts[table] = Requested(table, True, partial(_cohorts, source, table))
        elif own := source.results.describe(table).declared:
            charts[table] = Requested(table, False, partial(_declared, source, table, "case"))
            for name, sorting in own.by.items():
                if 1 < len(sorting.labels) <= _MOST_LINES:
                    make = partial(_declared, source, table, name)
                    charts[f"{table}_by_{name.replace('.', '_')}"] = Requested(table, True, make)
    return charts


def _declared(source: Source, table: str, dimension: str, case: str) -> Chart:
    entry, lang = source.results.describe(table), source.words.lang
    layout = layout_for(table, entry, detail=False)
    fixed = dict.fromkeys((name for name in entry.dimensions if name != dimension), ALL)
    frame, title = source.table(table), layout.title(lang)
    items = [item for item in entry.units if item not in (SIMULATED, "percent")]
    if dimension == "case":
        cases = values = names = [each for each in source.cases if each in set(frame["case"])]
    else:
        cases, fixed["case"] = [case], case
        held = frame[(frame["case"] == case) & (frame["item"] == SIMULATED) & (frame["mean"] > 0)]
        values = [
            each for each in frame[dimension].unique() if each in set(held[dimension]) - {ALL}
        ]
        names = [layout.value(dimension, value, lang) for value in values]
        title = source.words(
            "by_dimension", title=title, dimension=layout.key(dimension, lang).lower()
        )
        if entry.declared and dimension not in entry.declared.within:
            items.insert(1, "percent")
    years, panels = source.years(table, cases), []
    for item in items[:_MOST_PANELS] if values and years else ():
        cells = source.cells(table, (dimension, values), ("year", years), item=item, **fixed)
        if np.isfinite(cells.mean).any():
            x = year_scale(labels.label("year", lang), years)
            y = value_scale("", cells.mean, cells.low, cells.high)
            panels.append(Lines(layout.header(item, lang)[0], x, y, lines_of(names, years, cells)))
    caption = source.words.join(layout.sentence(lang), source.seeds_note(cases, "bands"))
    return Chart(title, caption, tuple(panels), line_keys(names), columns=2)


def _cohorts(source: Source, table: str, case: str) -> Chart:
    words, lang, frame = source.words, source.words.lang, source.table(table)
    layout = layout_for(table, source.results.describe(table), detail=False)
    cohorts = _comparable(frame[frame["case"] == case], LIFE_TABLES[table][1])
    born = [int(cohort.partition("-")[0]) for cohort in cohorts]
    cells = partial(source.cells, table, ("sex", _SEXES), ("cohort", cohorts), case=case)
    in_part = cells(item="pct_censored").mean > MOST_CENSORED
    keys: dict[tuple[int, bool], Key] = {}
    for sex, censored in np.ndindex(2, 2):
        if (in_part[sex] == censored).any():
            look = palette.stroke(1 + sex)._replace(
                dashes=(1.2, 1.4) * censored, hollow=censored > 0
            )
            name = labels.label(_SEXES[sex], lang)
            keys[sex, censored > 0] = Key(words("in_part", sex=name) if censored else name, look)
    panels = []
    for item in _OF_LIVES[table] if cohorts else ():
        found = cells(item=item)
        x, y = year_scale(words("first_born"), born), value_scale("", *found[:3], zero=True)
        title = labels.phrase("header_joint", lang).join(layout.header(item, lang))
        panels.append(Lines(title, x, y, _parts(keys, in_part, born, found[:3])))
    notes = layout.sentence(lang), words("censored") * bool(in_part.any())
    caption = words.join(*notes, source.seeds_note([case], "bands"))
    return Chart(layout.title(lang), caption, tuple(panels), tuple(keys.values()), columns=2)


def _comparable(frame: pd.DataFrame, start: int) -> list[str]:
    """Those seen from the table's first age, and for at least half as long as any of them."""
    ages = frame[frame["sex"] == ALL].pivot(index="cohort", columns="item", values="mean")
    if ages.empty:
        return []
    years = (ages["to_age"] - start)[ages["from_age"] == start]
    return list(years.index[years >= years.max() / 2])


def _parts(
    keys: Mapping[tuple[int, bool], Key],
    in_part: np.ndarray,
    born: Sequence[int],
    figures: Sequence[np.ndarray],
) -> tuple[Series, ...]:
    series = []
    for (sex, censored), (label, look) in keys.items():
        assert isinstance(look, palette.Stroke)
        mean, low, high = (np.where(in_part[sex] == censored, f[sex], np.nan) for f in figures)
        marked = tuple(np.flatnonzero(np.isfinite(mean)).tolist())
        series.append(Series(label, look, np.array(born, float), mean, low, high, marked))
    return tuple(series)
