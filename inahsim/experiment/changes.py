"""Noticing that a folder's replicates came from other inputs than today's."""

import json
from collections.abc import Callable, Iterator, Mapping
from pathlib import PurePosixPath, PureWindowsPath
from typing import Any, Final

import numpy as np
from numpy.typing import NDArray

from inahsim.settings.regions import without_regions
from inahsim.store.metadata import Inputs

Rates = Mapping[str, NDArray[Any]]

_LONGEST_VALUE: Final = 60
# Another machine's exp and log may round differently; that is no change of input.
_SAME_RATE: Final = 1e-9


def changes(old: Inputs, new: Inputs, rates: Callable[[], tuple[Rates, Rates]]) -> list[str]:
    """What differs, each in a few words. `rates` gives the old and the new resolved rates."""
    if old.version != new.version:
        return [f"the version of inahsim ({old.version} there, {new.version} now)"]
    named = list(_settings(old, new)) or list(_sources(old, new))
    if not named:
        # Whatever has no setting's name to go by shows in what was made from it.
        named = list(_rates(*rates()))
        if old.population != new.population:
            named.append("the inputs of the initial population")
    return [*named, *_events(old, new)]


def _settings(old: Inputs, new: Inputs) -> Iterator[str]:
    unstored = without_regions()
    for key in dict.fromkeys([*old.settings, *new.settings]):
        before, now = (each.settings.get(key, unstored.get(key)) for each in (old, new))
        if before == now:
            continue
        # A file counts by its content, wherever it lies.
        if key in old.sources and key in new.sources and before and now:
            if old.sources[key] == new.sources[key]:
                continue
        elif _is_path(before) and _is_path(now):
            continue
        yield f"{key} ({_shown(before)} there, {_shown(now)} now)"


def _sources(old: Inputs, new: Inputs) -> Iterator[str]:
    for key in dict.fromkeys([*old.sources, *new.sources]):
        if old.sources.get(key) != new.sources.get(key):
            file = new.settings.get(key)
            yield f"the content of {key}" + (f" ({file})" if isinstance(file, str) else "")


def _rates(old: Rates, new: Rates) -> Iterator[str]:
    for name in dict.fromkeys([*old, *new]):
        if name not in old or name not in new or not _same(old[name], new[name]):
            yield f"the resolved rates {name}"


def _same(old: NDArray[Any], new: NDArray[Any]) -> bool:
    return old.shape == new.shape and np.allclose(old, new, _SAME_RATE, 0, equal_nan=True)


def _events(old: Inputs, new: Inputs) -> Iterator[str]:
    before, now = dict(old.events), dict(new.events)
    for name in dict.fromkeys([*before, *now]):
        if name not in before:
            yield f"the event {name!r} (not there, given now)"
        elif name not in now:
            yield f"the event {name!r} (there, not given now)"
        elif before[name] != now[name]:
            yield f"the code of the event {name!r}"
    if before == now and old.events != new.events:
        yield "the order of the events"


def _is_path(value: object) -> bool:
    kinds = (PurePosixPath, PureWindowsPath)
    return isinstance(value, str) and any(kind(value).is_absolute() for kind in kinds)


def _shown(value: object) -> str:
    if value is None:
        return "not set"
    text = json.dumps(value, ensure_ascii=False)
    return text if len(text) <= _LONGEST_VALUE else f"...{text[-_LONGEST_VALUE:]}"
