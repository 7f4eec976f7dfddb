"""Where the product's code, its shipped inputs and the user's cache are."""

import functools
import hashlib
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


@functools.cache
def code_digest(folder: Path = _PACKAGE) -> str:
    """A hash of every module in a folder of the product, wherever that is installed."""
    digest = hashlib.sha256()
    for path in sorted(folder.rglob("*.py")):
        digest.update(repr((path.relative_to(folder).parts, path.stat().st_size)).encode())
        digest.update(path.read_bytes())
    return digest.hexdigest()
