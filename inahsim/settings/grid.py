"""A grid gives one named case for each combination of its values."""

import itertools
import math
from collections.abc import Mapping
from pathlib import Path

from inahsim.limits import MAX_CASES
from inahsim.settings.keys import OPTION_KEYS, kind_of
from inahsim.settings.kinds import shown
from inahsim.settings.layers import Layer, flatten, read_layer
from inahsim.settings.problems import Problems
from inahsim.settings.resolving import merge

# These mean little without their section, so a case's name keeps it.
_VAGUE = ("factor", "trend", "male", "female", "entry", "rate", "returns", "set", "net", "seed")


def read_grid(
    table: Mapping[str, object], folder: Path, place: str, problems: Problems
) -> list[tuple[str, Layer]]:
    """Names and layers, with the last key changing fastest."""
    axes = [
        axis
        for key, values in _keys_and_values(table)
        if (axis := _axis(key, values, folder, place, problems))
    ]
    if (count := math.prod(map(len, axes))) > MAX_CASES:
        problems.add(place, f"makes {count:,} cases, and the limit is {MAX_CASES:,}; split it up")
        return []
    return [
        ("+".join(name for name, _ in picks), _together([layer for _, layer in picks]))
        for picks in (itertools.product(*axes) if axes else ())
    ]


def _together(layers: list[Layer]) -> Layer:
    """One layer of them all, in which a swapped table clears none of the grid's own values."""
    options = merge([{k: v for k, v in layer.items() if k in OPTION_KEYS} for layer in layers])
    return {key: value for layer in layers for key, value in layer.items()} | options


def _keys_and_values(table: Mapping[str, object]) -> list[tuple[str, object]]:
    found: list[tuple[str, object]] = []
    for key, values in flatten(table.items()):
        if key in OPTION_KEYS and isinstance(values, Mapping):
            found += [(f"{key}.{column}", cells) for column, cells in values.items()]
        else:
            found.append((key, values))
    return found


def _axis(
    key: str, values: object, folder: Path, place: str, problems: Problems
) -> list[tuple[str, Layer]]:
    if isinstance(values, list) and values:
        named = [(_name(key, value, number), value) for number, value in enumerate(values, 1)]
    elif isinstance(values, Mapping) and not all(name.isdecimal() for name in values):
        named = list(values.items())
    else:
        problems.add(
            place,
            f"{key} must be a list of values, or a table {{NAME = value, …}}, not {shown(values)}",
        )
        return []
    layers = [(name, read_layer([(key, value)], folder, place, problems)) for name, value in named]
    return [(name, layer) for name, layer in layers if layer]


def _name(key: str, value: object, number: int) -> str:
    ending = key.rpartition(".")[2]
    stem = key.replace(".", "_") if ending in _VAGUE else ending
    kind = kind_of(key)
    if isinstance(value, list | Mapping):
        return f"{stem}_no{number}"
    if isinstance(value, str):
        return f"{stem}_{Path(value).stem if kind and kind.names else value}"
    return f"{stem}_{shown(value)}"
