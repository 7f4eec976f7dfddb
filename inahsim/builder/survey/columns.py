"""The columns of a file of persons, and the words that their cells may hold."""

from collections.abc import Mapping
from typing import Any, Final

from inahsim import codes
from inahsim.builder.survey import codebooks
from inahsim.builder.survey.people import LINKS, POINTERS
from inahsim.files import Field
from inahsim.files.words import keys

_RELATIONSHIP: Final = (
    "relate relation relationship_to_head relation_to_head relationship_to_household_head "
    "続柄 続き柄 世帯主との続柄 世帯主との続き柄 世帯主との関係"
)


def _optional(name: str, kind: Any, *aliases: str) -> Field:
    return Field(name, kind, required=False, aliases=aliases, blanks=True)


FIELDS: Final = (
    Field("id", "text", required=False),
    _optional("household", "text"),
    Field("sex", "sex"),
    Field("age", "age", blanks=True),
    *(_optional(name, "text") for name in LINKS),
    _optional("line", "text", "pernum", "line_number", "世帯員番号", "員番号"),
    _optional(POINTERS["spouse"], "text", "sploc"),
    _optional(POINTERS["mother"], "text", "momloc"),
    _optional(POINTERS["father"], "text", "poploc"),
    _optional("relationship", "text", *_RELATIONSHIP.split()),
    _optional("district", "text"),
    _optional("marital_status", "text"),
    _optional("care_state", "care_state"),
    _optional("care_level", "care_state"),
    _optional("weight", "number", "perwt", "wtper", "asecwt", "person_weight", "個人乗率"),
    _optional("household_weight", "number", "hhwt", "世帯乗率", "世帯ウェイト"),
    _optional("institution", "text", "in_institution", "施設", "施設入所"),
    _optional("parity", "integer", "children_ever_born", "既往出生児数"),
    _optional("vital_status", "text", "生死", "生存状況"),
    _optional("parents_couple", "text"),
    _optional("impute_kin", "text"),
)
# Headers that stand for a field only where no other does.
STAND_INS: Final = {
    "household": keys("serial 世帯一連番号 世帯連番 世帯コード 世帯no"),
    "relationship": keys("続柄コード 続柄符号 続柄名"),
    "marital_status": keys("marst 配偶の関係 配偶者の有無"),
    "care_level": keys("care_grade 要介護度コード 要介護状態区分コード 要介護認定 現在の要介護度"),
    "institution": keys("gq 世帯の種類"),
}
# IPUMS's codes for group quarters in the USA, and in other countries.
_GROUP_QUARTERS: Final = ("3", "4", "20", "21", "22", "29")


def _meanings(words: Mapping[int, str]) -> dict[str, int]:
    return {word: code for code, each in words.items() for word in keys(each)}


_MARITAL: Final = _meanings(
    {
        codes.NEVER_MARRIED: "never_married never single never_married/single "
        "single/never_married 未婚",
        codes.MARRIED: "married married/in_union married,spouse_present married,spouse_absent "
        "有配偶 配偶者あり 既婚",
        codes.WIDOWED: "widowed widow widower 死別",
        codes.DIVORCED: "divorced separated separated/divorced/spouse_absent 離別 離婚",
    }
)
_YES_NO: Final = _meanings(
    {1: "true yes y 1 はい あり 有 該当", 0: "false no n 0 いいえ なし 無 非該当"}
)
_HOUSEHOLD_KINDS: Final = _meanings(
    {1: "施設等の世帯 施設 institutions", 0: "一般世帯 一般 households"}
)
_VITAL: Final = _meanings(
    {0: "living alive 生存", codes.DEAD: "dead deceased 死亡", codes.ABROAD: "abroad 国外"}
)
WORDS: Final = {
    "marital_status": (
        _MARITAL,
        "never_married, married, widowed or divorced (未婚, 有配偶, 死別, 離別), or "
        + codebooks.advice("marital_status"),
    ),
    "vital_status": (_VITAL, "living, dead or abroad"),
    "institution": (_YES_NO | _HOUSEHOLD_KINDS, "yes or no"),
    "impute_kin": (_YES_NO, "yes or no"),
}


def in_group_quarters(text: str | None) -> str | None:
    if text is None or not text.isdecimal():
        return text
    return "yes" if codebooks.code_of(text) in _GROUP_QUARTERS else "no"
