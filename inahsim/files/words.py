"""Text as people type it: its plain form, and the words for totals, blanks, sexes and care."""

import re
import unicodedata
from functools import lru_cache
from typing import Final

ALL: Final = "all"
_SIGNS: Final = str.maketrans(
    dict.fromkeys("‐‑‒–—―−─", "-") | dict.fromkeys("〜∼", "~") | {"’": "'"}
)
_NOT_A_LETTER: Final = re.compile(r"[\W_]+")
_SHOWN_LENGTH: Final = 40
# Tables repeat few labels many times, so the meanings of this many are remembered.
LABELS_KEPT: Final = 4096
JAPANESE: Final = "[\u3040-\u30ff\u4e00-\u9fff]"
FOOTNOTE_MARK: Final = re.compile(r"(?<=[^0-9(,.~ -]) ?[0-9]\)$|[*※]+[0-9]?$")
_SPACED_OUT: Final = re.compile(rf"(?<=(?<!{JAPANESE}){JAPANESE}) (?={JAPANESE}(?!{JAPANESE}))")
_CODE_OR_TRANSLATION: Final = re.compile(
    rf"^[A-Za-z]{{0,2}}[0-9]+_(?=.*{JAPANESE})"
    rf"|(?:(?<={JAPANESE})|(?<={JAPANESE}\))) ?[A-Za-z][A-Za-z ]{{2,}}$"
)


class CellError(ValueError):
    """A cell is not of its kind. The message goes on from the cell's text: "is not a year"."""


def plain(text: str) -> str:
    """`text` with ordinary digits, dashes and spaces in place of full-width and other forms."""
    if not text.isascii():
        text = unicodedata.normalize("NFKC", text).translate(_SIGNS)
    return " ".join(text.split())


@lru_cache(maxsize=LABELS_KEPT)
def key(text: str) -> str:
    """What is left of a name without case, spaces and punctuation."""
    return _NOT_A_LETTER.sub("", plain(text).casefold())


def bare(text: str) -> str:
    """A Japanese label without the code before it (01_), or the English or footnote after it."""
    text = plain(text)
    return text if text.isascii() else _CODE_OR_TRANSLATION.sub("", FOOTNOTE_MARK.sub("", text))


def closed_up(text: str) -> str:
    """総人口 for 総 人 口, as printed tables space their headers out."""
    return text if text.isascii() else _SPACED_OUT.sub("", text)


def quoted(text: str) -> str:
    """A user's text, fit for a one-line message."""
    text = "".join(sign for sign in " ".join(text.split()) if sign.isprintable())
    return f"'{text[:_SHOWN_LENGTH]}…'" if len(text) > _SHOWN_LENGTH else f"'{text}'"


def listed(texts: list[str], most: int = 6) -> str:
    rest = f" and {len(texts) - most:,} more" if len(texts) > most else ""
    return ", ".join(quoted(text) for text in texts[:most]) + rest


def keys(names: str) -> frozenset[str]:
    return frozenset(key(name) for name in names.split())


TOTALS: Final = keys("total totals all sum subtotal grand_total 総数 計 合計 総計 小計 全体")
UNKNOWNS: Final = keys(
    "unknown unk not_stated unspecified age_unknown unknown_age 不詳 不明 不詳者 年齢不詳 年齢不明 "
    "年齢不詳者 性別不詳"
)
# What an official table lists among its ages or sexes, though it is none of them.
SUMMARY: Final = re.compile(
    r"再 ?掲|別 ?掲|平均年齢|中位数|割 ?合|構成比|性 ?比|指数|高齢化率|(?:年少|生産年齢|老年)人口"
    r"|(?i:(?:mean|median) age|of which|sex ratio)"
)
_BLANKS: Final = frozenset(
    {"", "-", "--", ".", "..", "...", "・", "・・・", "*", "**", "***", "x", ":", "?"}
    | {"na", "n/a", "n.a.", "#n/a", "nan", "null", "none", "<na>", "nat", "\\n"}
)

_SEXES: Final = {
    **dict.fromkeys(keys("male males m man men boys 男 男性 男子 男の子 夫"), "male"),
    **dict.fromkeys(keys("female females f w woman women girls 女 女性 女子 女の子 妻"), "female"),
    **dict.fromkeys(TOTALS | keys("both both_sexes t persons 男女 男女計 男女総数"), ALL),
}
# ISO 5218 and JIS X 0303.
_SEX_CODES: Final = {"1": "male", "2": "female", "1.0": "male", "2.0": "female"}
_CODE_BEFORE_LABEL: Final = re.compile(r"^\d+[_:.]\s*(?=\D)")

_CARE_STATES: Final = {
    **dict.fromkeys(keys("none not_certified 自立 非該当 認定なし 未認定 なし"), "none"),
    **dict.fromkeys(keys("dead death died deceased 死亡"), "dead"),
    **{
        f"{word}{grade}": f"support_{grade}"
        for word in ("support", "supportlevel", "要支援", "支援")
        for grade in (1, 2)
    },
    **{
        f"{word}{grade}": f"care_{grade}"
        for word in ("care", "carelevel", "要介護", "要介護度", "介護")
        for grade in range(1, 6)
    },
}
_KANJI_DIGITS: Final = str.maketrans("一二三四五", "12345")


def is_blank(text: str) -> bool:
    """Whether a cell is empty or holds one of the marks that stand for no value."""
    return plain(text).casefold() in _BLANKS


def is_total(text: str) -> bool:
    return key(re.sub(r"(?<=総数)\(.*含む\)", "", bare(text))) in TOTALS


def is_unknown(text: str) -> bool:
    return key(bare(text)) in UNKNOWNS


@lru_cache(maxsize=LABELS_KEPT)
def sex_named(text: str) -> str | None:
    return _SEXES.get(key(_CODE_BEFORE_LABEL.sub("", bare(text))))


def parse_sex(text: str) -> str:
    sex = _SEX_CODES.get(plain(text)) or sex_named(text)
    if sex is None:
        raise CellError("is not a sex; write male or female (男 or 女, 1 or 2)")
    return sex


def care_state_named(text: str) -> str | None:
    return _CARE_STATES.get(key(text).translate(_KANJI_DIGITS))


def parse_text(text: str) -> str:
    # Spreadsheets and data frames turn the id 12 into 12.0.
    if text.endswith(".0") and text[:-2].isdigit():
        text = text[:-2]
    return text if text.isascii() else plain(text)


def parse_care_state(text: str) -> str:
    return care_state_named(text) or parse_text(text)
