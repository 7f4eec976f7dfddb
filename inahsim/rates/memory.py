"""What was read from a file, kept while its content stays the same, for runs of many cases."""

import hashlib
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar, cast

_Result = TypeVar("_Result")
_MOST_KEPT = 64
_kept: dict[tuple[str, str, str], object] = {}


def digest(*paths: Path) -> str:
    """A hash of the files' content. Line ends do not count, since checkouts differ in them."""
    result = hashlib.sha256()
    for path in paths:
        result.update(path.read_bytes().replace(b"\r\n", b"\n"))
    return result.hexdigest()


def remembered(path: Path, options: object, read: Callable[[], _Result]) -> _Result:
    """The result of `read`, which depends only on the file and `options`. Do not change it."""
    try:
        key = (str(path), repr(options), digest(path))
    except OSError:
        # The reader has the better words for what is wrong.
        return read()
    result = _kept[key] if key in _kept else read()
    if len(_kept) >= _MOST_KEPT:
        _kept.clear()
    _kept[key] = result
    return cast(_Result, result)
