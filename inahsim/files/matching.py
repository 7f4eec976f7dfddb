"""Which column holds each field, once a table has a row for each year, sex and age."""

import difflib
from collections.abc import Callable
from typing import Final

import pandas as pd

from inahsim.errors import InputError
from inahsim.files import meaning
from inahsim.files.advice import option
from inahsim.files.ages import age_named
from inahsim.files.columns import Column, is_value
from inahsim.files.dates import year_named
from inahsim.files.fields import MEASURE_NAMES, UNIT_NAMES, Field, Printed
from inahsim.files.table import HEADING, Table, each
from inahsim.files.words import key, listed, quoted, sex_named

_MEANINGS: Final[dict[str, Callable[[str], object]]] = {
    "year": year_named,
    "sex": sex_named,
    "age": age_named,
}
_MOST_WORDINGS: Final = 20


class OtherThingError(InputError):
    """The sheet says that it holds another measure, though the next may hold the one wanted."""


def wording(table: Table, place: int) -> str:
    """All that the table says of a column's values, short of its title."""
    column = table.columns[place]
    said = [column.wording]
    for other, texts in zip(table.columns, table.texts, strict=True) if is_value(column) else ():
        if (MEASURE_NAMES | UNIT_NAMES).intersection(other.stems) or other.holds_labels:
            said += list(pd.unique(texts)[:_MOST_WORDINGS])
    return " / ".join(filter(None, said))


def _suggestion(wanted: Field, headers: list[str]) -> str:
    fitting = [header for header in headers if not meaning.other_thing(wanted.name, header)]
    near = difflib.get_close_matches(wanted.name, fitting, 1)
    if wanted.kind == "number" and not near:
        near = [header for header in fitting if meaning.is_meant(wanted.name, header)]
    return option("column", wanted.name, near[0] if len(near) == 1 else "HEADER")


def _missing(table: Table, absent: list[Field], headers: list[str]) -> InputError:
    name = absent[0].name
    if name in table.options.columns:
        return InputError(
            f"{table.grid.source}: --column names {quoted(table.options.columns[name])}, which is "
            f"not a column; choose from {listed(headers, 12)}"
        )
    taken = {table.columns[p].header for wanted in table.fields for p in table.places(wanted)}
    free = [header for header in headers if header not in taken]
    remedy = f"name the column with {_suggestion(absent[0], free)}"
    stems = list(dict.fromkeys(c.stem for c in table.columns if "sex" in c.labels))
    values = next((wanted for wanted in table.fields if wanted.kind == "number"), None)
    if stems and values and any(wanted.kind == "sex" for wanted in absent):
        # The sexes are in the headers, and only what they share is not understood.
        remedy = f"say which of {listed(stems)} to read, with {_suggestion(values, stems)}"
    elif any(wanted.kind == "sex" for wanted in absent) and not table.holds_records:
        remedy += ", or for a table of one sex give --where sex=female, male or all"
    names = ", ".join(wanted.name for wanted in absent)
    numbers = [f for f in table.fields if f.kind == "number" and not isinstance(f, Printed)]
    named = [p for f in numbers for p in table.places(f) if "total" not in table.columns[p].labels]
    needs_one = len(numbers) > 1 and not table.holds_records
    if needs_one and not named and not any(wanted.required for wanted in numbers):
        names += f" and the values (such as {numbers[0].name})"
    return InputError(
        f"{table.grid.source}: columns are missing for {names}; the "
        f"header in row {table.header_row} has {listed(headers, 12)}; {remedy}"
    )


def _are_alike(table: Table, wanted: Field, places: list[int]) -> bool:
    """Whether the columns say the same, as 2010 and 平成22年 do."""
    read = _MEANINGS.get(wanted.kind, str)
    first, *others = (table.texts[place] for place in places)
    return all(
        (texts == first).all()
        or (each(texts, lambda t: read(t) or t) == each(first, lambda t: read(t) or t)).all()
        for texts in others
    )


def _rivals(table: Table, wanted: Field, columns: list[Column]) -> InputError:
    headers = [column.header for column in columns]
    remedy = "rename or delete all but one"
    if wanted.kind in ("age", "year") and len(set(headers)) == 1:
        remedy = "if they start panels side by side, give every panel the same headers"
    if len(set(headers)) > 1:
        remedy = f"choose one with --column {wanted.name}=HEADER"
    return InputError(
        f"{table.grid.source}: the columns {listed(headers)} could each be {wanted.name}; {remedy}"
    )


def _check_meaning(table: Table, wanted: Field, place: int) -> None:
    """Refuse values without a name of their own, where the table says they are something else."""
    column, is_chosen = table.columns[place], wanted.name in table.options.columns
    is_unnamed = is_value(column) or column.stem in ("rate", "率")
    if not (is_unnamed or is_chosen):
        return
    said = wording(table, place)
    if is_unnamed and not meaning.measures_in(said):
        headings = [t for c, t in zip(table.columns, table.texts, strict=True) if c.called(HEADING)]
        lines = [*table.title, table.grid.sheet, *(pd.unique(headings[0]) if headings else ())]
        said = " / ".join(line for line in lines if meaning.measures_in(line))
    other = meaning.other_thing(wanted.name, said)
    naming = next((part for part in said.split(" / ") if meaning.measures_in(part)), said)
    if other and is_chosen:
        table.warnings.append(
            f"{table.grid.source}: {quoted(naming)} seems to mean {other}, but is read as "
            f"{wanted.name}, as --column says"
        )
    elif other:
        raise OtherThingError(
            f"{table.grid.source}: columns are missing for {wanted.name}, as the values under the "
            f"header in row {table.header_row} are {other}, by the words "
            f"{quoted(naming)}; give a table of what is asked for"
        )


def match(table: Table, headers: list[str]) -> dict[Field, int]:
    """The place of each field that the table has. `headers` are those of the file, for messages."""
    found = {wanted: table.places(wanted) for wanted in table.fields}
    needed = [f for f in table.fields if f.required or f.name in table.options.columns]
    numbers = [f for f in table.fields if f.kind == "number" and not isinstance(f, Printed)]
    unnamed = [f for f in numbers if f.required and f.name not in table.options.columns]
    if len(unnamed) == 1 and not any(found[f] for f in numbers):
        found[unnamed[0]] = [
            p for p, c in enumerate(table.columns) if is_value(c) and "total" not in c.labels
        ]
    # A column with a field's own name is not also another field's alias.
    own = {p: f for f in found for p in found[f] if key(f.name) in table.columns[p].names}
    for wanted in found.keys() - {f for f in found if f.name in table.options.columns}:
        found[wanted] = [p for p in found[wanted] if own.get(p, wanted) == wanted]
    if absent := [wanted for wanted in needed if not found[wanted]]:
        raise _missing(table, absent, headers)
    for wanted, places in found.items():
        if len(places) > 1:
            # The selection may have left a column with nothing.
            places[:] = [place for place in places if table.texts[place].any()] or places[:1]
        if len(places) > 1 and not _are_alike(table, wanted, places):
            if not isinstance(wanted, Printed):
                raise _rivals(table, wanted, [table.columns[place] for place in places])
            places.clear()
    held = [wanted for wanted in numbers if found[wanted]]
    for wanted in held if table.options.one_series else ():
        if len(held) == 1 or wanted.name in table.options.columns:
            _check_meaning(table, wanted, found[wanted][0])
    return {wanted: places[0] for wanted, places in found.items() if places}
