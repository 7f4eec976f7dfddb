"""The form of a table that a user declares. `tables/declared` checks the names in it."""

import difflib
from collections.abc import Iterator, Mapping
from typing import Any, Final

import numpy as np

from inahsim.settings.kinds import Kind, is_none, shown

NOT: Final = "not"
# Each part of a declaration, with an example of it.
_PARTS: Final = {
    "title": '"Old people alone", or { en = "…", ja = "…" }',
    "count": '"people"',
    "where": '{ age = "65+", children = 0 }',
    "by": '["sex", "age"]',
    "bands": "{ age = [65, 75, 85] }",
    "within": '["sex"]',
    "shares": "{ childless = { children = 0 } }",
    "means": '["children"]',
}


def _declaration(value: object) -> dict[str, Any] | None:
    if is_none(value):
        return None
    if not isinstance(value, Mapping):
        raise ValueError(f"must be a table of {', '.join(_PARTS)}, not {shown(value)}")
    declared = {}
    for part, given in value.items():
        if part not in _PARTS:
            close = difflib.get_close_matches(str(part), _PARTS, n=1)
            hint = f"did you mean {close[0]}?" if close else f"use {', '.join(_PARTS)}"
            raise ValueError(f"has no part {shown(part)}; {hint}")
        try:
            declared[part] = _part(part, given)
        except TypeError:
            raise ValueError(f"needs {part} as in {_PARTS[part]}, not {shown(given)}") from None
    return declared


def _part(part: str, given: object) -> object:
    if part == "count":
        return _text(given)
    if part == "title":
        titles = _mapping(given) if isinstance(given, Mapping) else {"en": given}
        if not titles or not titles.keys() <= {"en", "ja"}:
            raise TypeError
        return {lang: _text(title) for lang, title in titles.items()}
    if part in ("where", "bands"):
        return dict(_by_trait(given))
    if part == "shares":
        return {name: dict(_by_trait(each)) for name, each in _mapping(given).items()}
    names = [given] if isinstance(given, str) else given
    if not isinstance(names, list | tuple):
        raise TypeError
    return [_text(name) for name in names]


def _by_trait(given: object, prefix: str = "") -> Iterator[tuple[str, object]]:
    """TOML reads `spouse.age` as a table within a table, so join such names again."""
    for name, value in _mapping(given).items():
        if name.endswith(f".{NOT}"):
            name, value = name.removesuffix(f".{NOT}"), {NOT: value}
        if not isinstance(value, Mapping):
            yield prefix + name, _values(value)
        elif list(value) == [NOT]:
            yield prefix + name, {NOT: _values(value[NOT])}
        else:
            yield from _by_trait(value or None, f"{prefix}{name}.")


def _values(given: object) -> object:
    if isinstance(given, np.ndarray | np.generic):
        given = given.tolist()
    several = isinstance(given, list | tuple | range)
    values = list(given) if isinstance(given, list | tuple | range) else [given]
    values = [each.item() if isinstance(each, np.generic) else each for each in values]
    if not values or not all(isinstance(each, str | int) for each in values):
        raise TypeError
    return values if several else values[0]


def _mapping(given: object) -> dict[str, object]:
    if not isinstance(given, Mapping):
        raise TypeError
    return {_text(name): value for name, value in given.items()}


def _text(given: object) -> str:
    if not isinstance(given, str) or not given.strip():
        raise TypeError
    return given.strip()


DECLARATION: Final = Kind("a table's declaration", _declaration)
