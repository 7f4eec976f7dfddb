"""Choosing rows with `--where`."""

from collections.abc import Callable
from typing import Final

import pandas as pd

from inahsim.errors import InputError
from inahsim.files.ages import age_named
from inahsim.files.dates import middle_year, moment_named, period_named
from inahsim.files.fields import AREA, USUAL_FIELDS
from inahsim.files.table import HEADING, Table, each
from inahsim.files.words import (
    CellError,
    bare,
    key,
    listed,
    parse_care_state,
    parse_sex,
    parse_text,
    quoted,
)


class NoRowsError(InputError):
    """The selection leaves nothing of this sheet, though another may have the rows."""


def _same_text(text: str) -> str:
    text = parse_text(text).casefold().replace(" ", "")
    # Spreadsheets drop the zero of the prefecture code 05.
    return text.lstrip("0") if text.isdigit() else text


def _same_sex(text: str) -> str | None:
    try:
        return parse_sex(text)
    except CellError:
        return None


_MEANINGS: Final[dict[str, Callable[[str], object]]] = {
    "year": lambda text: moment_named(text) or period_named(text),
    "sex": _same_sex,
    "age": age_named,
    "care_state": parse_care_state,
}


def _meaning(kind: str, text: str) -> object:
    return _MEANINGS.get(kind, _same_text)(text) or _same_text(text)


def _answers(kind: str, text: str) -> set[object]:
    """The values that select a cell: it must match all of one, and may say more than that."""
    answers = {_meaning(kind, text)}
    if kind == "year" and (moment := moment_named(text)):
        answers |= {moment[:1], moment[:2]}
    elif kind == "year" and (period := period_named(text)):
        answers.add((middle_year(period),))
    elif kind == HEADING:
        # A row can be under several headings at once: an area, a year and a sex.
        answers |= set(map(_same_text, text.split(" / ")))
    elif kind == "text" and "_" in text:
        answers.add(_same_text(bare(text)))
    return answers


def _column_named(table: Table, name: str) -> tuple[int, str] | None:
    fields = [*table.fields, *USUAL_FIELDS, AREA]
    kinds = {place: wanted.kind for wanted in reversed(fields) for place in table.places(wanted)}
    places = [p for p, column in enumerate(table.columns) if key(name) in column.names]
    places = places or [p for f in fields if f.name == name for p in table.places(f)]
    places = places or [p for p, column in enumerate(table.columns) if column.called(name)]
    return (places[0], kinds.get(places[0], "text")) if places else None


def _apply(table: Table, name: str, given: str, place: int, kind: str) -> None:
    column, texts = table.columns[place], table.texts[place]
    kind = HEADING if column.called(HEADING) else kind
    answers = {text: _answers(kind, text) for text in pd.unique(texts)}
    present = set().union(*answers.values())
    parts = [given] if _meaning(kind, given) in present else given.split(",")
    sought = {_meaning(kind, part): part for part in parts}
    absent = {
        (name, part): NoRowsError(
            f"{table.grid.source}: no row has {quoted(part)} in column "
            f"{quoted(column.header)}; choose from {listed(list(answers), 12)}"
        )
        for meaning, part in sought.items()
        if meaning not in present
    }
    if len(absent) == len(sought):
        raise next(iter(absent.values()))
    table.unmatched.update(absent)
    table.drop(each(texts, lambda t: answers[t].isdisjoint(sought), bool), f"not {name}={given}")
    table.applied[name] = column.header


def select(table: Table, *, final: bool) -> None:
    """Apply the filters whose columns are there; when `final`, all must have been."""
    for name, given in table.options.filters.items():
        if name in table.applied:
            continue
        if found := _column_named(table, name):
            _apply(table, name, given, *found)
        elif final:
            headers = [column.header for column in table.columns if column.header]
            raise InputError(
                f"{table.grid.source}: --where names {quoted(name)}, which is not a column; "
                f"choose from {listed(headers, 12)}"
            )
