"""Charts of one case: its people and households in chosen years."""

from collections.abc import Mapping, Sequence
from typing import Final

import numpy as np

from inahsim.codes import ARRANGEMENTS, HOUSEHOLD_TYPES, MARITAL_STATUSES, OLD_AGE, SEXES
from inahsim.export import labels
from inahsim.figures import palette
from inahsim.figures.chart import Bars, Chart, Key, Layer, Lines, Values
from inahsim.figures.lines import line_keys, lines_of
from inahsim.figures.scales import Scale, group_scale, mirrored_scale, value_scale
from inahsim.figures.source import Cells, Source, first_age
from inahsim.tables.groups import ALL, LEVELS

# Outside these ages hardly anyone has a parent who is both alive and old.
_CHILD_AGES: Final = range(35, 75)
_PARENTS: Final = ("both", "weighted", "fathers", "mothers")
# A pyramid whose longest bar has fewer thousands than this is not drawn in millions.
_FEWEST_IN_MILLIONS: Final = 1000


def _dashed(ages: Sequence[str]) -> tuple[str, ...]:
    return tuple(age.replace("-", "–") for age in ages)


def _keys(source: Source, table: str, items: Sequence[str]) -> tuple[Key, ...]:
    names = (labels.label(item, source.words.lang, table) for item in items)
    return tuple(map(Key, names, palette.KINDS))


def stack(keys: Sequence[Key], amounts: Values, *, leftward: bool = False) -> tuple[Layer, ...]:
    """Lay amounts by [key, row] end to end from zero."""
    ends = np.cumsum(np.nan_to_num(amounts), axis=0)
    starts = np.vstack([np.zeros_like(ends[:1]), ends[:-1]])
    if leftward:
        starts, ends = -ends, -starts
    return tuple(
        Layer(key.label, key.look, start, end)
        for key, start, end in zip(keys, starts, ends, strict=True)
        if isinstance(key.look, palette.Fill)
    )


def caption(source: Source, case: str, note: str = "", interval: str | None = None) -> str:
    words = source.words
    said = labels.phrase(note, words.lang) if note else ""
    return words.join(words("case", case=case), said, source.seeds_note([case], interval))


def _pyramid_counts(source: Source, case: str, items: Sequence[str]) -> tuple[list[str], Values]:
    """Ages from the oldest down, and thousands by [year, sex, item, age]."""
    ages = source.ages("pyramid")[::-1]
    counts = [
        source.cells("pyramid", ("item", items), ("age", ages), case=case, year=year, sex=sex).mean
        for year in source.three_years(case)
        for sex in SEXES
    ]
    return ages, np.reshape(counts, (-1, len(SEXES), len(items), len(ages)))


def _pyramids(
    source: Source, case: str, keys: Sequence[Key], ages: Sequence[str], counts: Values
) -> tuple[Bars, ...]:
    words = source.words
    if not (longest := np.nansum(counts, axis=2).max(initial=0)):
        return ()
    unit, size = ("millions", 1000) if longest >= _FEWEST_IN_MILLIONS else ("thousands", 1)
    x = mirrored_scale(words(unit), longest / size)
    sides = labels.label("male", words.lang), labels.label("female", words.lang)
    return tuple(
        Bars(
            words("in_year", year=year),
            x,
            _dashed(ages),
            stack(keys, men, leftward=True) + stack(keys, women),
            sides,
        )
        for year, (men, women) in zip(source.three_years(case), counts / size, strict=True)
    )


def pyramid_marital(source: Source, case: str) -> Chart:
    keys = _keys(source, "pyramid", MARITAL_STATUSES)
    panels = _pyramids(source, case, keys, *_pyramid_counts(source, case, MARITAL_STATUSES))
    return Chart(source.words("pyramid_marital"), caption(source, case), panels, keys, columns=3)


