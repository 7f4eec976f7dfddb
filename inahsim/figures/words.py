"""Sentences in English and Japanese, from a package's words.toml."""

import tomllib
from functools import cache
from importlib import resources

from inahsim.export.labels import check_language, phrase
from inahsim.store.kinds import RESULTS


@cache
def _entries(package: str, kind: str) -> dict[str, dict[str, str]]:
    """Those of a forecast or a sensitivity analysis are laid over a run's."""
    names = ["words.toml", *[f"words-{kind}.toml"] * (kind != RESULTS)]
    texts = ((resources.files(package) / name).read_text(encoding="utf-8") for name in names)
    return {key: entry for text in texts for key, entry in tomllib.loads(text).items()}


class Words:
    def __init__(self, package: str, lang: str, kind: str = RESULTS) -> None:
        check_language(lang)
        self.lang = lang
        self._entries = _entries(package, kind)

    def __call__(self, key: str, /, **fields: object) -> str:
        return self._entries[key][self.lang].format(**fields)

    def join(self, *sentences: str) -> str:
        return phrase("sentence_joint", self.lang).join(filter(None, sentences))
