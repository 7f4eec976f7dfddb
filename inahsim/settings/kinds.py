"""The kinds of value that a setting can take. A refusal says what is allowed and what was given."""

import json
import math
import unicodedata
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from numbers import Real
from typing import Any, Literal, TypeVar

import numpy as np
from pydantic import GetCoreSchemaHandler
from pydantic_core import core_schema

from inahsim.codes import AGE_LIMIT
from inahsim.limits import FIRST_YEAR, LAST_YEAR

# TOML has no null, so this word switches an optional setting off.
NONE = "none"
_SHOWN_LENGTH = 60

_T = TypeVar("_T")


@dataclass(frozen=True)
class Kind:
    """Pydantic metadata that checks a value and gives its canonical form."""

    allowed: str
    convert: Callable[[object], object]
    # "file" is always a path; "source" may also be the name of something shipped.
    names: Literal["file", "source"] | None = None
    is_table: bool = False
    by_year: bool = False  # whether such a table is a path, and no curve
    limits: tuple[float, float] | None = None  # of each of its numbers, if they can vary freely

    def __get_pydantic_core_schema__(
        self, source: Any, handler: GetCoreSchemaHandler
    ) -> core_schema.CoreSchema:
        return core_schema.no_info_before_validator_function(self.check, handler(source))

    def check(self, value: object) -> object:
        try:
            return self.convert(value)
        except _Unfit as unfit:
            raise ValueError(f"must be {self.allowed}, not {unfit}") from None


class _Unfit(Exception):
    """Holds the part of a value that is not allowed, as the user would write it."""


def shown(value: object) -> str:
    """A value on one short line."""
    try:
        text = json.dumps(value, ensure_ascii=False, default=str)
    except (TypeError, ValueError):
        text = repr(value)
    return text if len(text) <= _SHOWN_LENGTH else text[:_SHOWN_LENGTH] + "…"


def _figure(number: float) -> str:
    return f"{number:,.0f}" if abs(number) >= 10_000 else f"{number:g}"


def _between(low: float, high: float) -> str:
    return f"from {_figure(low)} to {_figure(high)}"


def _number(value: object, low: float, high: float) -> float:
    if isinstance(value, str):
        raise _Unfit(f"the text {shown(value)}")
    # NaN fails the comparison too.
    if isinstance(value, bool) or not isinstance(value, Real) or not low <= value <= high:  # type: ignore[operator]
        raise _Unfit(shown(value))
    return float(value) + 0.0  # -0.0 would be stored as another setting than 0.0


def _whole(value: object, low: int, high: int) -> int:
    if not (number := _number(value, low, high)).is_integer():
        raise _Unfit(shown(value))
    return int(number)


def _points(
    value: object, noun: str, span: tuple[int, int], low: float, high: float
) -> dict[int, float]:
    if not isinstance(value, Mapping):
        raise _Unfit(shown(value))
    points: dict[int, float] = {}
    for key, item in value.items():
        text = unicodedata.normalize("NFKC", str(key)).strip()
        if not text.isdecimal() or not span[0] <= int(text) <= span[1]:
            raise _Unfit(f"the {noun} {shown(key)} ({noun}s are whole and {_between(*span)})")
        if int(text) in points:
            raise _Unfit(f"the {noun} {text} twice")
        try:
            points[int(text)] = _number(item, low, high)
        except _Unfit as unfit:
            raise _Unfit(f"{unfit} at {text}") from None
    return dict(sorted(points.items()))


def _items(value: object, convert: Callable[[object], _T]) -> tuple[_T, ...]:
    if not isinstance(value, list | tuple | range | np.ndarray):
        raise _Unfit(shown(value))
    return tuple(convert(item) for item in value)


def number(low: float, high: float) -> Kind:
    allowed = f"a number {_between(low, high)}"
    return Kind(allowed, lambda value: _number(value, low, high), limits=(low, high))


