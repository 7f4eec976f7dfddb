"""A declared table with every name resolved. It is stored with the results, as plain data."""

import hashlib
import json
from collections.abc import Mapping
from dataclasses import astuple, dataclass
from functools import cached_property
from typing import Any, Final

from inahsim.tables.declared.vocabulary import COUNTED

# Two values that any trait may take beside its own.
ABSENT: Final = -1
UNKNOWN: Final = -2
LEFT_OUT: Final = -1


@dataclass(frozen=True)
class Sorting:
    """Puts people into classes by one trait."""

    path: str
    of_husband: bool
    low: int  # the trait's lowest value
    # The class, or LEFT_OUT, of UNKNOWN, of ABSENT, and of each value from the lowest.
    classes: tuple[int, ...]
    labels: tuple[str, ...]

    @classmethod
    def from_stored(cls, stored: Mapping[str, Any]) -> "Sorting":
        return cls(**{**stored, **{name: tuple(stored[name]) for name in ("classes", "labels")}})


@dataclass(frozen=True)
class Table:
    """Its counts have the axes: table year, the dimensions, and these measures.

    The records; those at risk, if it has a rate; then for each share and each mean, the sum and
    the records of which it is known.
    """

    title: dict[str, str]  # by language
    described: str  # the filter, as the user wrote it
    count: str
    where: tuple[Sorting, ...]
    by: dict[str, Sorting]
    within: tuple[str, ...]
    shares: dict[str, tuple[Sorting, ...]]
    means: dict[str, Sorting]

    @cached_property
    def counts_name(self) -> str:
        """Named after what is counted, so that stored counts never serve another declaration."""
        parts = (self.where, self.by.values(), *self.shares.values(), self.means.values())
        text = json.dumps([self.count, [[astuple(each) for each in part] for part in parts]])
        return f"declared/{hashlib.sha256(text.encode()).hexdigest()[:16]}"

    @property
    def shape(self) -> tuple[int, ...]:
        """Of one year's counts."""
        measures = 1 + COUNTED[self.count].has_rate + 2 * (len(self.shares) + len(self.means))
        return (*(len(sorting.labels) for sorting in self.by.values()), measures)

    @property
    def sortings(self) -> list[Sorting]:
        of_shares = (sorting for share in self.shares.values() for sorting in share)
        return [*self.where, *self.by.values(), *of_shares, *self.means.values()]

    @classmethod
    def from_stored(cls, stored: Mapping[str, Any]) -> "Table":
        """The inverse of `dataclasses.asdict`."""
        read = Sorting.from_stored
        return cls(
            title=stored["title"],
            described=stored["described"],
            count=stored["count"],
            where=tuple(map(read, stored["where"])),
            by={name: read(each) for name, each in stored["by"].items()},
            within=tuple(stored["within"]),
            shares={name: tuple(map(read, each)) for name, each in stored["shares"].items()},
            means={name: read(each) for name, each in stored["means"].items()},
        )
