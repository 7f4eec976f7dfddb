"""The names of regions: as users type them, and as each language prints them."""

import difflib
import unicodedata
from collections.abc import Sequence
from typing import Final

from inahsim import prefectures
from inahsim.errors import InputError

REGION: Final = "region"
BY_REGION: Final = "_by_region"
_REST: Final = {"Rest of Japan": "その他の地域"}


def region_label(name: str, lang: str) -> str:
    """A prefecture is translated if it is written in the other language. Other names are kept."""
    english = prefectures.find(name)
    if lang == "ja" and name.isascii():
        return prefectures.JAPANESE[english] if english else _REST.get(name, name)
    return english if english and lang == "en" and not name.isascii() else name


def find_region(text: str, regions: Sequence[str]) -> str:
    """The region that a user means, in either language and whatever the case or width."""
    if text in regions:
        return text
    spellings = {region_label(name, lang): name for lang in ("ja", "en") for name in regions}
    spellings |= {name: name for name in regions}
    plain = {_plain(spelling): spelling for spelling in spellings}
    if _plain(text) in plain:
        return spellings[plain[_plain(text)]]
    prefecture = prefectures.find(text)
    if same := [name for name in regions if prefecture and prefectures.find(name) == prefecture]:
        return same[0]
    # A prefecture that the run lacks is no slip of the keyboard.
    nearest = [] if prefecture else difflib.get_close_matches(_plain(text), plain, n=1, cutoff=0.55)
    hint = (
        f"did you mean {plain[nearest[0]]!r}?" if nearest else f"choose from {', '.join(regions)}"
    )
    raise InputError(f"the results have no region {text!r}; {hint}")


def _plain(text: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", text).casefold().split())
