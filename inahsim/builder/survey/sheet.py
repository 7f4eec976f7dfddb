"""The values of a file of persons, with the account of the columns that they are read from."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from inahsim.builder.survey import codebooks
from inahsim.builder.survey.columns import STAND_INS, WORDS, in_group_quarters
from inahsim.builder.survey.faults import Faults
from inahsim.builder.survey.people import NOT_GIVEN, Ints
from inahsim.files.account import ignoring
from inahsim.files.table import each
from inahsim.files.words import UNKNOWNS, is_blank, key, parse_text, quoted
from inahsim.population.frames import ATTRIBUTE_PREFIX


class Cells:
    """A file's columns, each with an empty entry 0 for nobody."""

    def __init__(self, frame: pd.DataFrame, books: codebooks.Codebooks) -> None:
        # pandas would copy the attributes with every column.
        self.frame, self.attrs = frame, frame.attrs
        frame.attrs = {"source": self.attrs["source"]}
        self.rows = np.r_[0, frame.index.to_numpy(np.int64)]
        self.faults = Faults(self.attrs["source"], self.rows, self.attrs["headers"])
        self._decoded: set[str] = set()
        self._stand_ins: set[str] = set()
        for field, headers in STAND_INS.items():
            column = next((each for each in self.others() if key(each) in headers), None)
            if column and field not in frame:
                self._stand_in(field, column)
        for field in ("relationship", "marital_status", "care_level", "care_state"):
            coded_as = field.replace("care_state", "care_level")
            if coded_as in books.ignored:
                self.leave_out(field)
            elif coded_as in books.books and field in frame:
                self._decode(field, books.books[coded_as])

    def _stand_in(self, field: str, column: str) -> None:
        texts = self.texts(column)[1:]
        if key(column) == "gq":
            texts = np.array([*map(in_group_quarters, texts)], object)
        self.frame[field] = pd.Series(texts, self.frame.index, object)
        self.attrs["headers"][field] = column
        self._stand_ins.add(field)
        self.take_in(column, field)

    def _decode(self, field: str, book: Mapping[str, str]) -> None:
        words = {t: book.get(codebooks.code_of(t), t) for t in self.frame[field].dropna().unique()}
        known = {text: word for text, word in words.items() if word != codebooks.UNKNOWN}
        self.frame[field] = self.frame[field].map(known).astype(object)
        self._decoded.add(field)

    def is_decoded(self, field: str) -> bool:
        """Whether the user has said what its codes mean."""
        return field in self._decoded

    def header(self, field: str) -> str:
        return str(self.attrs["headers"].get(field, field))

    def others(self) -> list[str]:
        """The columns that nothing has been read from."""
        return [column for column in self.attrs["kept"] if column in self.frame]

    def take_in(self, column: str, purpose: str) -> None:
        """Enter one of the other columns in the account of those that were read."""
        if column in self.attrs["kept"]:
            self.attrs["kept"].remove(column)
            before = self.attrs["used"].get(purpose)
            self.attrs["used"][purpose] = f"{before} and {column}" if before else column

    def leave_out(self, field: str, *, is_read: bool = False) -> None:
        """`is_read` says that another field is read from the same column."""
        if field in self.frame:
            del self.frame[field]
            self.attrs["used"].pop(field, None)
            self.attrs["ignored"] += [] if is_read else [self.header(field)]

    def account(self) -> dict[Any, Any]:
        """For `announce`, once all has been read."""
        ignoring(self.attrs)
        return self.attrs

    def given(self, field: str) -> bool:
        return field in self.frame and bool(self.frame[field].notna().any())

    def shown(self, field: str, entry: int) -> str:
        return quoted(str(self.frame[field].iloc[entry - 1]))

    def texts(self, field: str) -> NDArray[np.object_]:
        texts = np.full(len(self.rows), None)
        if field in self.frame:
            texts[1:] = self.frame[field].to_numpy(object)
            if field not in self.attrs["headers"] and not field.startswith(ATTRIBUTE_PREFIX):
                # The reader has left the other columns as they were typed.
                texts[1:] = each(texts[1:], lambda t: None if is_blank(t) else parse_text(t))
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
        meanings, choices = WORDS[field]
        unclear = NOT_GIVEN - 1
        values = self.coded(
            field,
            lambda text: meanings.get(key(text), NOT_GIVEN if key(text) in UNKNOWNS else unclear),
        )
        if field in self._stand_ins - self._decoded and (values == unclear).any():
            self.faults.note(
                values == unclear,
                f"{self.shown(field, int(values.argmin()))} is unclear, so the column "
                f"{self.header(field)!r} is ignored; to have it read, write {choices}",
            )
            self.leave_out(field)
            return np.full(len(values), NOT_GIVEN)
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
