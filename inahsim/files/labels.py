"""The sex, age and year that a header or label states among its other words."""

import re
from typing import Final

from inahsim.files.ages import age_named
from inahsim.files.dates import moment_named, period_named
from inahsim.files.words import ALL, closed_up, is_total, is_unknown, key, sex_named

_OPEN: Final = r"\+|plus|(?:and |or )?(?:over|older|above|more)"
_PIECES: Final = re.compile(
    rf"(?:under [0-9]+|[0-9]{{1,3}}(?:(?: | to )[0-9]{{1,3}}| ?(?:{_OPEN})))(?![^\s()\[\],:/])"
    r"|[^\s()\[\]【】,:/・、]+(?: ?[-~] ?[0-9]+)?(?: and over| sexes)?"
)
# An age within Japanese words, as in 0～4歳の男性. 5歳階級 is the width of the bands.
_AGE_IN_WORDS: Final = re.compile(
    r"(?<![0-9])((?:[0-9]{1,3} ?歳? ?[-~] ?)?[0-9]{1,3} ?歳(?: ?(?:以上|以下|未満))?)"
    r"(?![-~以未]| ?(?:階級|区分|別|刻み|ごと|毎|時))の?"
)
_SEX_AT_AN_END: Final = re.compile(
    r"^([男女])[性子]?の?(?![性子女])(.{2,})$|^(.{2,}?)の?(?<!男)([男女])性?$"
    r"|^([mf])([0-9]+-[0-9]+|[0-9]+\+)$"
)
_WORD_FOR_AGE: Final = re.compile(r"\b(?:age[ds]?|years?(?: old)?)\b|(?<!\w)年齢(?!\w)")


def label_of(text: str, *, whole: bool = False) -> tuple[str, str] | None:
    """The kind and value of a text that is only a label. A period must be the `whole` cell."""
    if is_total(text):
        return "total", ALL
    if is_unknown(text):
        return "age", text
    if (sex := sex_named(text)) and key(text) not in ("t", "w", "persons"):
        return "sex", sex
    if moment := moment_named(text) or moment_named(text.removeprefix("x")):
        return "year", text if len(moment) > 1 else str(moment[0])
    if whole and (period := period_named(text.removeprefix("x").replace(".", "-"))):
        return "year", f"{period[0]}-{period[1]}"
    if age := age_named(text):
        return "age", age
    return None


def without_labels(text: str, labels: dict[str, str]) -> str:
    """The rest of `text`, once its labels are put in `labels`."""

    def take(piece: str) -> str:
        if label := label_of(piece) or label_of(piece.replace(" ", "-")):
            labels.setdefault(*label)
            return ""
        if found := _SEX_AT_AN_END.match(piece):
            labels.setdefault("sex", str(sex_named(found[1] or found[4] or found[5])))
            return take(found[2] or found[3] or found[6])
        return piece

    if label := label_of(text.strip(), whole=True):
        labels.setdefault(*label)
        return ""
    # A single letter stands for a sex only when it is the whole header: m(x) is a death rate.
    if text.isascii() and (len(key(text)) <= 2 and not re.search("[0-9]", text)):
        return text
    text = re.sub(r"\b[mf](?= ?\(x)", lambda symbol: f"{symbol[0]}x", text)
    text = closed_up(text)
    text = _AGE_IN_WORDS.sub(lambda age: f" {age[1].replace(' ', '')} ", text)
    rest = _PIECES.sub(lambda piece: take(piece[0]), text)
    return _WORD_FOR_AGE.sub("", rest) if "age" in labels else rest
