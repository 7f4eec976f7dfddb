"""The steps that all kinds of table share."""

from collections.abc import Callable, Sequence
from copy import deepcopy
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, Final

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from inahsim.codes import SEXES
from inahsim.errors import InputError
from inahsim.files import meaning
from inahsim.files.fields import COUNTS, Field
from inahsim.files.kinds.bands import Bands, find_bands
from inahsim.files.kinds.rows import bands_from_starts
from inahsim.files.table import warn
from inahsim.files.words import ALL, quoted

YEAR: Final = Field("year", "year", required=False)
SEX: Final = Field("sex", "sex")
AGE: Final = Field("age", "age")
_SEX_ORDER: Final = (*SEXES, ALL)
_LARGE_SHARE: Final = 0.25

# The first single age, and the values from that age on.
SingleAges = tuple[int, NDArray[np.float64]]


def number(name: str, *aliases: str, required: bool = False) -> Field:
    return Field(name, "number", required=required, aliases=aliases, blanks=True)


@dataclass
class Source:
    """A file, how to read it, and the record of what was done to it."""

    path: Path
    where: dict[str, str]
    columns: dict[str, str]
    said: set[str] = field(default_factory=set)
    attrs: dict[Any, Any] = field(default_factory=dict)
    # Warnings about each field, which matter only if it is used.
    held: dict[str, list[str]] = field(default_factory=dict)
    # Totals that the file prints beside its table, by what they are of.
    printed: dict[tuple[object, ...], float] = field(default_factory=dict)
    # Whether the ages are the starts of bands.
    starts: bool = False
    is_trial: bool = False

    def for_trial(self) -> "Source":
        """A copy that warns of nothing, and whose record is of no account."""
        return replace(self, attrs=deepcopy(self.attrs), is_trial=True)

    def wording(self, name: str) -> str:
        """What the file says of a field's values, short of its title."""
        return str(self.attrs["wording"].get(name, ""))

    def says(self, name: str, test: Callable[[str], bool]) -> str | None:
        """The words of a column, or else of the title, that pass the test."""
        if test(self.wording(name)):
            return self.wording(name)
        is_own = name in self.columns or meaning.states_denominator(self.wording(name))
        # A title is of all the columns, and may mean another.
        if is_own or any(map(test, self.attrs["ignored"])) or not test(self.attrs["title"]):
            return None
        return str(next(filter(test, self.attrs["title"].split(" / ")), self.attrs["title"]))

    def require_periods(self, name: str) -> None:
        """Refuse rates that follow a birth cohort through its life."""
        lines = [self.wording(name), *([] if name in self.columns else [self.attrs["title"]])]
        if said := next(filter(meaning.is_of_cohorts, lines), None):
            raise self.error(
                f"{quoted(said)} is by birth cohort, or cumulated; give the rates of calendar "
                "years (a period table)"
            )

    def without(self, frame: pd.DataFrame, unwanted: "pd.Series[bool]", why: str) -> pd.DataFrame:
        self.count(why, int(unwanted.sum()))
        return frame[~unwanted]

    def count(self, reason: str, rows: int) -> None:
        if rows:
            self.attrs["skipped"][reason] = self.attrs["skipped"].get(reason, 0) + rows

    def remark(self, text: str) -> None:
        if text not in self.attrs["remarks"]:
            self.attrs["remarks"].append(text)

    def warn(self, text: str) -> None:
        if text not in self.said and not self.is_trial:
            self.said.add(text)
            warn(f"{self.path.name}: {text}")

    def header(self, name: str) -> str:
        return str(self.attrs["headers"].get(name, name))

    def error(self, text: str) -> InputError:
        return InputError(f"{self.path.name}: {text}")

    def check(self, frame: pd.DataFrame, name: str, most: float = np.inf, remedy: str = "") -> None:
        """Refuse values below 0 or above `most`."""
        for faulty, problem in (
            (frame[name] < 0, "is negative; correct it"),
            (frame[name] > most, f"is above {most:g}; {remedy}"),
        ):
            if faulty.any():
                first = frame[faulty].iloc[0]
                raise InputError(
                    f"{self.path.name}, row {first.name}, column {quoted(self.header(name))}: "
                    f"{first[name]:g} {problem}"
                )

    def known(self, frame: pd.DataFrame, name: str) -> pd.DataFrame:
        """The rows that have a value."""
        unknown = frame[name].isna()
        if unknown.all():
            raise self.error(f"column {quoted(self.header(name))} has no values; fill it in")
        if unknown.any():
            self.warn(
                f"left out {unknown.sum():,} row(s) with no value in column "
                f"{quoted(self.header(name))}, from row {frame.index[unknown][0]}"
            )
        return self.without(frame, unknown, "no value")

    def bands(self, frame: pd.DataFrame, name: str, *, may_be_open: bool = True) -> list[Bands]:
        """The age bands of each year and sex."""
        labels = list(frame["age"].unique()) if self.starts else []
        if started := bands_from_starts(labels, may_be_open=may_be_open):
            frame = frame.assign(age=frame["age"].replace(started))
            start, band = list(started.items())[-2]
            self.remark(f"each age is the start of a band, so {start} is {band}")
        frame = self.known(frame, name)
        years = frame["year"].tolist() if "year" in frame else [None] * len(frame)
        sexes = frame["sex"].tolist() if "sex" in frame else [ALL] * len(frame)
        groups: dict[tuple[int | None, str], dict[str, tuple[int, float]]] = {}
        for year, sex, age, row, value in zip(
            years, sexes, frame["age"].tolist(), frame.index, frame[name].tolist(), strict=True
        ):
            groups.setdefault((year, sex), {})[age] = row, value
        found = []
        for year, sex in sorted(groups, key=lambda g: (g[0] or 0, _SEX_ORDER.index(g[1]))):
            cells = groups[year, sex]
            if cells.keys() != {ALL}:
                found.append(find_bands(self.path.name, year, sex, cells))
                self.count("bands that overlap finer ones", len(found[-1].restated))
            self.count("totals of all ages", ALL in cells)
        if not found:
            raise self.error("there are only totals of all ages; give the table by age")
        restated = sum(len(bands.restated) for bands in found)
        # Counts are checked against the bands that restate them, so more of those may pass.
        if restated > _LARGE_SHARE * len(frame) * (2 if name in COUNTS else 1):
            self.warn(
                f"left out {restated:,} of {len(frame):,} rows, whose ages overlap those of "
                "others; see that the ages are written as they are meant"
            )
        if any((np.diff(bands.edges) > 1).any() for bands in found):
            self.remark("age bands are split smoothly into single years")
        return found


def by_single_age(groups: Sequence[Bands], name: str, parts: Sequence[SingleAges]) -> pd.DataFrame:
    sizes = [len(values) for _, values in parts]
    years = pd.array([bands.year for bands in groups], dtype="Int64")
    return pd.DataFrame(
        {
            "year": years.repeat(sizes),
            "sex": np.repeat([bands.sex for bands in groups], sizes),
            "age": np.concatenate([first + np.arange(len(values)) for first, values in parts]),
            name: np.concatenate([values for _, values in parts]),
        }
    )


def side_by_side(left: pd.DataFrame, right: pd.DataFrame) -> pd.DataFrame:
    """Two tables by single age as one, with 0 at the ages that only the other has."""
    table = left.merge(right, on=["year", "sex", "age"], how="outer")
    table = table.fillna({left.columns[-1]: 0.0, right.columns[-1]: 0.0})
    return table.sort_values(
        ["year", "sex", "age"], key=lambda c: c.map(_SEX_ORDER.index) if c.name == "sex" else c
    )
