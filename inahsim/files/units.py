"""The unit of a column of numbers, wherever the table states it."""

import re
from typing import Final

import numpy as np
import pandas as pd

from inahsim.errors import InputError
from inahsim.files.fields import MEASURE_NAMES, RATES, UNIT_NAMES, Field, Printed
from inahsim.files.numbers import Unit, find_unit
from inahsim.files.table import HEADING, Table, Texts
from inahsim.files.words import listed, plain, quoted

_PERCENT: Final = Unit(-2)
_STATED_UNIT: Final = re.compile(
    r"単 ?位.*|\bunits?\b.*|\bin (?:thousands|millions)|[(\[【].*?[)\]】]|per .*"
    r"|(?:^| )(?:[千万]人|thousands)$|人口[0-9,十千万]+人?(?:対|[当あ]たり)"
)
_UNIT_AFTER_NUMBER: Final = re.compile(r"(?<=[0-9]) ?(?:[%‰]|[千万]人)$")
_FRACTION: Final = re.compile(r"(?:0(?:\.[0-9]+)?|1|[0-9.]+e-[0-9]+)?")


def unit_in_cells(table: Table, texts: Texts) -> Unit | None:
    """The unit that a column of units or of measures gives to all its rows."""
    units = {find_unit(f"({text})")[0]: text for text in pd.unique(texts) if text}
    if len(units) > 1:
        raise InputError(
            f"{table.grid.source}: the rows mix the units of {listed(list(units.values()))}; "
            "select the rows of one with --where COLUMN=VALUE"
        )
    return next(iter(units), None)


def _suits(wanted: Field, unit: Unit) -> bool:
    return (wanted.counts and unit.power >= 0) or (wanted.name in RATES and unit.power <= 0)


def _suitable_unit(wanted: Field, phrase: str) -> Unit | None:
    """A title may give the units of several columns: (単位：千人、％)."""
    unit, rest = find_unit(phrase)
    return unit if unit is None or _suits(wanted, unit) else _suitable_unit(wanted, rest)


def _unit_written_once(table: Table, wanted: Field, place: int) -> Unit | None:
    """The unit after the first number of a column, where no other has one."""
    first, *others = pd.unique(table.texts[place])
    found = _UNIT_AFTER_NUMBER.search(plain(first))
    if found is None or not others or any(_UNIT_AFTER_NUMBER.search(plain(t)) for t in others):
        return None
    table.remarks.append(f"{wanted.name} is in the unit of its first value, {quoted(first)}")
    return find_unit(found[0])[0]


def _unit_of_publisher(table: Table, wanted: Field) -> Unit | None:
    """The CSV files of the United Nations' World Population Prospects state no units."""
    if not all(any(c.called(name) for c in table.columns) for name in ("LocID", "VarID")):
        return None
    if wanted.counts or wanted.name == "births_per_woman":
        said = "in thousands" if wanted.counts else "per 1,000"
        table.remarks.append(f"{wanted.name} is {said}, as in the World Population Prospects")
        return find_unit(said)[0]
    return None


def _stated_unit(table: Table, wanted: Field, place: int, is_alone: bool) -> Unit | None:
    if (unit := table.columns[place].unit) is not None:
        return unit
    for names in (UNIT_NAMES, MEASURE_NAMES) if is_alone else ():
        other = table.only(names)
        is_field = any(other in table.places(field) for field in table.fields)
        if (
            other is not None
            and not is_field
            and (unit := unit_in_cells(table, table.texts[other]))
        ):
            return unit
    notes = [note for note in table.footnotes if re.search("単位|(?i:unit)", note)]
    headings = [t for c, t in zip(table.columns, table.texts, strict=True) if c.called(HEADING)]
    if headings and is_alone:
        stated = {
            _suitable_unit(wanted, phrase): phrase
            for heading in pd.unique(headings[0])
            for phrase in _STATED_UNIT.findall(plain(heading).casefold())
        }
        notes += [phrase for unit, phrase in stated.items() if unit]
        unit_in_cells(table, np.array([p for unit, p in stated.items() if unit], dtype=object))
    for line in (*table.title, *notes, table.grid.sheet):
        for phrase in _STATED_UNIT.findall(plain(line).casefold()):
            if (unit := _suitable_unit(wanted, phrase)) is not None:
                table.remarks.append(f"{wanted.name} is in the unit of {quoted(phrase)}")
                return unit
    return _unit_written_once(table, wanted, place) or _unit_of_publisher(table, wanted)


def column_unit(table: Table, wanted: Field, place: int) -> Unit | None:
    """From an option, the header, a column of units, or the title, in that order."""
    given = table.options.units
    if isinstance(wanted, Printed):
        return None
    numbers = [f for f in table.fields if f.kind == "number" and not isinstance(f, Printed)]
    is_alone = sum(bool(table.places(f)) for f in numbers) <= 1
    if wanted.name in given:
        return given[wanted.name]
    if "" in given and (is_alone or _suits(wanted, given[""])):
        return given[""]
    unit = _stated_unit(table, wanted, place, is_alone)
    # A cell that shows 12% holds 0.12, and a workbook's values do not tell how they are shown.
    texts = table.texts[place]
    may_be_shown = unit == _PERCENT and table.grid.delimiter is None and (texts != "").any()
    if may_be_shown and all(map(_FRACTION.fullmatch, texts)):
        raise InputError(
            f"{table.grid.source}, column {quoted(table.columns[place].header)}: no value is above "
            f"1, so these could be percentages or fractions shown as such; say which with --where "
            f"unit.{wanted.name}=percent or --where unit.{wanted.name}=one"
        )
    return unit
