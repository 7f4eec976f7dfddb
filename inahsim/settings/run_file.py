"""Reads a run file, and those that it extends, into layers."""

import json
import os
import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from inahsim.errors import InputError
from inahsim.folders import shipped
from inahsim.limits import MAX_CASES
from inahsim.settings.grid import read_grid
from inahsim.settings.keys import TOP_NAMES, nearest
from inahsim.settings.kinds import shown
from inahsim.settings.layers import Layer, read_layer
from inahsim.settings.locating import locate
from inahsim.settings.problems import Problems, one_line
from inahsim.settings.toml import parse_toml, read_text

ALL_CASES = "all"
# The run file of a project's folder.
PROJECT_FILE = "run.toml"

_ONLY_CASE = "standard"
_NOT_SETTINGS = ("format", "title", "title_ja", "description", "extends", "cases", "grid")
_CASE_TEXTS = ("label", "label_ja", "description", "description_ja")
_UNQUOTED_CASE = re.compile(r"^([^\S\n]*\[[^\S\n]*cases\.)([^\"'\]\n]+)\]", re.MULTILINE)


@dataclass
class Case:
    layer: Layer = field(default_factory=dict)
    texts: dict[str, str] = field(default_factory=dict)  # its labels and descriptions, by key


@dataclass
class RunFile:
    title: str
    # What every case starts from. The first listed case's own values are among these.
    common: list[Layer]
    cases: dict[str, Case]
    title_ja: str = ""


def shipped_runs() -> list[str]:
    return sorted(path.stem for path in shipped("runs").glob("*.toml"))


def find_run(run: str | Path, folder: Path) -> Path:
    """The file of a shipped run, of a path, or of a project's folder."""
    names = shipped_runs()
    if run in names:
        return shipped("runs") / f"{run}.toml"
    try:
        path = Path(locate(os.fspath(run), folder, may_be_folder=True))
        return Path(locate(PROJECT_FILE, path)) if path.is_dir() else path
    except ValueError as error:
        close = nearest(os.fspath(run), names, cutoff=0.75)
        hint = f"did you mean {close}?" if close else f"shipped runs: {', '.join(names)}"
        message = f"the run {error}" if str(error).endswith("?") else f"the run {error}; {hint}"
        raise InputError(one_line(message)) from None


def read_run_file(path: Path, problems: Problems, extending: tuple[Path, ...] = ()) -> RunFile:
    table = parse_toml(_UNQUOTED_CASE.sub(_quote_name, read_text(path)), path.name)
    if not table:
        raise InputError(f"{path.name} is empty; `inahsim new DIR` writes a run file to start from")
    run = RunFile("", [], {_ONLY_CASE: Case()})
    if parent := _text(table, "extends", path.name, problems):
        run = _read_parent(parent, problems, (*extending, path))
    run.title = _text(table, "title", path.name, problems)
    run.title_ja = _text(table, "title_ja", path.name, problems)
    _text(table, "description", path.name, problems)
    entries = [(key, value) for key, value in table.items() if key not in _NOT_SETTINGS]
    run.common.append(read_layer(entries, path.parent, path.name, problems, _NOT_SETTINGS))

    cases = _read_cases(_table(table, "cases", path.name, problems), path, problems)
    if cases:
        first = next(iter(cases.values()))
        run.common.append(first.layer)
        first.layer = {}
    grid = _table(table, "grid", path.name, problems)
    for name, layer in read_grid(grid, path.parent, f"{path.name}, [grid]", problems):
        if name in cases:
            problems.add(
                f"{path.name}, [grid]",
                f"two cases are named {shown(name)}; name the values, as in {{low = …, high = …}}",
            )
        cases.setdefault(name, Case(layer))
    _check_names(cases, path.name, problems)
    _check_labels(cases, path.name, problems)
    run.cases = dict(list(cases.items())[:MAX_CASES]) or run.cases
    return run


def _quote_name(heading: re.Match[str]) -> str:
    """Read [cases.tfr_1.3] and [cases.高位] as meant, though TOML wants such names quoted."""
    parts = [part.strip() for part in heading[2].split(".")]
    end = next((i for i in range(1, len(parts)) if parts[i] in TOP_NAMES), len(parts))
    name = json.dumps(".".join(parts[:end]), ensure_ascii=False)
    return f"{heading[1]}{'.'.join([name, *parts[end:]])}]"


def _read_parent(parent: str, problems: Problems, extending: tuple[Path, ...]) -> RunFile:
    child = extending[-1]
    try:
        path = find_run(parent, child.parent)
    except InputError as error:
        raise InputError(f"{child.name}, extends: {error}") from None
    if path in extending:
        circle = " extends ".join(link.name for link in (*extending, path))
        raise InputError(f"{circle}, in a circle; remove one `extends`")
    return read_run_file(path, problems, extending)


def _read_cases(tables: dict[str, Any], path: Path, problems: Problems) -> dict[str, Case]:
    cases = {}
    for name, table in tables.items():
        place = f"{path.name}, case {shown(name)}"
        if not isinstance(table, dict):
            problems.add(place, f"write a case as [cases.{shown(name)}], with its settings below")
            continue
        if dotted := next((key for key in table if key[:1].isdecimal()), None):
            problems.add(place, f'put a name with a dot in quotes, as in "{name}.{dotted}"')
            continue
        entries = [(key, value) for key, value in table.items() if key not in _CASE_TEXTS]
        layer = read_layer(entries, path.parent, place, problems, _CASE_TEXTS)
        texts = {key: _text(table, key, place, problems).strip() for key in _CASE_TEXTS}
        cases[name] = Case(layer, {key: text for key, text in texts.items() if text})
    return cases


def _check_names(cases: dict[str, Case], place: str, problems: Problems) -> None:
    if len(cases) > MAX_CASES:
        problems.add(place, f"has {len(cases):,} cases, and the limit is {MAX_CASES:,}")
    for name in cases:
        if name == ALL_CASES:
            problems.add(place, f'"{ALL_CASES}" stands for every case; give the case another name')
        elif not name.strip() or any(character < " " for character in name):
            problems.add(place, f"a case's name must be one line of text, not {shown(name)}")


def _check_labels(cases: dict[str, Case], place: str, problems: Problems) -> None:
    for key in ("label", "label_ja"):
        owners: dict[str, str] = {}
        for name, case in cases.items():
            label = case.texts.get(key) or case.texts.get("label", name)
            if key in case.texts and any(character < " " for character in label):
                problems.add(place, f"{key} must be one line of text, not {shown(label)}")
            elif (other := owners.setdefault(label, name)) != name:
                both = f"the cases {shown(other)} and {shown(name)}"
                problems.add(place, f"{both} would both print as {shown(label)}; change a {key}")
                return


def _text(table: dict[str, Any], key: str, place: str, problems: Problems) -> str:
    if isinstance(value := table.get(key, ""), str):
        return value
    problems.add(place, f"{key} must be text in quotes, not {shown(value)}")
    return ""


def _table(table: dict[str, Any], key: str, place: str, problems: Problems) -> dict[str, Any]:
    if isinstance(value := table.get(key, {}), dict):
        return value
    heading = "[cases.NAME]" if key == "cases" else f"[{key}]"
    problems.add(place, f"{key} must stand under a heading {heading}, not as {shown(value)}")
    return {}
