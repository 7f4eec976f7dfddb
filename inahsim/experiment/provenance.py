"""How a folder's results were made, as stored with them."""

import json
import os
import platform
import re
from collections.abc import Mapping, Sequence
from importlib.metadata import version
from typing import Final

import numpy as np

from inahsim import shell
from inahsim.store import kinds

_LIBRARIES: Final = ("numpy", "numba", "scipy", "pandas", "h5py")


def libraries() -> dict[str, str]:
    return {"python": platform.python_version()} | {name: version(name) for name in _LIBRARIES}


def command(
    run: str,
    defined: Sequence[str],
    seeds: Mapping[str, int],
    overrides: Mapping[str, object] | Sequence[str],
    events: Sequence[str],
    kind: str = kinds.RESULTS,
) -> str:
    """One line that gives the same tables. `seeds` holds the last seed of each stored case."""
    if isinstance(overrides, Mapping):
        overrides = [f"{key}={setting_text(value)}" for key, value in overrides.items()]
    groups: dict[int, list[str]] = {}
    for case in (case for case in defined if case in seeds):
        groups.setdefault(seeds[case], []).append(case)
    verb, counted = kinds.COMMANDS[kind], "seeds" if kind == kinds.RESULTS else "draws"
    lines = []
    for count, cases in groups.items():
        chosen = None if cases == defined[:1] else "all" if cases == defined else ",".join(cases)
        if events:
            # Events are code, so only Python can give them.
            lines.append(
                f"inahsim.{verb}({run!r}, 'results', cases={chosen!r}, {counted}={count}, "
                f"set={list(overrides)!r}, events=events)"
            )
            continue
        words = ["inahsim", verb, run, "--out", "results"]
        words += ["--cases", chosen] if chosen else []
        words += [f"--{counted}", str(count)] if count > 1 or counted == "draws" else []
        for override in overrides:
            key, _, value = override.partition("=")
            words += [f"--{key}", value] if key in ("persons", "until") else ["--set", override]
        lines.append(shell.join(words))
    return f"{'; '.join(lines)}  # events: {', '.join(events)}" if events else " && ".join(lines)


def setting_text(value: object) -> str:
    """A value as `--set` takes it."""
    return os.fspath(value) if isinstance(value, str | os.PathLike) else _toml(value)


def _key(key: str) -> str:
    """Bare where it can be, as shells differ in how they take quotes within quotes."""
    return key if re.fullmatch(r"[A-Za-z0-9_-]+", key) else _toml(key)


def _toml(value: object) -> str:
    """On one line, which tomli-w does not offer for tables."""
    if isinstance(value, np.generic | np.ndarray):
        value = value.tolist()
    if isinstance(value, Mapping):
        pairs = (f"{_key(str(key))} = {_toml(item)}" for key, item in value.items())
        return "{" + ", ".join(pairs) + "}"
    if isinstance(value, list | tuple | range):
        return "[" + ", ".join(map(_toml, value)) + "]"
    return "none" if value is None else json.dumps(value, ensure_ascii=False, default=str)
