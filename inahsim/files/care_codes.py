"""The grades of long-term care insurance, as municipal systems write them."""

from collections.abc import Iterable
from typing import Final

from inahsim.files.words import care_state_named, key, parse_text

# 要介護状態区分コード. 06 is 事業対象者, who is not certified; 11 is the one 要支援 of before 2006.
_CODES: Final = {
    **{"01": "none", "06": "none", "11": "support_1", "12": "support_1", "13": "support_2"},
    **{f"2{grade}": f"care_{grade}" for grade in range(1, 6)},
}
_WORDS: Final = {
    **dict.fromkeys(
        ("事業対象者", "事業対象", "総合事業対象者", "非該当自立", "自立非該当"), "none"
    ),
    **dict.fromkeys(("要支援", "経過的要介護", "要支援経過的要介護", "support"), "support_1"),
}


def certified_states(cells: Iterable[object]) -> list[str | None]:
    """The state that each of a column's distinct cells stands for, or None."""
    texts = [key(parse_text(str(cell))) for cell in cells]
    # Spreadsheets make 1 of 01. Where other lone digits are about, 1 is more likely 要介護 1.
    if set(texts) & _CODES.keys() and not set(texts) & set("02345789"):
        texts = [text.zfill(2) if text in ("1", "6") else text for text in texts]
    return [_state(text) for text in texts]


def _state(text: str) -> str | None:
    # A word may have its code before it, as in 21:要介護1.
    word = text.lstrip("0123456789")
    return (care_state_named(word) or _WORDS.get(word)) if word else _CODES.get(text)
