"""Bringing every layout to one: a row for each year, sex and age, and a column for each field."""

import re
from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from typing import Final

import numpy as np
import pandas as pd

from inahsim.files.ages import age_named
from inahsim.files.body import HEADING
from inahsim.files.columns import Column, describe, is_whole_match, rank
from inahsim.files.dates import year_named, years_in
from inahsim.files.fields import MEASURE_NAMES, UNIT_NAMES, VALUE_NAMES, Field
from inahsim.files.numbers import find_unit
from inahsim.files.table import Table, Texts, each
from inahsim.files.units import unit_in_cells
from inahsim.files.words import ALL, key, plain, sex_named

DIMENSIONS: Final = ("year", "sex", "age")
_HEADERS_NAMED: Final = 3
_READERS: Final[dict[str, Callable[[str], object]]] = {
    "year": year_named,
    "sex": sex_named,
    "age": age_named,
}
_SEX_IN_PROSE: Final = re.compile(
    r"\b(?:(?:fe)?males?|(?:wo)?men|both sexes)\b|男女計?|(?<![長次子])[男女](?![0-9])"
)
_DATE_OF_ISSUE: Final = re.compile(
    r"(?:last modified|updated|downloaded|published|accessed|exported|generated|created|printed"
    r"|公開|更新|公表|作成|出力).*|.*(?:公開|更新|公表|作成|出力|推計\)?)$"
)


def lacking(table: Table, kind: str) -> Field | None:
    """The year, sex or age that is wanted or selected by, if it has no column of its own."""
    wanted = table.of_kind(kind)
    if wanted is None and kind in table.options.filters:
        wanted = Field(kind, "year" if kind == "year" else "sex" if kind == "sex" else "age")
    return None if wanted is None or table.places(wanted) else wanted


def is_value(column: Column) -> bool:
    return bool(VALUE_NAMES.intersection(column.stems))


def name_stubs(table: Table) -> None:
    """Recognise by its contents a column of years, sexes or ages that has no header."""
    for place, column in enumerate(table.columns):
        if column.header and not column.header.startswith("/"):
            continue
        texts = [text for text in pd.unique(table.texts[place]) if text]
        if not texts:
            # e-Stat puts an empty column, headed /男女別, before the columns of the sexes.
            table.columns[place] = Column("")
        for kind, read in _READERS.items() if texts and not table.holds_records else ():
            # 0, 1, 2 could be the numbers of the rows.
            is_clear = kind == "year" or not all(text.isdigit() for text in texts)
            if is_clear and all(map(read, texts)) and (wanted := lacking(table, kind)):
                table.columns[place] = describe([wanted.name])
                break


def join_eras(table: Table) -> None:
    """Make one year of an era (元号) and its year (和暦) in columns of their own."""
    wanted = table.of_kind("year")
    eras = [place for place, column in enumerate(table.columns) if column.called("元号")]
    for place in table.places(wanted) if wanted and eras else ():
        texts = table.texts[place]
        is_count = each(texts, lambda text: year_named(text) is None, bool)
        table.texts[place] = np.where(is_count, table.texts[eras[0]] + texts, texts)


def _sex_in(text: str) -> str:
    if sex := sex_named(text):
        return sex
    found = _SEX_IN_PROSE.findall(find_unit(text)[1])
    sexes = {sex_named(word) for word in found if word != "男女"}
    if not sexes and re.search(r"life tables? \(.*\), total", text.casefold()):
        return ALL
    return str(sexes.pop()) if len(sexes) == 1 else ""


def _year_in(text: str) -> str:
    lines = [_DATE_OF_ISSUE.sub("", line) for line in plain(text).casefold().split(" / ")]
    years = set().union(*map(years_in, lines))
    is_period = any(re.search(r"[0-9]{4}年? ?[-~] ?[0-9]{2}", line) for line in lines)
    return str(years.pop()) if len(years) == 1 and not is_period else ""


def add_context(table: Table) -> None:
    """Take a year or sex that has no column from the headings, the sheet's name or the title."""
    for kind, find in (("year", _year_in), ("sex", _sex_in)):
        wanted = lacking(table, kind)
        if wanted is None or wanted.name in table.options.columns:
            continue
        column = describe([wanted.name])
        headings = [t for c, t in zip(table.columns, table.texts, strict=True) if c.called(HEADING)]
        given = table.options.filters.get(wanted.name)
        if headings and (found := each(headings[0], find)).any():
            table.add(replace(column, origin="the headings"), found)
        elif stated := find(table.grid.sheet):
            table.add(replace(column, origin="the sheet's name"), stated)
        elif stated := find(" / ".join(table.title)):
            # A title can mention a year for other reasons, so the user's word counts for more.
            chosen = given if given and kind == "year" else stated
            table.add(
                replace(column, origin="the title" if chosen == stated else "--where"), chosen
            )
            table.remarks.append(f"the title gives the {kind} as {stated}")
        elif given:
            table.add(replace(column, origin="--where"), given)


