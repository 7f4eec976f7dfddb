"""Gathers the contradictions in a file, to name them all at once."""

from collections.abc import Callable
from typing import Final

import numpy as np

from inahsim.builder.survey.people import Flags, Ints
from inahsim.errors import InputError
from inahsim.files.advice import reworded

_MOST_NAMED: Final = 30
# Of one kind, so that a mistake in a whole column leaves room for the others.
_MOST_ALIKE: Final = 8


class ContradictionsError(InputError):
    """The message is a heading and then a line for each. `each` has them as whole messages."""

    each: tuple[str, ...] = ()


class Faults:
    def __init__(self, source: str, rows: Ints, headers: dict[str, str]) -> None:
        self._source, self._rows, self._headers = source, rows, headers
        self._named: list[tuple[int, str]] = []
        self._count = 0
        self.notes: list[str] = []  # what the user should know, though the work goes on

    def add(self, faulty: Flags, field: str, problem: str | Callable[[int], str]) -> None:
        """`problem` is the cause and remedy, or makes them for an entry. Entry 0 is nobody."""
        entries = np.flatnonzero(faulty[1:]) + 1
        self._count += len(entries)
        for entry in entries[:_MOST_ALIKE].tolist():
            text = problem if isinstance(problem, str) else problem(entry)
            row, header = int(self._rows[entry]), self._headers.get(field, field)
            self._named.append((row, f"row {row}, column {header!r}: {text}"))

    def note(self, concerned: Flags, text: str) -> None:
        if len(rows := self._rows[1:][concerned[1:]]):
            more = f" and {len(rows) - 1:,} more" if len(rows) > 1 else ""
            self.notes.append(f"{self._source}, row {rows[0]}{more}: {text}")

    def raise_any(self) -> None:
        lines = [line for _, line in sorted(set(self._named))][:_MOST_NAMED]
        if self._count == 1:
            raise InputError(f"{self._source}, {lines[0]}")
        if lines:
            if self._count > len(lines):
                lines.append(f"and {self._count - len(lines):,} more")
            heading = f"{self._source} has {self._count:,} contradictions:"
            error = ContradictionsError("\n  ".join([heading, *lines]))
            error.each = tuple(reworded(f"{self._source}, {line}") for line in lines)
            raise error
