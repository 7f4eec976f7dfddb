"""The columns of a file of persons, and the values that their cells stand for."""

from collections.abc import Callable, Mapping
from typing import Any, Final

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from inahsim import codes
from inahsim.builder.survey.faults import Faults
from inahsim.builder.survey.people import NOT_GIVEN, Ints
from inahsim.files import Field
from inahsim.files.words import UNKNOWNS, key, keys, quoted


def _optional(name: str, kind: Any, *aliases: str) -> Field:
    return Field(name, kind, required=False, aliases=aliases, blanks=True)


FIELDS: Final = (
    Field("id", "text"),
    Field("household", "text", blanks=True),
    Field("sex", "sex"),
    Field("age", "age", blanks=True),
    *(_optional(name, "text") for name in ("spouse", "mother", "father", "marital_status")),
    _optional("care_state", "care_state"),
    _optional("care_level", "care_state"),
    _optional("weight", "number"),
    _optional("institution", "text", "in_institution", "施設", "施設入所"),
    _optional("parity", "integer", "children_ever_born", "既往出生児数"),
    _optional("vital_status", "text", "生死", "生存状況"),
    _optional("parents_couple", "text"),
    _optional("impute_kin", "text"),
)


def _meanings(words: Mapping[int, str]) -> dict[str, int]:
    return {word: code for code, each in words.items() for word in keys(each)}


_MARITAL: Final = _meanings(
    {
        codes.NEVER_MARRIED: "never_married never single 未婚",
        codes.MARRIED: "married 有配偶 配偶者あり 既婚",
        codes.WIDOWED: "widowed widow widower 死別",
        codes.DIVORCED: "divorced separated 離別 離婚",
    }
)
_YES_NO: Final = _meanings(
    {1: "true yes y 1 はい あり 有 該当", 0: "false no n 0 いいえ なし 無 非該当"}
)
_VITAL: Final = _meanings(
    {0: "living alive 生存", codes.DEAD: "dead deceased 死亡", codes.ABROAD: "abroad 国外"}
)
_WORDS: Final = {
    "marital_status": (
        _MARITAL,
        "never_married, married, widowed or divorced (未婚, 有配偶, 死別, 離別)",
    ),
    "vital_status": (_VITAL, "living, dead or abroad"),
    "institution": (_YES_NO, "yes or no"),
    "impute_kin": (_YES_NO, "yes or no"),
}


class Cells:
    """A file's columns, each with an empty entry 0 for nobody."""

    def __init__(self, frame: pd.DataFrame) -> None:
        self.frame = frame
        self.rows = np.r_[0, frame.index.to_numpy(np.int64)]
        self.faults = Faults(frame.attrs["source"], self.rows, frame.attrs["headers"])

    def given(self, field: str) -> bool:
        return field in self.frame and bool(self.frame[field].notna().any())

    def shown(self, field: str, entry: int) -> str:
        return quoted(str(self.frame[field].iloc[entry - 1]))

    def texts(self, field: str) -> NDArray[np.object_]:
        texts = np.full(len(self.rows), None)
        if field in self.frame:
            texts[1:] = self.frame[field].to_numpy(object)
        return texts

    def numbers(self, field: str) -> NDArray[np.float64]:
        numbers = np.full(len(self.rows), np.nan)
        if field in self.frame:
            numbers[1:] = self.frame[field].to_numpy(float, na_value=np.nan)
        return numbers

    def coded(self, field: str, meaning: Callable[[str], int]) -> Ints:
        """The meaning of each cell, worked out once for each text; NOT_GIVEN for a blank."""
        places, distinct = pd.factorize(self.texts(field))
        return np.array([*map(meaning, distinct), NOT_GIVEN], np.int64)[places]

    def worded(self, field: str) -> Ints:
        meanings, choices = _WORDS[field]
        unclear = NOT_GIVEN - 1
        values = self.coded(
            field,
            lambda text: meanings.get(key(text), NOT_GIVEN if key(text) in UNKNOWNS else unclear),
        )
        self.faults.add(
            values == unclear,
            field,
            lambda i: f"{self.shown(field, i)} is unclear; write {choices}",
        )
        return values.clip(min=NOT_GIVEN)

    def labels(self, *fields: str) -> tuple[list[Ints], NDArray[np.object_]]:
        """Numbers for ids, in order of appearance, and the id of each; NOT_GIVEN for a blank."""
        places, distinct = pd.factorize(np.concatenate([self.texts(name) for name in fields]))
        # A spreadsheet drops the zeros of 007 from some columns and not from others.
        plain = [(t.lstrip("0") or "0") if t[0] == "0" and t.isdigit() else t for t in distinct]
        if plain != distinct.tolist():
            numbers, distinct = pd.factorize(np.array(plain, object))
            places = np.r_[numbers, NOT_GIVEN][places]
        return np.split(places, len(fields)), np.asarray(distinct)
