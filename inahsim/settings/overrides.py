"""Settings from the command line or from Python."""

import tomllib
from collections.abc import Collection, Mapping
from contextlib import suppress
from pathlib import Path

from inahsim.settings.keys import OPTION_KEYS, kind_of, nearest
from inahsim.settings.kinds import shown
from inahsim.settings.layers import Layer, read_layer
from inahsim.settings.model import Overrides
from inahsim.settings.problems import Problems
from inahsim.settings.toml import NARROW

_CASES = "cases."


def read_overrides(
    overrides: Overrides, folder: Path, cases: Collection[str], problems: Problems
) -> tuple[Layer, dict[str, Layer]]:
    """The layer for the whole run, and those given as `cases.NAME.KEY` for single cases."""
    # Where a key is repeated the last one counts, as is usual on a command line.
    entries: dict[str | None, dict[str, object]] = {None: {}}
    if isinstance(overrides, Mapping):
        place = ""
        for key, value in overrides.items():
            case, rest = _split_case(str(key), cases)
            entries.setdefault(case, {})[rest] = value
    else:
        place = "--set"
        for text in [overrides] if isinstance(overrides, str) else overrides:
            case, rest = _split_case(text, cases)
            key, equals, written = rest.partition("=")
            if not equals or not (key := key.strip()):
                problems.add(place, f"{shown(text)} must be KEY=VALUE, as in fertility.tfr=1.3")
                continue
            entries.setdefault(case, {})[key] = _value(key, written.strip())
    common = entries.pop(None)
    for key in [key for key in common if key.partition(".")[0] == "cases"]:
        problems.add(place, _no_such_case(key, cases))
        del common[key]
    return read_layer(common.items(), folder, place, problems), {
        case: read_layer(own.items(), folder, f"{place} case {shown(case)}".strip(), problems)
        for case, own in entries.items()
        if case is not None
    }


def _split_case(text: str, cases: Collection[str]) -> tuple[str | None, str]:
    # Names may hold dots and equals signs, so look for the known ones, the longest first.
    for name in sorted(cases, key=len, reverse=True):
        for prefix in (f"{_CASES}{name}.", f'{_CASES}"{name}".'):
            if text.startswith(prefix):
                return name, text.removeprefix(prefix)
    return None, text


def _no_such_case(key: str, cases: Collection[str]) -> str:
    close = nearest(key.removeprefix(_CASES), cases, cutoff=0.3)
    return f"{key} must be cases.NAME.KEY, with the name of a case" + (
        f"; did you mean {close}?" if close else ""
    )


def _value(key: str, text: str) -> object:
    kind = kind_of(key)
    if (kind and kind.names) or key.startswith(tuple(f"{name}." for name in OPTION_KEYS)):
        # A path or a cell's text stands as written: 01 is not 1, and \t is no tab.
        is_quoted = len(text) > 1 and text[0] == text[-1] and text[0] in "\"'"
        return text[1:-1] if is_quoted else text
    narrow = text.translate(NARROW)
    for spelling in (text, narrow, narrow.lower()):
        with suppress(ValueError, RecursionError):
            if len(parsed := tomllib.loads(f"value = {spelling}")) == 1:
                return parsed["value"]
    with suppress(ValueError):
        return float(narrow)  # TOML has no ".5"
    return text