def pyramid_care(source: Source, case: str) -> Chart:
    words = source.words
    # The most severe level lies along the axis, where its lengths can be compared.
    levels = LEVELS[::-1]
    ages, counts = _pyramid_counts(source, case, (*levels, "total"))
    old = np.array([first_age(age) >= OLD_AGE for age in ages])
    counts[:, :, :-1, ~old] = 0
    counts[:, :, -1, old] = 0
    names = [*(labels.label(level, words.lang) for level in levels), words("under_65")]
    keys = tuple(map(Key, names, (*palette.GRADES[::-1], palette.UNGRADED)))
    panels = _pyramids(source, case, keys, ages, counts)
    said = caption(source, case, "note_levels")
    return Chart(words("pyramid_care"), said, panels, keys[::-1], columns=3)


def _shares_by_year(
    source: Source,
    case: str,
    table: str,
    items: Sequence[str],
    parts: Mapping[str, Mapping[str, str]],
    note: str,
) -> Chart:
    """`parts` gives each panel's title, and its place on the table's other dimensions."""
    years = source.spaced_years([case])
    keys = _keys(source, table, items)
    x = value_scale(source.words("percent"), [0, 100])
    panels = []
    for title, fixed in parts.items():
        shares = source.cells(table, ("item", items), ("year", years), case=case, **fixed).mean
        if np.isfinite(shares).any():
            panels.append(Bars(title, x, tuple(map(str, years)), stack(keys, shares)))
    title = labels.title(table, source.words.lang)
    return Chart(title, caption(source, case, note), tuple(panels), keys, columns=1)


def household_types(source: Source, case: str) -> Chart:
    return _shares_by_year(source, case, "households", HOUSEHOLD_TYPES, {"": {}}, "note_private")


def living_arrangements(source: Source, case: str) -> Chart:
    lang = source.words.lang
    parts = {labels.label(sex, lang): {"sex": sex, "age": ALL} for sex in SEXES}
    table = "living_arrangements"
    return _shares_by_year(source, case, table, ARRANGEMENTS, parts, "note_unmarried")


def _by_age(
    source: Source, years: Sequence[int], parts: Mapping[str, Cells], x: Scale, unit: str
) -> tuple[tuple[Lines, ...], tuple[Key, ...]]:
    """A line for each year, in panels that share both scales."""
    names = [source.words("in_year", year=year) for year in years]
    values = [each for cells in parts.values() for each in (cells.mean, cells.low, cells.high)]
    y = value_scale(unit, *values, zero=True)
    panels = tuple(
        Lines(title, x, y, lines_of(names, range(cells.mean.shape[1]), cells))
        for title, cells in parts.items()
        if np.isfinite(cells.mean).any()
    )
    return panels, line_keys(names)


def living_with_child(source: Source, case: str) -> Chart:
    words, table = source.words, "living_with_child"
    years, ages = source.three_years(case), source.ages(table)
    parts = {
        labels.label(sex, words.lang): source.cells(
            table, ("year", years), ("age", ages), case=case, sex=sex, item="with_child"
        )
        for sex in SEXES
    }
    x = group_scale(words("age"), _dashed(ages))
    panels, keys = _by_age(source, years, parts, x, words("percent"))
    said = caption(source, case, interval="bands")
    return Chart(labels.title(table, words.lang), said, panels, keys, columns=2)


def parents(source: Source, case: str) -> Chart:
    words, table = source.words, "parents"
    years = source.three_years(case)
    ages = [age for age in source.ages(table) if first_age(age) in _CHILD_AGES]
    parts = {
        labels.label(item, words.lang, table): source.cells(
            table, ("year", years), ("age", ages), case=case, item=item
        )
        for item in _PARENTS
    }
    x = group_scale(words("child_age"), _dashed(ages))
    panels, keys = _by_age(source, years, parts, x, words("parents_per_person"))
    said = caption(source, case, "note_parents", "bands")
    return Chart(labels.title(table, words.lang), said, panels, keys, columns=2)
