"""File names for cases, whose own names may be any text."""

import itertools
import re
import unicodedata
from collections.abc import Iterable
from typing import Final

_LONGEST: Final = 40
_RESERVED_ON_WINDOWS: Final = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\..*)?", re.IGNORECASE)


def file_key(name: str, taken: Iterable[str]) -> str:
    """A name like `name` that every file system accepts and tells apart from those `taken`."""
    plain = re.sub(r"[^\w.-]+", "_", unicodedata.normalize("NFKC", name))
    plain = plain[:_LONGEST].strip("._-") or "case"
    if _RESERVED_ON_WINDOWS.fullmatch(plain):
        plain = f"case_{plain}"
    used = {_folded(key) for key in taken}
    numbered = (f"{plain}-{number}" for number in itertools.count(2))
    return next(key for key in itertools.chain([plain], numbered) if _folded(key) not in used)


def _folded(key: str) -> str:
    return unicodedata.normalize("NFKC", key).casefold()
