"""A run: named cases, each with its settings."""

import unicodedata
import warnings
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from inahsim.errors import InputError, InputWarning
from inahsim.settings.keys import OPTION_KEYS, YEAR_KEYS, nearest
from inahsim.settings.kinds import shown
from inahsim.settings.model import Overrides
from inahsim.settings.overrides import read_overrides
from inahsim.settings.problems import Problems
from inahsim.settings.resolving import Settings, resolve
from inahsim.settings.run_file import (
    ALL_CASES,
    PROJECT_FILE,
    find_run,
    read_run_file,
    shipped_runs,
)

# These size the work and assume nothing, so an override of them holds in every case.
_SIZE_KEYS = (*YEAR_KEYS, "persons")
_NAMES_LISTED = 12


@dataclass(frozen=True)
class Run:
    name: str
    title: str
    cases: dict[str, Settings]  # the first is the reference
    descriptions: dict[str, str] = field(default_factory=dict)
    source: str = ""  # what loads it again: the shipped name, or the file's absolute path
    # For each case, the overridden keys for which it keeps a value of its own.
    _kept: dict[str, list[str]] = field(default_factory=dict, repr=False, compare=False)
    title_ja: str = ""
    texts: dict[str, dict[str, str]] = field(default_factory=dict)  # of cases, such as `label_ja`

    def select(self, cases: str | Sequence[str] | None = None) -> dict[str, Settings]:
        """The first case, "all", or those named in a list or as "a,b", in the order given."""
        asked = [cases] if isinstance(cases, str) else cases or []
        names = [name for text in asked for name in self._named(text)] or list(self.cases)[:1]
        for key in dict.fromkeys(key for name in names for key in self._kept.get(name, ())):
            keeping = [name for name in names if key in self._kept.get(name, ())]
            warnings.warn(
                f"{key} was overridden, but stays as the run file has it in {_listed(keeping)}; "
                f"to change it there, set cases.{keeping[0]}.{key}",
                InputWarning,
                stacklevel=2,
            )
        return {name: self.cases[name] for name in names}

    def _named(self, text: str) -> list[str]:
        if text in self.cases:
            return [text]
        known = {_plain(name): name for name in self.cases}
        parts, names = text.split(","), []
        while parts:
            # A name may hold commas itself, so take the longest that fits.
            fits = (n for n in range(len(parts), 0, -1) if _plain(",".join(parts[:n])) in known)
            length = next(fits, 1)
            name, parts = _plain(",".join(parts[:length])), parts[length:]
            if name in known:
                names.append(known[name])
            elif name == ALL_CASES:
                names += self.cases
            elif name or not names:
                close = nearest(name, self.cases)
                hint = f"did you mean {close}?" if close else f"it has {_listed(list(self.cases))}"
                raise InputError(f"{self.name} has no case {shown(name)}; {hint}")
        return names


def load_run(run: str | Path, overrides: Overrides = ()) -> Run:
    """Load a shipped run by name, or a run file by path.

    `overrides` maps dotted keys to values, or lists "KEY=VALUE" texts. They change the first case,
    and so every case that does not set the same key itself; `cases.NAME.KEY` changes one case.
    """
    problems = Problems()
    loaded = read_run(run, overrides, problems)
    problems.raise_first()
    return loaded


def read_run(run: str | Path, overrides: Overrides, problems: Problems) -> Run:
    """As much of a run as can be read: a refused value is left out and noted in `problems`."""
    path = find_run(run, Path())
    file = read_run_file(path, problems)
    common, single = read_overrides(overrides, Path(), file.cases, problems)
    sizes = {key: common[key] for key in _SIZE_KEYS if key in common}
    cases: dict[str, Settings] = {}
    kept = {}
    for name, case in file.cases.items():
        own = single.get(name, {})
        place = f"{path.name}, case {shown(name)}" if cases else path.name
        cases[name] = resolve([*file.common, common, case.layer, sizes, own], place, problems)
        _check_years(next(iter(cases.values())), cases[name], place, problems)
        kept[name] = [
            key
            for key, value in common.items()
            if key not in sizes | own and _keeps_own(key, value, case.layer.get(key, value))
        ]
    name = path.parent.name if path.name == PROJECT_FILE else path.stem
    texts = {name: case.texts for name, case in file.cases.items()}
    descriptions = {name: own.get("description", "") for name, own in texts.items()}
    source = str(run if run in shipped_runs() else path)
    return Run(name, file.title or name, cases, descriptions, source, kept, file.title_ja, texts)


def _keeps_own(key: str, override: object, own: object) -> bool:
    if key in OPTION_KEYS and isinstance(override, dict) and isinstance(own, dict):
        return any(own.get(column, cell) != cell for column, cell in override.items())
    return own != override


def _check_years(first: Settings, other: Settings, place: str, problems: Problems) -> None:
    for key in YEAR_KEYS:
        if (value := getattr(other, key)) != (reference := getattr(first, key)):
            problems.add(
                place,
                f"{key} is {shown(value)}, but {shown(reference)} in the first case; cases are "
                "compared year by year, so set it once, above the first [heading]",
            )


def _plain(name: str) -> str:
    # macOS types が as two characters where a file may hold one.
    return unicodedata.normalize("NFC", name).strip()


def _listed(names: list[str]) -> str:
    more = f" and {len(names) - _NAMES_LISTED} more" if len(names) > _NAMES_LISTED else ""
    return ", ".join(names[:_NAMES_LISTED]) + more
