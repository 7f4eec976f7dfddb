"""A folder of fitted parameters, as tables by year."""

from collections.abc import Callable, Sequence
from pathlib import Path

import numpy as np

from inahsim.codes import SEXES
from inahsim.errors import InputError
from inahsim.rates.parameters import Entry, Parameters
from inahsim.rates.series import Series
from inahsim.rates.step import Floats
from inahsim.rates.stored import locate, read_document

TABLES = ("mortality", "fertility", "marriage", "divorce", "age_gap", "migration", "costs")

Curve = Callable[[Sequence[float], Sequence[float]], Floats]


def _as_stored(_: Sequence[float], values: Sequence[float]) -> Floats:
    return np.array(values)


class RateSet:
    def __init__(self, name: str, last_year: int | None = None) -> None:
        """`name` is a shipped set's name or a folder's absolute path."""
        path = locate("rates.set", name, "*/mortality.toml")
        self.folder = path if Path(name).is_absolute() else path.parent
        if not self.folder.is_dir():
            raise InputError(f"rates.set: {name} is not a folder; name the folder of a rate set")
        self.last_year = last_year

    def path(self, table: str) -> Path:
        return self.folder / f"{table}.toml"

    def has(self, table: str, name: str) -> bool:
        """Whether there is such an entry up to the last year."""
        return any(entry.name == name and self._known(entry) for entry in self._file(table).entry)

    def series(
        self,
        table: str,
        name: str,
        curve: Curve = _as_stored,
        *,
        sex: str = "all",
        later_will_do: bool = False,
    ) -> Series:
        """The entries up to the last year. With `later_will_do`, failing those, the earliest."""
        file = self._file(table)
        entries = [entry for entry in file.entry if (entry.name, entry.sex) == (name, sex)]
        if not entries:
            raise InputError(
                f"{self.path(table)}: has no entry named {name} for sex {sex}; "
                "add one, or rebuild the set with `inahsim fit-rates`"
            )
        first = min(entries, key=lambda entry: entry.year or 0)
        known = [entry for entry in entries if self._known(entry)]
        if not known and not later_will_do:
            raise InputError(
                f"rates.last_year: {self.last_year} leaves no {name} data, which start in "
                f"{first.year}; choose that year or a later one"
            )
        knots = file.knots.get(name, ())
        return Series.of({e.year or 0: curve(knots, e.values) for e in known or [first]})

    def _known(self, entry: Entry) -> bool:
        latest = entry.uses_data_of or entry.year
        return self.last_year is None or latest is None or latest <= self.last_year

    def _file(self, table: str) -> Parameters:
        return read_document(self.path(table), Parameters)

    def by_sex(
        self, table: str, name: str, curve: Curve, *, later_will_do: bool = False
    ) -> list[Series]:
        return [self.series(table, name, curve, sex=s, later_will_do=later_will_do) for s in SEXES]
