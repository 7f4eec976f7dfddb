"""A case's rate files, which travel with it because each worker makes the rates of its draws."""

import atexit
import functools
import shutil
import tempfile
import threading
from dataclasses import dataclass
from pathlib import Path

from inahsim.settings import Settings
from inahsim.settings.keys import KEYS

_unpacking = threading.Lock()


@dataclass(frozen=True)
class Carried:
    """The file that a setting names, or the files of its folder."""

    key: str
    path: str
    name: str  # of the file; empty for a folder
    contents: tuple[tuple[str, bytes], ...]

    def place(self) -> str:
        """Its own path; or a copy's, on another machine or if it has been edited since."""
        try:
            if _contents(Path(self.path)) == self.contents:
                return self.path
        except OSError:
            pass
        with _unpacking:
            return str(_unpacked(self.contents) / self.name)


def _contents(path: Path) -> tuple[tuple[str, bytes], ...]:
    files = sorted(path.glob("*.toml")) if path.is_dir() else [path]
    return tuple((file.name, file.read_bytes()) for file in files)


@functools.cache
def _unpacked(contents: tuple[tuple[str, bytes], ...]) -> Path:
    folder = Path(tempfile.mkdtemp(prefix="inahsim-"))
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    for name, content in contents:
        (folder / name).write_bytes(content)
    return folder


def carry(settings: Settings) -> tuple[Carried, ...]:
    flat = settings.flat()
    # The start is built already, and the calibrated set's values are among the settings.
    keys = [key for key in KEYS if not key.startswith(("initpop.", "rates.households"))]
    paths = {key: Path(flat[key]) for key in keys if KEYS[key].kind.names and flat[key]}
    return tuple(
        Carried(key, str(path), "" if path.is_dir() else path.name, _contents(path))
        for key, path in paths.items()
        if path.is_absolute()
    )


def with_files(settings: Settings, carried: tuple[Carried, ...]) -> Settings:
    """Not by `changed`, which would take each copy for another table and clear its options."""
    for each in carried:
        section, _, name = each.key.partition(".")
        moved = getattr(settings, section).model_copy(update={name: each.place()})
        settings = settings.model_copy(update={section: moved})
    return settings
