"""From what a user wrote for a file to an absolute path or a shipped name."""

import os
from pathlib import Path, PureWindowsPath

from inahsim.folders import shipped
from inahsim.settings.keys import nearest
from inahsim.settings.kinds import shown

BACKSLASH_ADVICE = "write paths with / or in 'single quotes'"
FOLDER_KEYS = ("rates.set",)


def shipped_names(key: str) -> list[str]:
    """The names that a setting takes besides paths."""
    if key == "rates.set":
        return sorted(path.parent.name for path in shipped("rates").glob("*/mortality.toml"))
    files = {
        "initpop.recipe": shipped("initpop").glob("*.toml"),
        "rates.households": shipped("rates").glob("households/*.toml"),
        "rates.care": shipped("rates").glob("care/*.csv"),
        "uncertainty.processes": shipped("rates").glob("uncertainty/*.toml"),
        "institution.rule": shipped("rates").glob("institutions/*.toml"),
    }[key]
    return sorted(path.stem for path in files)


def locate_source(key: str, text: str, folder: Path) -> str:
    """A shipped name as it stands, or else an absolute path."""
    names = shipped_names(key)
    if text in names:
        return text
    try:
        return locate(text, folder, may_be_folder=key in FOLDER_KEYS)
    except ValueError:
        if PureWindowsPath(text).name != text or PureWindowsPath(text).suffix[1:]:
            raise
    close = nearest(text, names, cutoff=0.75)
    allowed = ", ".join(map(shown, names)) + " or a path" if names else "a path"
    hint = f"; did you mean {close}?" if close else ""
    raise ValueError(f"must be {allowed}, not {shown(text)}{hint}")


def locate(text: str, folder: Path, *, may_be_folder: bool = False) -> str:
    """The absolute path of a file that exists. Raises ValueError with the cause if none does."""
    if any(character < " " for character in text):
        raise ValueError(
            f'holds a backslash that "double quotes" made an escape ({text}); {BACKSLASH_ADVICE}'
        )
    # A run file written on Windows should run on the cluster too.
    spellings = [_absolute(spelling, folder) for spelling in (text, text.replace("\\", "/"))]
    for path in spellings:
        # Unlike Path's methods, these do not raise for a name that is too long or barred.
        if os.path.isdir(path) and not may_be_folder:  # noqa: PTH112
            raise ValueError(f"names the folder {path}; name a file in it")
        if os.path.exists(path):  # noqa: PTH110
            return str(path)
    if PureWindowsPath(text).drive.endswith(":") and os.name != "nt":
        raise ValueError(f"names {text}, on a Windows drive; give a path on this machine")
    raise ValueError(f"names {spellings[-1]}, which does not exist{_look_alike(spellings[-1])}")


def _absolute(text: str, folder: Path) -> Path:
    return Path(os.path.realpath(folder / os.path.expanduser(text)))  # noqa: PTH111


def _look_alike(path: Path) -> str:
    try:
        close = nearest(path.name, [entry.name for entry in path.parent.iterdir()], cutoff=0.75)
    except OSError:
        return ""
    return f"; did you mean {close}?" if close else ""
