"""The names of regions, which files spell in many ways."""

import difflib
import re
from collections.abc import Iterable
from functools import lru_cache
from typing import Final

from inahsim import prefectures
from inahsim.files.words import JAPANESE, LABELS_KEPT, bare, is_total, key, keys, plain, quoted

REST: Final = "Rest of Japan"
# The identity of a row that holds the whole country.
NATION: Final = "(nation)"
_NATION_WORDS: Final = keys(
    "japan all_japan nation national whole_country 全国 全国計 全国総数 日本 都道府県計"
)
_CODE: Final = re.compile(rf"^(?:[0-9]{{5,6}}[ _:.-]*|[0-9]{{2}}[ _:.-]*(?={JAPANESE}))(?=\D)")
# What official tables list among the prefectures: their cities, and groups of them.
_OTHER_LEVEL: Final = re.compile(
    r"(?:[市区町村郡圏計部]|地方|[ -](?:shi|ku|cho|machi|mura|gun|city|area))\)?$"
)


@lru_cache(maxsize=LABELS_KEPT)
def identity(name: str) -> str:
    """The same text for all the spellings of one region."""
    if prefecture := prefectures.find(name) or prefectures.find(bare(name)):
        return prefecture
    uncoded = bare(_CODE.sub("", plain(name)))
    return NATION if is_total(uncoded) or key(uncoded) in _NATION_WORDS else key(uncoded) or name


def is_other_level(name: str) -> bool:
    """Whether a name is that of a city, a ward or a group of prefectures."""
    return bool(_OTHER_LEVEL.search(bare(name).casefold()))


def are_all_prefectures(names: Iterable[str]) -> bool:
    return set(map(identity, names)) >= set(prefectures.NAMES)


def suggestion(name: str, known: Iterable[str]) -> str:
    """The start of a remedy, which asks after the nearest of the `known` names, if any is near."""
    spellings = {}
    for each in known:
        same = identity(each)
        for spelling in (each, same, prefectures.JAPANESE.get(same, same)):
            spellings[key(spelling)] = each
    near = difflib.get_close_matches(key(_CODE.sub("", plain(name))), spellings, n=1)
    return f"did you mean {quoted(spellings[near[0]])}? If not, " if near else ""
