"""The account of a reading: the columns that were used and ignored, and the rows left out.

It goes to the log `inahsim.files` at the level INFO, which every command prints.
"""

import contextlib
import logging
from collections.abc import Collection, Iterator, Mapping
from contextvars import ContextVar
from pathlib import Path
from typing import Any, Final

from inahsim.files.advice import reworded
from inahsim.files.words import closed_up, listed
from inahsim.folders import shipped

_MOST_LISTED: Final = 30
_log: Final = logging.getLogger("inahsim.files")
_is_held: ContextVar[bool] = ContextVar("is_held", default=False)


def account(attrs: Mapping[Any, Any]) -> list[str]:
    """The lines that tell how a table with these `attrs` was read."""
    used = [
        name if name == origin else f"{name} from {origin}"
        for name, origin in attrs["used"].items()
    ]
    lines = [f"read {', '.join(used)}"]
    for verb in ("kept", "ignored"):
        if attrs[verb]:
            lines.append(f"{verb} the column(s) {listed(attrs[verb], _MOST_LISTED)}")
    if skipped := "; ".join(f"{why}: {rows:,}" for why, rows in attrs["skipped"].items()):
        lines.append(f"left out rows ({skipped})")
    return [f"{attrs['source']}: {closed_up(line)}" for line in (*lines, *attrs["remarks"])]


def ignoring(attrs: dict[Any, Any], fields: Collection[str] = ()) -> None:
    """Record that these `fields`, and the columns that were kept as text, are not used."""
    unused = [origin for name in fields if (origin := attrs["used"].pop(name, None))]
    unused = [origin for origin in unused if origin not in attrs["used"].values()]
    attrs["ignored"] = list(dict.fromkeys([*unused, *attrs["kept"], *attrs["ignored"]]))
    attrs["kept"] = []


def announce(path: Path, attrs: Mapping[Any, Any]) -> None:
    """Log the account of a user's file. The shipped ones need none."""
    if _is_held.get() or not _log.isEnabledFor(logging.INFO):
        return
    folders = (shipped("rates"), shipped("initpop"))
    if not any(path.resolve().is_relative_to(folder.resolve()) for folder in folders):
        _log.info(reworded("\n".join(account(attrs))))


@contextlib.contextmanager
def unannounced() -> Iterator[None]:
    """For a first look at a file, or for a caller that will `announce` what it chose to use."""
    token = _is_held.set(True)
    try:
        yield
    finally:
        _is_held.reset(token)
