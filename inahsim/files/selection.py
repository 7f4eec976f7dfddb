"""Choosing rows with `--where`, and leaving out those that belong to no age."""

import re
import shlex
from collections.abc import Callable, Sequence
from typing import Final

import pandas as pd

from inahsim.errors import InputError
from inahsim.files.ages import age_named
from inahsim.files.body import HEADING
from inahsim.files.dates import year_named
from inahsim.files.fields import AREA, USUAL_FIELDS
from inahsim.files.numbers import is_number
from inahsim.files.table import Table, each
from inahsim.files.words import (
    TOTALS,
    UNKNOWNS,
    CellError,
    key,
    listed,
    parse_care_state,
    parse_sex,
    parse_text,
    plain,
    quoted,
    sex_named,
)

_RESTATED: Final = re.compile(r"再掲|別掲|平均年齢|中位数|割合|(?:mean|median) age|of which")
# Japanese life tables give the first year in weeks and months before they give it whole.
_PART_OF_INFANCY: Final = re.compile(r"[0-9]{1,2} ?(?:日|週|[かヶカ]?月|days?|weeks?|months?)")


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
    "year": year_named,
    "sex": _same_sex,
    "age": age_named,
    "care_state": parse_care_state,
}


def _column_named(table: Table, name: str) -> tuple[int, str] | None:
    fields = [*table.fields, *USUAL_FIELDS, AREA]
    kinds = {place: wanted.kind for wanted in reversed(fields) for place in table.places(wanted)}
    places = [p for p, column in enumerate(table.columns) if key(name) in column.names]
    places = places or [p for f in fields if f.name == name for p in table.places(f)]
    places = places or [p for p, column in enumerate(table.columns) if column.called(name)]
    return (places[0], kinds.get(places[0], "text")) if places else None


def select(table: Table, *, final: bool) -> None:
    """Apply the filters whose columns are there; when `final`, all must have been."""
    for name, given in table.options.filters.items():
        if name in table.applied:
            continue
        found = _column_named(table, name)
        if found is None:
            if final:
                headers = [column.header for column in table.columns if column.header]
                raise InputError(
                    f"{table.grid.source}: --where names {quoted(name)}, which is not a column; "
                    f"choose from {listed(headers, 12)}"
                )
            continue
        place, kind = found
        read = _MEANINGS.get(kind, _same_text)
        texts = table.texts[place]
        meanings = {text: read(text) or _same_text(text) for text in pd.unique(texts)}
        if table.columns[place].called(HEADING):
            # A row can be under several headings at once: an area, a year and a sex.
            meanings |= {
                t: read(given) for t in meanings if read(given) in map(read, t.split(" / "))
            }
        sought = {read(given) or _same_text(given): given}
        if not sought.keys() & meanings.values():
            sought = {read(part) or _same_text(part): part for part in given.split(",")}
        absent = [part for meaning, part in sought.items() if meaning not in meanings.values()]
        if absent and (len(absent) == len(sought) or not table.grid.sheet):
            raise NoRowsError(
                f"{table.grid.source}: no row has {quoted(absent[0])} in column "
                f"{quoted(table.columns[place].header)}; choose from {listed(list(meanings), 12)}"
            )
        unwanted = {text: meaning not in sought for text, meaning in meanings.items()}
        table.drop(each(texts, unwanted.__getitem__, bool), f"not {name}={given}")
        table.applied[name] = table.columns[place].header


def drop_rows_without_age(table: Table) -> None:
    """Leave out what an official table lists among its ages and years but is not one."""
    for wanted in table.fields:
        places = table.places(wanted)
        if table.holds_records or not places or wanted.blanks:
            continue
        place = places[0]
        if wanted.kind == "year":
            table.drop(each(table.texts[place], lambda t: key(t) in TOTALS, bool), "totals")
            # The Human Mortality Database gives a year of changed borders as 1973- and 1973+.
            before = each(table.texts[place], lambda t: t[4:] == "-" and t[:4].isdigit(), bool)
            table.drop(before, "counts before a change of territory")
        if wanted.kind == "age":
            restated = each(table.texts[place], lambda t: bool(_RESTATED.search(t.lower())), bool)
            table.drop(restated, "restated or summary figures")
            parts = each(table.texts[place], lambda t: bool(_PART_OF_INFANCY.fullmatch(plain(t))))
            if parts.any() and (each(table.texts[place], age_named) == "0").any():
                table.drop(parts.astype(bool), "weeks and months of the first year")
        if wanted.kind in ("age", "sex"):
            unknown = each(table.texts[place], lambda t: key(t) in UNKNOWNS, bool)
            if unknown.any():
                table.warnings.append(
                    f"{table.grid.source}: left out {len(set(table.rows[unknown])):,} row(s) of "
                    f"unknown {wanted.kind}, from row {table.rows[unknown.argmax()]}"
                )
                table.drop(unknown, f"unknown {wanted.kind}")


def _is_label(texts: "pd.Series[str]") -> bool:
    return not all(is_number(text) or sex_named(text) for text in texts.dropna().unique()[:50])


def mixture(frame: pd.DataFrame, column: str) -> InputError:
    values = [str(value) for value in frame[column].dropna().unique()]
    if "year" not in frame and all(map(year_named, values)):
        other = f", or if these are the years, --column {shlex.quote(f'year={column}')}"
    else:
        other = ""
    return InputError(
        f"{frame.attrs['source']}: column {quoted(column)} mixes {listed(values, 4)}; choose one, "
        f"as with --where {shlex.quote(f'{column}={values[0]}')}{other}"
    )


def require_unique(frame: pd.DataFrame, keys: Sequence[str]) -> None:
    """Refuse rows with the same `keys`, naming the column that tells them apart if there is one.

    `frame` is a result of `read_table`, best read with `keep_other`.
    """
    keys = [name for name in keys if name in frame]
    repeats = frame.duplicated(keys).to_numpy() if keys else frame.reset_index().index > 0
    if not repeats.any():
        return
    texts = [c for c in frame if c not in keys and pd.api.types.is_string_dtype(frame[c].dtype)]
    # A column that labels sets of rows has far fewer values than there are rows.
    useful = [
        (not _is_label(frame[name]), left, str(name))
        for name in texts
        if 1 < frame[name].nunique() <= max(2, len(frame) // 2)
        and (left := int(frame.duplicated([*keys, name]).sum())) < repeats.sum()
    ]
    if useful:
        raise mixture(frame, min(useful)[2])
    second = frame[keys].iloc[int(repeats.argmax())]
    first = frame.index[(frame[keys].astype(str) == second.astype(str)).all(axis=1)][0]
    what = ", ".join(f"{name} {value}" for name, value in second.items())
    raise InputError(
        f"{frame.attrs['source']}, row {second.name}: {what or 'the value'} is already given in "
        f"row {first}; delete one of them, or select with --where COLUMN=VALUE"
    )
