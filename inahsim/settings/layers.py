"""A layer holds the settings that one place gives: a file's top level, a case, or `--set`."""

import os
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path

from inahsim.settings import kinds
from inahsim.settings.keys import KEYS, OPTION_KEYS, SECTIONS, advice, kind_of
from inahsim.settings.locating import FOLDER_KEYS, locate, locate_source
from inahsim.settings.problems import Problems

# Dotted key -> checked value.
Layer = dict[str, object]
Entries = Iterable[tuple[str, object]]


def read_layer(
    entries: Entries, folder: Path, place: str, problems: Problems, also: Iterable[str] = ()
) -> Layer:
    """Check nested or dotted entries. `also` holds the other names that may stand there."""
    layer: Layer = {}
    for key, value in flatten(entries):
        kind = kind_of(key)
        if kind is None:
            problems.add(place, _unknown(key, also))
            continue
        try:
            checked = _checked(key, kind, value, folder)
        except ValueError as error:
            problems.add(place, f"{key} {error}")
            problems.refused.add(key)
            continue
        if key in layer and key not in OPTION_KEYS:
            problems.add(place, f"{key} is set twice; keep one")
        layer[key] = laid_over(key, layer.get(key), checked)
    return layer


def laid_over(key: str, earlier: object, later: object) -> object:
    """Reader options add up by column, and an empty table drops them. All else is replaced."""
    if key in OPTION_KEYS and isinstance(earlier, dict) and isinstance(later, dict) and later:
        return earlier | later
    return later


def names_files(layer: Layer) -> bool:
    return any(
        isinstance(value, str) and key in KEYS and Path(value).is_absolute()
        for key, value in layer.items()
    )


def flatten(entries: Entries, prefix: str = "") -> Iterator[tuple[str, object]]:
    """Open the sections, but not the paths and curves in them."""
    for name, value in entries:
        key = f"{prefix}{name}"
        option = next((known for known in OPTION_KEYS if key.startswith(f"{known}.")), None)
        if option:
            yield option, {key.removeprefix(f"{option}."): value}
        elif isinstance(value, Mapping) and _is_meant_as_section(key, value):
            yield from flatten(value.items(), f"{key}.")
        else:
            yield key, value


def _is_meant_as_section(key: str, value: Mapping[object, object]) -> bool:
    """A mistyped or misplaced section is opened too, so that the advice is about the whole key."""
    section, _, name = key.rpartition(".")
    if section == "uncertainty":
        return name in SECTIONS or name == "spread"
    if section:
        return any(f"{name}.{inner}" in KEYS for inner in value)
    is_path = all(str(inner).isdecimal() for inner in value)
    return key in SECTIONS or not (key in KEYS or is_path)


def _unknown(key: str, also: Iterable[str]) -> str:
    owner, _, point = key.rpartition(".")
    kind = kind_of(owner)
    if kind and kind.is_table and point.isdecimal():
        return f"{key} is one point of {owner}; give the whole, as {owner} = {{{point} = …, …}}"
    return f"{key} is not a setting; {advice(key, also)}"


def _checked(key: str, kind: kinds.Kind, value: object, folder: Path) -> object:
    checked = kind.check(os.fspath(value) if isinstance(value, os.PathLike) else value)
    if kind.names is None or not isinstance(checked, str):
        return checked
    if kind.names == "source" and not isinstance(value, os.PathLike):
        return locate_source(key, checked, folder)
    return locate(checked, folder, may_be_folder=key in FOLDER_KEYS)