def _spread_columns(table: Table, kinds: list[str]) -> dict[int, tuple[str, ...]]:
    """The columns that each hold one year, sex or age, with their labels."""
    chosen = table.options.columns
    numbers = [wanted for wanted in table.fields if wanted.kind == "number"]
    found = {}
    for place, column in enumerate(table.columns):
        ranks = [rank(wanted, column, chosen) for wanted in numbers]
        if is_value(column) or any(r is not None for r in ranks):
            is_plain = any(map(is_whole_match, ranks)) and not chosen
            found[place] = {} if is_plain else column.labels
    kinds[:] = [kind for kind in kinds if any(kind in labels for labels in found.values())]
    stems = {table.columns[p].stem for p, labels in found.items() if labels.keys() & set(kinds)}
    return {
        place: tuple(labels.get(kind, ALL) for kind in kinds)
        for place, labels in found.items()
        if table.columns[place].stem in stems and ("year" not in kinds or "year" in labels)
    }


def _some_of(headers: list[str]) -> str:
    if len(headers) > _HEADERS_NAMED:
        return f"the {len(headers)} columns {headers[0]} to {headers[-1]}"
    return " and ".join(headers)


def melt(table: Table) -> None:
    """Turn columns such as 人口(男) and 人口(女), or 2010 and 2015, into rows."""
    names = {kind: wanted.name for kind in DIMENSIONS if (wanted := lacking(table, kind))}
    kinds = list(names)
    spread = _spread_columns(table, kinds)
    if not spread:
        return
    groups = list(dict.fromkeys(spread.values()))
    size = len(table.rows)
    merged: dict[tuple[object, ...], tuple[Column, Texts]] = {}
    seen: Counter[object] = Counter()
    headers: dict[tuple[object, ...], list[str]] = {}
    for place, labels in spread.items():
        column = table.columns[place]
        others = {k: v for k, v in column.labels.items() if k not in (*kinds, "total")}
        identity = (key(column.stem), column.unit, *others.values())
        seen[identity, labels] += 1
        headers.setdefault((*identity, seen[identity, labels]), []).append(column.header)
        header = " ".join([*column.stem.split(), *others.values()])
        fresh = replace(column, header=header, names=(), labels=others)
        _, texts = merged.setdefault(
            (*identity, seen[identity, labels]), (fresh, np.full((len(groups), size), "", object))
        )
        texts[groups.index(labels)] = table.texts[place]
        if any(key(name) in column.names for name in table.options.columns.values()):
            merged[*identity, seen[identity, labels]] = replace(fresh, names=column.names), texts
    kept = [place for place in range(len(table.columns)) if place not in spread]
    table.columns = [table.columns[place] for place in kept]
    table.texts = [np.tile(table.texts[place], len(groups)) for place in kept]
    table.rows = np.tile(table.rows, len(groups))
    for level, kind in enumerate(kinds):
        labels_of_kind = np.array([group[level] for group in groups], dtype=object)
        table.add(
            replace(describe([names[kind]]), origin="the headers"), np.repeat(labels_of_kind, size)
        )
    for group, (column, texts) in merged.items():
        table.add(replace(column, origin=_some_of(headers[group])), texts.ravel())


def pivot(table: Table) -> None:
    """Give each wanted measure a column, where one column names it and another has the values."""
    value, measure, unit = map(table.only, (VALUE_NAMES, MEASURE_NAMES, UNIT_NAMES))
    taken = [place for wanted in table.fields for place in table.places(wanted)]
    if value is None or measure is None or measure in taken:
        return
    wanted = [f for f in table.fields if f.kind == "number" and not table.places(f)]
    names = pd.unique(table.texts[measure])
    measures = {
        name: column
        for name in names
        for column in [describe([name])]
        if any(rank(f, column, table.options.columns) is not None for f in wanted)
    }
    if not measures:
        return
    table.drop(~each(table.texts[measure], measures.__contains__, bool), "other measures")
    kept = [
        place
        for place, column in enumerate(table.columns)
        if place not in (value, measure, unit)
        and not re.search("code|コード|annotation|注釈", column.header)
    ]
    frame = pd.DataFrame({place: table.texts[place] for place in (*kept, measure)})
    # Repeated rows stay apart, so that they are reported and not overwritten.
    frame[-1] = frame.groupby([*kept, measure], sort=False).cumcount()
    groups = frame.groupby([*kept, -1], sort=False).ngroup().to_numpy()
    firsts = np.unique(groups, return_index=True)[1]
    old, value_unit = table.texts, table.columns[value].unit
    table.columns = [table.columns[place] for place in kept]
    table.texts, table.rows = [old[place][firsts] for place in kept], table.rows[firsts]
    for name, column in measures.items():
        own = old[measure] == name
        texts = np.full(len(firsts), "", dtype=object)
        texts[groups[own]] = old[value][own]
        stated = None if unit is None else unit_in_cells(table, old[unit][own])
        table.add(replace(column, unit=column.unit or value_unit or stated), texts)
