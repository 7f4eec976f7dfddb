"""A column's texts as values of its field's kind."""

import re
from collections.abc import Callable, Iterable
from functools import partial
from typing import Any, Final

import numpy as np
import pandas as pd

from inahsim.files import dates, numbers
from inahsim.files.ages import UNKNOWN_AGE, age_bounds, age_named, parse_age
from inahsim.files.fields import EVENT_RATES, Field, Printed
from inahsim.files.numbers import COMMA, POINT
from inahsim.files.table import Table, each
from inahsim.files.units import column_unit
from inahsim.files.words import (
    ALL,
    JAPANESE,
    UNKNOWNS,
    CellError,
    is_blank,
    key,
    parse_care_state,
    parse_sex,
    parse_text,
    plain,
    quoted,
)

_ROWS_OF_EVIDENCE: Final = 500
_LARGEST_INTEGER: Final = 2**53
_LONGEST_BLANK: Final = 4
_NUMBERS: Final = ("number", "integer")
_DEATH_RATES: Final = ("mx", "mortality")
_FEW_DEATHS_BELOW: Final = 60
_AGE: Final = Field("age", "age")
_SIMPLE: Final = re.compile(r"-?[0-9]{1,15}(?:\.[0-9]+)?")
_PARSERS: Final[dict[str, Callable[[str], object]]] = {
    "text": parse_text,
    "year": dates.parse_year,
    "sex": parse_sex,
    "age": lambda text: text if text == UNKNOWN_AGE else parse_age(text),
    "care_state": parse_care_state,
}


def _evident_mark(texts: Iterable[str]) -> str | None:
    """The mark of the first number that can be read in only one way."""
    for text in texts:
        if not text.isdigit() and len(marks := numbers.marks_that_fit(text)) == 1:
            return marks[0]
    return None


def _decimal_mark(table: Table, wanted: Field, place: int, power: int) -> str:
    distinct = pd.unique(table.texts[place])
    if mark := table.options.decimal or _evident_mark(distinct):
        return mark
    doubtful = next((t for t in distinct if not t.isdigit() and numbers.is_ambiguous(t)), None)
    if doubtful is None or isinstance(wanted, Printed) or (table.grid.typed and POINT in doubtful):
        return POINT
    start = int(table.rows.min()) - 1
    if mark := _evident_mark(table.grid.cells[start : start + _ROWS_OF_EVIDENCE].ravel()):
        return mark
    # Nobody counts people to three decimals; and semicolons are a sign of decimal commas.
    is_whole = wanted.kind == "integer" or (wanted.counts and power == 0)
    is_japanese = any(re.search(JAPANESE, column.wording) for column in table.columns)
    if is_japanese and not (is_whole and POINT in plain(doubtful)):
        return POINT
    if table.grid.delimiter != ";" and is_whole == (COMMA in plain(doubtful)):
        return POINT
    raise table.error(
        place,
        table.texts[place] == doubtful,
        "could have a decimal mark or a thousands separator; give --where decimal=comma if it is "
        f"{numbers.to_number(doubtful, COMMA):g}, or --where decimal=point if it is "
        f"{numbers.to_number(doubtful, POINT):g}",
    )


def _number_parser(table: Table, wanted: Field, place: int) -> Callable[[str], object]:
    unit = column_unit(table, wanted, place) if wanted.kind == "number" else None
    # A field that is asked for as "percent_alone" is wanted in percent.
    base = (numbers.find_unit(wanted.name)[0] or numbers.Unit(wanted.power)).power
    power = unit.power - base if unit else 0
    mark = _decimal_mark(table, wanted, place, power)
    if power:
        table.powers[wanted.name] = power

    def number(text: str) -> float:
        if mark == POINT and _SIMPLE.fullmatch(text):
            return float(f"{text}e{power}" if power else text)
        return numbers.to_number(text, mark, power, base)

    def integer(text: str) -> int:
        value = number(text)
        if not value.is_integer() or abs(value) >= _LARGEST_INTEGER:
            raise CellError("is not a whole number of at most 15 digits; correct it")
        return int(value)

    return number if wanted.kind == "number" else integer


def _order_of_dates(table: Table, place: int, others: list[int]) -> str:
    if table.options.dates:
        return table.options.dates
    doubtful = each(table.texts[place], lambda text: len(dates.orders_that_fit(text)) == 2, bool)
    for evidence in [place, *others] if doubtful.any() else [place]:
        for text in pd.unique(table.texts[evidence]):
            if len(orders := dates.orders_that_fit(text)) == 1:
                return orders[0]
    if doubtful.any():
        raise table.error(
            place,
            doubtful,
            "could have the day or the month first; say which with --where dates=dmy or "
            "--where dates=mdy",
        )
    return dates.ORDERS[0]


