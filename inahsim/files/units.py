"""The unit of a column of numbers, wherever the table states it."""

import re
from typing import Final

import pandas as pd

from inahsim.errors import InputError
from inahsim.files.fields import MEASURE_NAMES, RATES, UNIT_NAMES, Field
from inahsim.files.numbers import Unit, find_unit
from inahsim.files.table import Table, Texts
from inahsim.files.words import listed, plain, quoted

_PERCENT: Final = Unit(-2)
_STATED_UNIT: Final = re.compile(r"単位.*|\bunits?\b.*|\bin (?:thousands|millions)|\(.*?\)|per .*")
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
    for line in (*table.title, *notes):
        for phrase in _STATED_UNIT.findall(plain(line).casefold()):
            unit = find_unit(phrase)[0]
            if unit is not None and _suits(wanted, unit):
                table.remarks.append(f"{wanted.name} is in the unit of {quoted(phrase)}")
                return unit
    return None


def column_unit(table: Table, wanted: Field, place: int) -> Unit | None:
    """From an option, the header, a column of units, or the title, in that order."""
    given = table.options.units
    is_alone = sum(f.kind == "number" and bool(table.places(f)) for f in table.fields) <= 1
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
