"""From what a user wrote for a file to an absolute path or a shipped name."""

import os
from pathlib import Path, PureWindowsPath

from inahsim.folders import shipped
from inahsim.settings.keys import nearest

BACKSLASH_ADVICE = "write paths with / or in 'single quotes'"


def shipped_names(key: str) -> list[str]:
    """The names that a setting takes besides paths."""
    folder = {
        "initpop.recipe": shipped("initpop"),
        "rates.set": shipped("rates"),
        "rates.households": shipped("rates") / "households",
        "rates.care": shipped("rates") / "care",
        "institution.rule": shipped("rates") / "institutions",
    }[key]
    return sorted({entry.stem for entry in folder.glob("*")})


def locate_source(key: str, text: str, folder: Path) -> str:
    """A shipped name as it stands, or else an absolute path."""
    if text in shipped_names(key):
        return text
    is_bare = not {"/", "\\", "."} & set(text)
    if is_bare and not os.path.exists(folder / text):  # noqa: PTH110
        return text
    return locate(text, folder, may_be_folder=True)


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