def _date_parser(table: Table, place: int) -> Callable[[str], object]:
    others = [p for f in table.fields if f.kind == "date" for p in table.places(f) if p != place]
    distinct = pd.unique(table.texts[place])
    are_numbered = any(map(dates.is_serial, distinct))
    short = [text for text in distinct if len(text) <= len("9536.0") and text[:1].isdigit()]
    # Four digits may be a bare year, such as a year of birth.
    if not are_numbered and not all(map(dates.year_named, short)):
        are_numbered = any(any(map(dates.is_serial, pd.unique(table.texts[p]))) for p in others)
    if are_numbered:
        table.warnings.append(
            f"{table.grid.source}, column {quoted(table.columns[place].header)}: numbers of up to "
            "five digits are read as Excel's day numbers (40452 is 2010-10-01)"
        )
    parse = dates.parse_day_number if are_numbered else dates.parse_date
    return partial(parse, order=_order_of_dates(table, place, others))


def _is_young(text: str) -> bool:
    label = age_named(text)
    return label not in (None, ALL) and age_bounds(text)[0] < _FEW_DEATHS_BELOW


def _dashes_to_zero(table: Table, wanted: Field, place: int) -> None:
    """In official tables a dash means that there were none."""
    is_mortality = wanted.name in _DEATH_RATES and table.options.one_series
    if (wanted.counts or wanted.name in EVENT_RATES or is_mortality) and wanted.kind in _NUMBERS:
        dashes = each(table.texts[place], lambda text: len(text) == 1 and plain(text) == "-", bool)
        for ages in table.places(_AGE)[:1] if is_mortality and dashes.any() else ():
            # Among the old, it means that there was nobody to die.
            dashes &= each(table.texts[ages], _is_young, bool)
        if dashes.any():
            table.field_warnings[wanted.name] = (
                f"{table.grid.source}, column {quoted(table.columns[place].header)}: read "
                f"{dashes.sum():,} dash(es) as 0, from row {table.rows[dashes.argmax()]}"
            )
            table.texts[place] = np.where(dashes, "0", table.texts[place])


def _lacks_value(wanted: Field) -> Callable[[str], bool]:
    if wanted.kind in ("text", "care_state"):
        # "x" can be an id, and "none" is a state of care.
        return lambda text: (
            len(text) <= _LONGEST_BLANK
            and not text.isdigit()
            and is_blank(text)
            and text.casefold() not in ("x", "none")
        )
    if wanted.kind == "date":
        return lambda text: dates.means_no_date(text) or _is_no_value(text)
    return _is_no_value


def _is_no_value(text: str) -> bool:
    return not text[:1].isdigit() and (is_blank(text) or key(text) in UNKNOWNS)


def read_values(table: Table, wanted: Field, place: int) -> Any:
    """An array of the column's values, of the type that suits the field."""
    _dashes_to_zero(table, wanted, place)
    if wanted.kind in _NUMBERS:
        parse = _number_parser(table, wanted, place)
    else:
        parse = _date_parser(table, place) if wanted.kind == "date" else _PARSERS[wanted.kind]
    lacks_value = _lacks_value(wanted)
    codes, distinct = pd.factorize(table.texts[place])
    values: list[Any] = []
    problems: dict[int, str] = {}
    for code, text in enumerate(distinct):
        try:
            values.append(None if lacks_value(text) else parse(text))
        except CellError as error:
            values.append(None)
            problems[code] = str(error)
        else:
            if values[-1] is None and not wanted.blanks:
                problems[code] = f"gives no {wanted.name}; fill it in or delete the row"
    if problems and not isinstance(wanted, Printed):
        raise table.error(place, np.isin(codes, list(problems)), problems[min(problems)])
    if wanted.kind == "number":
        return np.array(values, dtype=np.float64)[codes]
    if wanted.kind == "date":
        return np.array(values, dtype="datetime64[D]").astype("datetime64[s]")[codes]
    if wanted.kind in ("integer", "year"):
        whole = pd.array(values, dtype="Int64") if wanted.blanks else np.array(values, np.int64)
        return whole[codes]
    return np.array(values, dtype=object)[codes]
