"""Where the shipped inputs and the user's cache are."""

import os
import sys
from pathlib import Path
from typing import Literal

_PACKAGE = Path(__file__).parent


def shipped(kind: Literal["rates", "initpop", "runs"]) -> Path:
    """A folder of shipped inputs: inside an installed package, or beside it in a checkout."""
    inside = _PACKAGE / "shipped" / kind
    return inside if inside.is_dir() else _PACKAGE.parent / kind


def cache() -> Path:
    """The folder for compiled kernels and built populations. It is safe to delete."""
    if chosen := os.environ.get("INAHSIM_CACHE"):
        return Path(chosen)
    variable = "LOCALAPPDATA" if sys.platform == "win32" else "XDG_CACHE_HOME"
    return Path(os.environ.get(variable) or Path.home() / ".cache") / "inahsim"
