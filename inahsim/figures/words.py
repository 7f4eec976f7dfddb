"""Sentences in English and Japanese, from a package's words.toml."""

import tomllib
from functools import cache
from importlib import resources

from inahsim.export.labels import check_language, phrase


@cache
def _entries(package: str) -> dict[str, dict[str, str]]:
    return tomllib.loads((resources.files(package) / "words.toml").read_text(encoding="utf-8"))


class Words:
    def __init__(self, package: str, lang: str) -> None:
        check_language(lang)
        self.lang = lang
        self._entries = _entries(package)

    def __call__(self, key: str, /, **fields: object) -> str:
        return self._entries[key][self.lang].format(**fields)

    def join(self, *sentences: str) -> str:
        return phrase("sentence_joint", self.lang).join(filter(None, sentences))
