"""English and Japanese names of the methods' tables, columns and states."""

import functools
import tomllib
from pathlib import Path

from inahsim.export.labels import label


@functools.cache
def _sections() -> dict[str, dict[str, dict[str, str]]]:
    return tomllib.loads((Path(__file__).parent / "words.toml").read_text(encoding="utf-8"))


def word(key: str, lang: str, section: str = "words") -> str:
    """What to print for a key. One that is unknown, such as a user's own state, is unchanged."""
    if term := _sections()[section].get(key):
        return term[lang]
    for pattern, term in _sections()["patterns"].items():
        start, _, end = pattern.partition("*")
        if key.startswith(start) and key.endswith(end):
            return term[lang].format(word(key[len(start) : len(key) - len(end)], lang))
    return label(key, lang)
