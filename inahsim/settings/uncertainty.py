"""The keys under [uncertainty], which only forecasts read."""

from collections.abc import Iterator, Mapping
from typing import Any, Final

from inahsim.settings import kinds
from inahsim.settings.distributions import FIXED, applied, gives_value, reach, read_distribution

PREFIX: Final = "uncertainty."
# The sources of uncertainty that the product brings, each of which has a `spread`.
SOURCES: Final = (
    "fertility",
    "mortality",
    "marriage",
    "divorce",
    "migration",
    "households",
    "care",
    "parameters",
    "model",
)
NOISE: Final = "noise"
OPTIONS: Final = {
    "observed_until": kinds.optional(kinds.YEAR),
    "processes": kinds.SOURCE,
    **{f"spread.{name}": kinds.number(0, 10) for name in ("all", *SOURCES)},
}
DISTRIBUTION: Final = kinds.Kind("a distribution", read_distribution)


def can_vary(key: str, kind: kinds.Kind) -> bool:
    """The numbers of events can; the years, the size, the start and the files cannot."""
    section, _, name = key.partition(".")
    is_input = section in ("initpop", "rates") or key == "regions.years_apart"
    return bool(name and kind.limits) and not is_input


def distributions(entries: Mapping[str, Any]) -> dict[str, Any]:
    """By the key of its setting: each distribution, or FIXED."""
    return {key: given for key, given in entries.items() if key not in OPTIONS and given}


def fixed_by(layer: Mapping[str, object], earlier: Mapping[str, object]) -> dict[str, object]:
    """Someone who sets a value means it to hold, where an earlier layer would have drawn it."""
    return {PREFIX + key: FIXED for key in layer if gives_value(earlier.get(PREFIX + key))}


def impossible(key: str, given: Any, kind: kinds.Kind, value: Any) -> Iterator[str]:
    """Why a distribution does not suit a setting. `value` is None where a table stands for it."""
    if given == FIXED:
        return
    assert kind.limits is not None
    timing = [name for name in ("from", "by", "persistence") if name in given]
    if timing and not kind.by_year:
        yield f"has `{timing[0]}`, but {key} is the same in all years; leave that out"
    if gives_value(given):
        if (kind.is_table and not kind.by_year) or isinstance(value, list | tuple):
            yield f'would give every number of {key} one value; add as = "factor"'
        value = 0.0
    elif value is None:
        return
    numbers = list(value.values()) if isinstance(value, Mapping) else value
    numbers = numbers if isinstance(numbers, list | tuple) else [numbers]
    ends = [applied(given, number, end) for number in numbers for end in reach(given)]
    low, high = kind.limits
    if beyond := [end for end in ends if not low <= end <= high]:
        worst = min(beyond) if min(beyond) < low else max(beyond)
        yield (
            f"can make {key} {worst:.4g}, but it must be from {low:g} to {high:g}; "
            "narrow the distribution, or bound it with low and high"
        )
