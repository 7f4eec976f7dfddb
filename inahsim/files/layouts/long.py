"""Tables in which one column names the measure of each row, and another has the values."""

import re
from dataclasses import replace
from typing import Final

import numpy as np
import pandas as pd

from inahsim.files.columns import Column, describe_cell, is_value, rank
from inahsim.files.fields import MEASURE_NAMES, UNIT_NAMES, VALUE_NAMES, Field
from inahsim.files.numbers import is_number
from inahsim.files.table import HEADING, Table, each
from inahsim.files.units import unit_in_cells
from inahsim.files.words import listed

_CODE_OR_NOTE: Final = re.compile("code|コード|annotation|注釈")
_PEOPLE: Final = re.compile("人口|日本人|外国人|総数|(?i:population)")
_MOST_MEASURES: Final = 200


def mark_dimensions(table: Table) -> None:
    """e-Stat heads a column of labels 人口. It is not the population, which is in other columns."""
    if not any(is_value(column) or column.header[:1] == "/" for column in table.columns):
        return
    for wanted in table.fields:
        for place in table.places(wanted) if wanted.name == "population" else ():
            column = table.columns[place]
            if all(map(_PEOPLE.search, pd.unique(table.texts[place]))):
                table.columns[place] = Column(column.header, column.names, holds_labels=True)


def _measures(table: Table, place: int, wanted: list[Field]) -> dict[str, Column]:
    """The labels of a column that name any of the `wanted` fields."""
    names = pd.unique(table.texts[place])
    if len(names) > _MOST_MEASURES and not MEASURE_NAMES.intersection(table.columns[place].stems):
        return {}
    is_heading = table.columns[place].header == HEADING
    return {
        name: column
        for name in names
        if name and not is_number(name)
        for column in [describe_cell(name.rpartition(" / ")[2] if is_heading else name)]
        if not is_value(column)
        and any(rank(f, column, table.options.columns) is not None for f in wanted)
    }


def _naming_column(table: Table, value: int) -> tuple[int, dict[str, Column]] | None:
    numbers = [f for f in table.fields if f.kind == "number"]
    # A field may take unnamed values for want of better. The user's choice of them stands.
    wanted = [
        f
        for f in numbers
        if not table.places(f)
        or (table.places(f) == [value] and f.name not in table.options.columns)
    ]
    taken = {value, *(place for f in table.fields for place in table.places(f))}
    places = [p for p, c in enumerate(table.columns) if MEASURE_NAMES.intersection(c.stems)]
    if table.options.one_series and not table.columns[value].labels:
        places += [
            place
            for place, column in enumerate(table.columns)
            if not column.is_unpacked and not _CODE_OR_NOTE.search(column.header)
            if not places or not column.holds_labels
        ]
    for place in places:
        is_title = table.columns[place].header == HEADING and len(set(table.texts[place])) == 1
        if place not in taken and not is_title and (measures := _measures(table, place, wanted)):
            return place, measures
    return None


def pivot(table: Table) -> None:
    """Give each wanted measure a column."""
    value, unit = map(table.only, (VALUE_NAMES, UNIT_NAMES))
    if value is None or any(table.columns[value].called(n) for n in table.options.columns.values()):
        return
    found = _naming_column(table, value)
    if found is None:
        return
    measure, measures = found
    if others := [name for name in pd.unique(table.texts[measure]) if name not in measures]:
        table.remarks.append(f"ignored the measure(s) {listed(others)}")
    table.drop(~each(table.texts[measure], measures.__contains__, bool), "other measures")
    kept = [
        place
        for place, column in enumerate(table.columns)
        if place not in (value, measure, unit)
        and not (_CODE_OR_NOTE.search(column.header) or column.is_unpacked)
    ]
    frame = pd.DataFrame({p: pd.factorize(table.texts[p])[0] for p in (*kept, measure)})
    # Repeated rows stay apart, so that they are reported and not overwritten.
    frame[-1] = frame.groupby([*kept, measure], sort=False).cumcount()
    groups = frame.groupby([*kept, -1], sort=False).ngroup().to_numpy()
    firsts = np.unique(groups, return_index=True)[1]
    old, values = table.texts, table.columns[value]
    table.columns = [table.columns[place] for place in kept]
    table.texts, table.rows = [old[place][firsts] for place in kept], table.rows[firsts]
    for name, column in measures.items():
        own = old[measure] == name
        texts = np.full(len(firsts), "", dtype=object)
        texts[groups[own]] = old[value][own]
        units = old[unit][own] if unit is not None else old[measure][:0]
        stated = column.unit or values.unit or unit_in_cells(table, units)
        wording = " ".join([column.wording, values.unit_text, *pd.unique(units)])
        table.add(replace(column, unit=stated, wording=wording), texts)
