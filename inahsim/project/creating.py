"""Writes a project: a commented run file, with tables to edit."""

import os
from contextlib import suppress
from pathlib import Path

from inahsim.errors import InputError
from inahsim.project.contents import Contents
from inahsim.project.run_text import run_text
from inahsim.settings import load_run
from inahsim.settings.run_file import PROJECT_FILE


def new_project(folder: str | Path, *, source: str | Path = "fukawa-2012") -> Path:
    """Write a project that gives the results of `source`, and return its run file.

    The folder may hold other files already. None is ever overwritten.
    """
    folder = Path(folder).expanduser()
    run = load_run(source)
    contents = Contents()
    cases = {name: contents.adopt(settings) for name, settings in run.cases.items()}
    text = run_text(run, cases, contents.calibrated)
    # The run file comes last, so that a project that has one is whole.
    files = {**contents.files, PROJECT_FILE: text.encode()}
    _check_room(folder, list(files))
    _write(folder, files)
    return folder / PROJECT_FILE


def _check_room(folder: Path, names: list[str]) -> None:
    for path in (folder / name for name in reversed(names)):
        if os.path.lexists(path):
            raise InputError(f"{path} exists, and is never overwritten; choose another folder")
        for parent in path.parents:
            if parent.exists() and not parent.is_dir():
                raise InputError(f"{parent} is a file, not a folder; choose another folder")


def _write(folder: Path, files: dict[str, bytes]) -> None:
    written = []
    try:
        for name, content in files.items():
            path = folder / name
            path.parent.mkdir(parents=True, exist_ok=True)
            with path.open("xb") as file:
                written.append(path)
                file.write(content)
    except BaseException:
        # Half a project would stand in the way of the next attempt.
        for path in written:
            with suppress(OSError):
                path.unlink()
        raise
