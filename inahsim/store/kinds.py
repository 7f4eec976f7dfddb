"""What an output folder holds: a run's results, a forecast, or a sensitivity analysis.

All are stored alike, but their replicates mean different things and must never be mixed.
"""

from pathlib import Path
from typing import Final

from inahsim.disk import atomic, hdf
from inahsim.errors import InputError
from inahsim.store import paths

RESULTS: Final = "results"
FORECAST: Final = "forecast"
SENSITIVITY: Final = "sensitivity"
COMMANDS: Final = {RESULTS: "run", FORECAST: "forecast", SENSITIVITY: "sensitivity"}
TABLE_FOLDERS: Final = {RESULTS: paths.TABLES, FORECAST: FORECAST, SENSITIVITY: SENSITIVITY}

# Tells the kind of unfinished work. Without it, that is a run's.
_MARK: Final = "kind"


def kind_of_file(path: Path) -> str:
    """RESULTS too for a file that cannot be read, whose reader then says why."""
    kind = hdf.kind_of(path)
    return kind if kind and kind in COMMANDS else RESULTS


def take_for(kind: str, file: Path) -> None:
    """Mark the locked folder of `file` for work of this kind, unless it holds another."""
    folder = file.parent
    mark = folder / paths.WORK / _MARK
    held = kind
    if file.exists():
        held = kind_of_file(file)
    elif paths.count_waiting(folder):
        held = mark.read_text("ascii", "replace") if mark.is_file() else RESULTS
    if held != kind:
        raise InputError(
            f"{folder} holds the work of `inahsim {COMMANDS.get(held, held)}`, which "
            f"`inahsim {COMMANDS[kind]}` cannot add to; choose another --out"
        )
    if kind == RESULTS:
        mark.unlink(missing_ok=True)
    else:
        atomic.write_bytes(mark, kind.encode())
