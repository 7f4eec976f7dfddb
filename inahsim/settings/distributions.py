"""The distribution that a run file gives a setting: how it is written, and what it can reach."""

import math
from collections.abc import Callable, Mapping
from typing import Any, Final

from inahsim.settings import kinds
from inahsim.settings.kinds import shown

# In place of a distribution: the setting does not vary at all.
FIXED: Final = "fixed"
# No draw lies further out than this many standard deviations, which cuts off two in a billion.
FURTHEST: Final = 6.0

# Each distribution with the entries that it needs, and those that it may have.
_FAMILIES: Final = {
    "normal": (("mean", "sd"), ("low", "high")),
    "lognormal": (("median", "sd"), ("low", "high")),
    "uniform": (("low", "high"), ()),
    "triangular": (("low", "mode", "high"), ()),
    "beta": (("mean", "sd"), ("low", "high")),
    "choice": (("values",), ("weights",)),
}
_EXAMPLE: Final = '{ distribution = "uniform", low = 0.8, high = 1.2 }'
_LARGEST: Final = 1e15
_NUMBER: Final = kinds.number(-_LARGEST, _LARGEST)
_POSITIVE: Final = kinds.number(0, _LARGEST)

Distribution = Mapping[str, Any]


def _list_of(kind: kinds.Kind) -> Callable[[object], object]:
    def check(value: object) -> object:
        if not isinstance(value, list | tuple) or not value:
            raise ValueError(f"must be a list of numbers, not {shown(value)}")
        return [kind.check(item) for item in value]

    return check


def _name(value: object) -> object:
    if not isinstance(value, str) or not value.strip() or not value.isprintable():
        raise ValueError(f"must be a name in quotes, not {shown(value)}")
    return value


_OF_ANY: Final = {
    "distribution": kinds.choice(*_FAMILIES).check,
    "as": kinds.choice("value", "factor", "shift").check,
    "from": kinds.YEAR.check,
    "by": kinds.YEAR.check,
    "persistence": kinds.number(0, 1).check,
    "group": _name,
    "correlation": kinds.number(0, 1).check,
}
_ENTRIES: Final = {
    **_OF_ANY,
    **dict.fromkeys(("mean", "median", "mode", "low", "high"), _NUMBER.check),
    "sd": _POSITIVE.check,
    "values": _list_of(_NUMBER),
    "weights": _list_of(_POSITIVE),
}


def read_distribution(value: object) -> object:
    """Checked, with its entries in one order. Raises ValueError with words that follow its key."""
    if kinds.is_none(value):
        return None
    if isinstance(value, str) and value == FIXED:
        return FIXED
    if not isinstance(value, Mapping) or "distribution" not in value:
        raise ValueError(f'must be "{FIXED}" or a table such as {_EXAMPLE}, not {shown(value)}')
    needed, optional = _FAMILIES[_entry("distribution", value)]
    for name in value:
        if name not in (*needed, *optional, *_OF_ANY):
            known = ", ".join([*needed, *optional, *list(_OF_ANY)[1:]])
            raise ValueError(f"has {shown(name)}, but a {value['distribution']} takes {known}")
    if missing := [name for name in needed if name not in value]:
        raise ValueError(f"is {value['distribution']}, and so needs {' and '.join(missing)}")
    checked = {name: _entry(name, value) for name in _ENTRIES if name in value}
    if fault := _fault(checked):
        raise ValueError(fault)
    return checked


def _entry(name: str, given: Distribution) -> Any:
    try:
        return _ENTRIES[name](given[name])
    except ValueError as error:
        raise ValueError(f"has a wrong entry: {name} {error}") from None


def _fault(given: Distribution) -> str | None:
    family = given["distribution"]
    low, high = given.get("low", -math.inf), given.get("high", math.inf)
    if family == "beta":
        low, high = reach(given)
    middle = next((name for name in ("mean", "median", "mode") if name in given), None)
    if low > high:
        return f"has low = {low:g} above high = {high:g}; swap them"
    if middle and not low <= given[middle] <= high:
        return f"has {middle} = {given[middle]:g}, which must lie from {low:g} to {high:g}"
    if family == "lognormal" and (given["median"] <= 0 or given["sd"] > FURTHEST):
        return f"needs a median above 0, and as sd that of the log, up to {FURTHEST:g}"
    if family == "beta" and given["sd"] > 0:
        widest = math.sqrt((given["mean"] - low) * (high - given["mean"]))
        if given["sd"] >= widest:
            return f"has sd = {given['sd']:g}, but a beta with this mean needs less than {widest:g}"
    weights = given.get("weights")
    if weights and (len(weights) != len(given["values"]) or not sum(weights)):
        return "needs a weight for each of its values, and not all of them 0"
    if given.get("from", -math.inf) > given.get("by", math.inf):
        return f"has from = {given['from']}, which is after by = {given['by']}; swap them"
    if "correlation" in given and "group" not in given:
        return "has a correlation, which needs a group to say with which other settings"
    return None


def reach(given: Distribution) -> tuple[float, float]:
    """The least and the greatest number that can be drawn."""
    family = given["distribution"]
    if family == "choice":
        return min(given["values"]), max(given["values"])
    if family == "normal":
        low, high = (given["mean"] + way * FURTHEST * given["sd"] for way in (-1, 1))
    elif family == "lognormal":
        low, high = (given["median"] * math.exp(way * FURTHEST * given["sd"]) for way in (-1, 1))
    else:
        return given.get("low", 0.0), given.get("high", 1.0)
    return max(low, given.get("low", low)), min(high, given.get("high", high))


def gives_value(given: object) -> bool:
    """Whether a draw takes the place of the setting, and so is no factor or shift of it."""
    return isinstance(given, Mapping) and given.get("as", "value") == "value"


def applied(given: Distribution, setting: Any, drawn: Any) -> Any:
    """What a number of the setting becomes. Both may be arrays."""
    if gives_value(given):
        return 0 * setting + drawn
    return setting * drawn if given["as"] == "factor" else setting + drawn
