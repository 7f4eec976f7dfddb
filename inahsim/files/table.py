"""A table on its way from cells to values."""

import warnings
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any, Final

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from inahsim.errors import InputError, InputWarning
from inahsim.files.advice import reworded
from inahsim.files.columns import Column, candidates
from inahsim.files.fields import USUAL_FIELDS, Field, are_records
from inahsim.files.grid import Grid
from inahsim.files.options import Options
from inahsim.files.words import quoted

Texts = NDArray[np.object_]
Mask = NDArray[np.bool_]

# The columns that are made of a table's headings, and of the measures in its packed labels.
HEADING: Final = "heading"
MEASURE: Final = "measure"


def each(texts: Texts, function: Callable[[str], Any], dtype: type = object) -> NDArray[Any]:
    """`function` of every text, worked out once for each distinct one."""
    codes, distinct = pd.factorize(texts)
    return np.array([function(text) for text in distinct], dtype=dtype)[codes]


def warn(message: str) -> None:
    warnings.warn(reworded(message), InputWarning, stacklevel=3)


@dataclass
class Table:
    grid: Grid
    fields: Sequence[Field]
    options: Options
    title: list[str]
    header_row: int
    # The header's cells, and the columns that they make.
    lines: Texts
    columns: list[Column]
    # One array for each column, and the file's number of each row.
    texts: list[Texts]
    rows: NDArray[np.int64]
    footnotes: list[str] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)
    powers: dict[str, int] = field(default_factory=dict)
    # The header of the column by which each filter was applied.
    applied: dict[str, str] = field(default_factory=dict)
    skipped: Counter[str] = field(default_factory=Counter)
    # How many rows the body had, and how many of its notes have numbers as data does.
    size: int = 0
    commented: int = 0
    # Held back, since a sheet may turn out not to be the one that is wanted, nor a field be used.
    warnings: list[str] = field(default_factory=list)
    field_warnings: dict[str, str] = field(default_factory=dict)
    # The values of filters that no row has, each an error unless another sheet has it.
    unmatched: dict[tuple[str, str], InputError] = field(default_factory=dict)

    def places(self, wanted: Field) -> list[int]:
        return candidates(wanted, self.columns, self.options.columns)

    def only(self, names: frozenset[str]) -> int | None:
        """The place of the one column that goes by any of these keys."""
        places = [p for p, column in enumerate(self.columns) if names.intersection(column.stems)]
        return places[0] if len(places) == 1 else None

    def of_kind(self, kind: str) -> Field | None:
        return next((wanted for wanted in self.fields if wanted.kind == kind), None)

    def lacking(self, kind: str) -> Field | None:
        """The year, sex or age that is wanted or selected by, if it has no column of its own."""
        wanted = self.of_kind(kind)
        if wanted is None and kind in self.options.filters:
            wanted = next(usual for usual in USUAL_FIELDS if usual.kind == kind)
        return None if wanted is None or self.places(wanted) else wanted

    @property
    def holds_records(self) -> bool:
        return are_records(self.fields)

    def add(self, column: Column, texts: Texts | str) -> None:
        self.columns.append(column)
        self.texts.append(np.full(len(self.rows), texts, dtype=object))

    def drop(self, unwanted: Mask, reason: str | None) -> None:
        if unwanted.any():
            if reason:
                self.skipped[reason] += len(np.unique(self.rows[unwanted]))
            self.rows = self.rows[~unwanted]
            self.texts = [texts[~unwanted] for texts in self.texts]

    def error(self, place: int, faulty: Mask, problem: str) -> InputError:
        """An error about the first of the `faulty` cells of a column."""
        first, others = int(faulty.argmax()), int(faulty.sum()) - 1
        text = self.texts[place][first]
        cell = quoted(text) if text else "the cell"
        return InputError(
            f"{self.grid.source}, row {self.rows[first]}, column "
            f"{quoted(self.columns[place].header)}: {cell} {problem}"
            + (f" ({others:,} more in this column)" if others else "")
        )
