"""Labels that hold several things at once, such as 出生率_15～19歳【女性人口千対】 or 男_0～4歳."""

from dataclasses import replace
from typing import Final

import pandas as pd

from inahsim.files.ages import age_named
from inahsim.files.columns import VALUE, Column, describe, describe_cell
from inahsim.files.numbers import is_number
from inahsim.files.table import HEADING, MEASURE, Table, each
from inahsim.files.words import ALL, sex_named

_MOST_LABELS: Final = 2000
_ROWS_SAMPLED: Final = 5


def _parts(table: Table, place: int, kind: str) -> dict[str, Column] | None:
    """What each label of a column says, if most of them state `kind` among other things."""
    if all(map(is_number, table.texts[place][:_ROWS_SAMPLED])):
        return None
    texts = pd.unique(table.texts[place])
    read = age_named if kind == "age" else sex_named
    packed = [text for text in texts[:_MOST_LABELS] if text and not read(text)]
    stating = sum(kind in describe_cell(t).labels and "再掲" not in t for t in packed)
    if len(texts) > _MOST_LABELS or stating < 2 or 4 * stating < len(texts):
        return None
    return {text: describe_cell(text) for text in texts}


def _label(text: str, column: Column, kind: str) -> str:
    if kind == "age" and "再掲" in text:
        return text
    return column.labels.get(kind, ALL) if text else ""


def _measure(column: Column) -> str:
    """The label without its sex and age."""
    return " ".join(filter(None, [column.stem if column.stem != VALUE else "", column.unit_text]))


def _unpack(table: Table, place: int, parts: dict[str, Column]) -> None:
    column, texts = table.columns[place], table.texts[place]
    # The whole labels can still be selected by, but answer to no field.
    table.columns[place] = Column(column.header, column.names, is_unpacked=True)
    for kind in ("age", "sex"):
        wanted = table.lacking(kind)
        if wanted and any(kind in part.labels for part in parts.values()):
            named = describe([wanted.name])
            labels = {text: _label(text, part, kind) for text, part in parts.items()}
            table.add(replace(named, origin=column.header), each(texts, labels.__getitem__))
    measures = {text: _measure(part) for text, part in parts.items()}
    if any(measures.values()):
        named = replace(describe([MEASURE]), origin=column.header)
        table.add(named, each(texts, measures.__getitem__))


def unpack_labels(table: Table) -> None:
    """Give the sex, the age and the measure of packed labels a column each."""
    if table.holds_records:
        return
    for kind in ("age", "sex"):
        wanted = table.of_kind(kind)
        if wanted is None:
            continue
        places = table.places(wanted)
        if not places and not any(kind in column.labels for column in table.columns):
            taken = {place for other in table.fields for place in table.places(other)}
            places = [
                place
                for place, column in enumerate(table.columns)
                if place not in taken and column.header != HEADING and not column.is_unpacked
            ]
        for place in places:
            if parts := _parts(table, place, kind):
                _unpack(table, place, parts)
                break