def whole(low: int, high: int) -> Kind:
    allowed = f"a whole number {_between(low, high)}"
    return Kind(allowed, lambda value: _whole(value, low, high), limits=(low, high))


def path(low: float, high: float) -> Kind:
    def convert(value: object) -> float | dict[int, float]:
        if isinstance(value, Mapping) and value:
            return _points(value, "year", (FIRST_YEAR, LAST_YEAR), low, high)
        return _number(value, low, high)

    allowed = f"a number {_between(low, high)}, or a path {{YEAR = number, …}}"
    return Kind(allowed, convert, is_table=True, by_year=True, limits=(low, high))


def numbers(low: float, high: float, count: int) -> Kind:
    def convert(value: object) -> tuple[float, ...]:
        if len(items := _items(value, lambda item: _number(item, low, high))) != count:
            raise _Unfit(f"a list of {len(items)}")
        return items

    return Kind(f"a list of {count} numbers {_between(low, high)}", convert, limits=(low, high))


def choice(*words: str) -> Kind:
    def convert(value: object) -> object:
        if not isinstance(value, str) or value not in words:
            raise _Unfit(shown(value))
        return value

    return Kind(" or ".join(map(shown, words)), convert)


def optional(kind: Kind) -> Kind:
    def convert(value: object) -> object:
        return None if is_none(value) else kind.convert(value)

    return replace(kind, allowed=f'{kind.allowed}, or "{NONE}"', convert=convert)


def is_none(value: object) -> bool:
    return value is None or (isinstance(value, str) and value.lower() == NONE)


def _flag(value: object) -> bool:
    if not isinstance(value, bool | np.bool_):
        raise _Unfit(f"the text {shown(value)}" if isinstance(value, str) else shown(value))
    return bool(value)


def _text(value: object) -> str:
    if not isinstance(value, str) or not value.strip():
        raise _Unfit(shown(value))
    return value


def _years(value: object) -> tuple[int, ...]:
    listed = [value] if isinstance(value, Real) else value
    return tuple(sorted(set(_items(listed, lambda item: _whole(item, FIRST_YEAR, LAST_YEAR)))))


def _names(value: object) -> tuple[str, ...]:
    return () if is_none(value) else _items([value] if isinstance(value, str) else value, _text)


def _shares(value: object) -> tuple[float, ...]:
    shares = _items(value, lambda item: _number(item, 0, 1))
    # Published shares are rounded, so their sum can miss 1 a little.
    if not math.isclose(sum(shares), 1, abs_tol=0.005):
        raise _Unfit(f"shares that sum to {sum(shares):g}")
    return shares


def _options(value: object) -> dict[str, str]:
    if not isinstance(value, Mapping):
        raise _Unfit(shown(value))
    for item in value.values():
        if isinstance(item, bool) or not isinstance(item, str | Real):
            raise _Unfit(shown(item))
    return {str(key): str(item) for key, item in value.items()}


FLAG = Kind("true or false", _flag)
FILE = Kind("a file's path", _text, "file")
SOURCE = Kind("a shipped name or a path", _text, "source")
YEAR = whole(FIRST_YEAR, LAST_YEAR)
YEARS = Kind(f"a list of years {_between(FIRST_YEAR, LAST_YEAR)}", _years)
NAMES = Kind("a list of names", _names)
SHARES = Kind("a list of shares that sum to 1", _shares)
OPTIONS = Kind('a table {NAME = "text", …}', _options, is_table=True)
FACTORS = Kind(
    "a curve {YEARS = factor, …} with factors from 0 to 100",
    lambda value: _points(value, "number of year", (0, AGE_LIMIT), 0, 100),
    is_table=True,
    limits=(0, 100),
)
CURVE = Kind(
    "a curve {AGE = probability, …} with probabilities from 0 to 1",
    lambda value: _points(value, "age", (0, AGE_LIMIT), 0, 1),
    is_table=True,
    limits=(0, 1),
)
